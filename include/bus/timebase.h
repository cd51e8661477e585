/* The time that the pins run on: the system's, or a made-up one in tests. */
#pragma once

#include <time.h>

#include "base/clock.h"

struct timebase {
    int64_t (*now_ns)(struct timebase *timebase);
    /* Spins, since most waits are far shorter than any sleep. Returns the time then. */
    int64_t (*wait_until)(struct timebase *timebase, int64_t time_ns);
    /* Sleeps, and may wake late. */
    void (*sleep_until)(struct timebase *timebase, int64_t time_ns);
    /* The processor time that the calling thread has used. */
    int64_t (*cpu_ns)(struct timebase *timebase);
};

/* The monotonic clock. */
struct timebase timebase_system(void);

static inline int64_t timebase_now(struct timebase *timebase)
{
    return timebase->now_ns(timebase);
}

static inline struct timespec time_to_timespec(int64_t time_ns)
{
    return (struct timespec){.tv_sec = (time_t)(time_ns / NS_PER_SECOND),
                             .tv_nsec = (long)(time_ns % NS_PER_SECOND)};
}

/* The first multiple of the period after now. Jobs timed this way share one wake-up. */
static inline int64_t time_next_tick(int64_t now_ns, int64_t period_ns)
{
    return (now_ns / period_ns + 1) * period_ns;
}
