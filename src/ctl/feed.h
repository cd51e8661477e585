/*
 * Shows each line of standard input as it arrives. While the broker or the daemon is away it keeps
 * reading, so that the writer never blocks, and shows the newest line when they are back.
 */
#pragma once

#include "arguments.h"
#include "remote.h"

/* Each line is sent as field, beside a copy of options. Fails at the end if a line was refused, or
 * if the last one could not be delivered. */
MUST_CHECK int feed_run(const struct arguments *arguments, struct remote *remote, const char *field,
                        const cJSON *options, struct error *error);
