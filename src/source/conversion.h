/* From a reading to a source's value: the steps rate, scale, offset, map and format. */
#pragma once

#include "reading.h"

enum { SCALED_TEXT_SIZE = 32 };

/* The change per second of a counter. Start with all zeros. */
struct rate {
    bool has_sample;
    int64_t sampled_ms;
    double count;
    bool is_whole;
    uint64_t whole_count; /* a double would lose the last figures of a 64-bit counter */
    bool is_known;
    double per_second;
};

/* A counter that has fallen, or a time that has, starts afresh. reading must be a number. */
void rate_add_sample(struct rate *rate, const struct reading *reading, int64_t sampled_ms);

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
