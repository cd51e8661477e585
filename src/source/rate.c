#include "rate.h"

#include "base/clock.h"

void rate_add_sample(struct rate *rate, const struct reading *reading, int64_t sampled_ms)
{
    const struct rate last = *rate;
    *rate = (struct rate){.has_sample = true, .sampled_ms = sampled_ms, .count = reading->number};
    errno = 0;
    rate->whole_count = strtoull(reading->word, NULL, 10);
    rate->is_whole = errno == 0 && !reading->word[strspn(reading->word, FIGURES)];

    bool are_whole = rate->is_whole && last.is_whole;
    bool has_fallen = are_whole ? rate->whole_count < last.whole_count : rate->count < last.count;
    if (!last.has_sample || has_fallen || sampled_ms <= last.sampled_ms)
        return;
    double rise =
        are_whole ? (double)(rate->whole_count - last.whole_count) : rate->count - last.count;
    rate->per_second = rise * MS_PER_SECOND / (double)(sampled_ms - last.sampled_ms);
    rate->is_known = true;
}
