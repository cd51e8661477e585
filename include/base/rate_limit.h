/* Lets a burst through, and then one for each interval. */
#pragma once

#include "base/common.h"

struct rate_limit {
    int64_t burst;
    int64_t interval_ms;
    int64_t spent_until_ms; /* starts at 0 */
};

static inline int64_t rate_limit_next_ms(const struct rate_limit *limit)
{
    return limit->spent_until_ms - (limit->burst - 1) * limit->interval_ms;
}

static inline bool rate_limit_take(struct rate_limit *limit, int64_t now_ms)
{
    if (now_ms < rate_limit_next_ms(limit))
        return false;
    if (limit->spent_until_ms < now_ms)
        limit->spent_until_ms = now_ms;
    limit->spent_until_ms += limit->interval_ms;
    return true;
}
