/* Users' regular expressions, run by PCRE2 with a limit on their work. */
#pragma once

#include "base/error.h"
#include "base/text.h"

/* Up to 10 ms on a PC, and enough to walk through 64 KiB a character at a time. */
enum { PATTERN_STEPS_MAX = 200000 };

struct pattern;

/* ^ and $ match at each line. */
MUST_CHECK int pattern_new(struct pattern **out, const char *expression, struct error *error);
void pattern_free(struct pattern *pattern);

/* Gives the first group that took part in the match, or else the whole match. Takes its steps off
 * *steps_left. Returns -ENOENT if nothing matches, and -ELOOP if it ran into a limit. */
MUST_CHECK int pattern_find(const struct pattern *pattern, struct span text, long *steps_left,
                            struct span *found);
