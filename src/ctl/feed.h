/* The form of text and number that reads standard input. */
#pragma once

#include "arguments.h"
#include "remote.h"

/* Sends each line of standard input as the field that has the verb's name, beside a copy of
 * options. Fails at the end if a line was refused, or if the last one could not be delivered. */
MUST_CHECK int feed_run(const struct arguments *arguments, struct remote *remote,
                        const cJSON *options, struct error *error);
