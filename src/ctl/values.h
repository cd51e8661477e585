/* Numbers and times as users type them. what names the option or operand in the error. */
#pragma once

#include "base/error.h"

/* Digits only. */
int value_whole(const char *what, const char *text, int min, int max, int *out,
                struct error *error);

/* "2.5", "500ms", "30s", "5m", "2h", "1:30" or "1:00:00"; from min_ms to a year. */
MUST_CHECK int value_time(const char *what, const char *text, int64_t min_ms, int64_t *out_ms,
                          struct error *error);

/* What to send as "number": null, which jq prints for a missing reading, gives dashes. */
const char *value_number_text(const char *text);
