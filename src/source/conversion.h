/* From a reading to a source's value: the steps scale, offset, map and format. */
#pragma once

#include "rate.h"
#include "reading.h"
#include "source/sources.h"

enum { SCALED_TEXT_SIZE = 32 };

struct conversion_input {
    const struct reading *reading; /* NULL if it has expired */
    const struct rate *rate;
    int64_t arrived_wall_ms;
    int64_t wall_ms;
};

/* Sets the value's text, word, number, decimals, time and problem. The text points into the
 * reading, config or scaled. Returns false if the value had to be a number or a time, and is not.
 */
bool conversion_apply(struct source_value *value, const struct source_config *config,
                      const struct conversion_input *input, char scaled[SCALED_TEXT_SIZE]);

/* The whole seconds from a time until now, rounded down. */
int64_t conversion_seconds_since(int64_t time_ms, int64_t wall_ms);
