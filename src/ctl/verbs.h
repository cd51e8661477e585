/* The verbs; struct verb has their contract. */
#pragma once

#include "arguments.h"
#include "target.h"

int verb_list(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_status(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_forget(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_text(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_number(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_clock(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_countdown(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_clear(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_brightness(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_led(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_bar(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_dial(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_do(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_keys(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_press(const struct arguments *arguments, struct remote *remote, struct error *error);
int verb_view(const struct arguments *arguments, struct remote *remote, struct error *error);

/* For "text -" and "number -". Sends each line of standard input as the field that has the verb's
 * name, beside a copy of options. Fails at the end if a line was refused, or if the last one could
 * not be delivered. */
MUST_CHECK int feed_run(const struct arguments *arguments, struct remote *remote,
                        const cJSON *options, struct error *error);
