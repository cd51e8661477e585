/* The system's clocks. For any thread. */
#pragma once

#include "base/common.h"

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_SECOND INT64_C(1000000000)
#define MS_PER_SECOND INT64_C(1000)

int64_t clock_monotonic_ns(void);
int64_t clock_monotonic_ms(void);

/* Since 1970; steps when the system's time is set. */
int64_t clock_wall_ms(void);

/* The smaller and the larger of two times or durations. */
static inline int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Timers follow monotonic_ms alone; clocks follow wall_ms. */
struct moment {
    int64_t monotonic_ms;
    int64_t wall_ms;
};

static inline struct moment moment_now(void)
{
    return (struct moment){.monotonic_ms = clock_monotonic_ms(), .wall_ms = clock_wall_ms()};
}
