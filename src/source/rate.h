/* The change per second of a counter. Pure. */
#pragma once

#include "reading.h"

/* Start with all zeros. */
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
