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
