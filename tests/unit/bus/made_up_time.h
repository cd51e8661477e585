/* A clock that moves only when it is waited on, or when a test stalls the thread. */
#pragma once

#include "unit.h"

#include "base/clock.h"
#include "bus/timebase.h"

struct made_up_time {
    struct timebase timebase;
    int64_t now_ns;
    int64_t cpu_ns;
    /* One in so many looks at the clock finds that the thread was preempted; 0 for none. */
    uint32_t stall_one_in;
    uint32_t stall_max_ns;
    uint32_t seed;
};

static inline int64_t made_up_now_ns(struct timebase *timebase)
{
    struct made_up_time *time = (struct made_up_time *)timebase;
    if (time->stall_one_in && test_random(&time->seed, time->stall_one_in) == 0)
        time->now_ns += test_random(&time->seed, time->stall_max_ns);
    return time->now_ns;
}

static inline int64_t made_up_wait_until(struct timebase *timebase, int64_t time_ns)
{
    struct made_up_time *time = (struct made_up_time *)timebase;
    if (time_ns > time->now_ns) {
        time->cpu_ns += time_ns - time->now_ns;
        time->now_ns = time_ns;
    }
    return made_up_now_ns(timebase);
}

static inline void made_up_sleep_until(struct timebase *timebase, int64_t time_ns)
{
    struct made_up_time *time = (struct made_up_time *)timebase;
    time->now_ns = later(time->now_ns, time_ns);
}

static inline int64_t made_up_cpu_ns(struct timebase *timebase)
{
    return ((struct made_up_time *)timebase)->cpu_ns;
}

/* Starts past the range of 32 bits of milliseconds, on a whole second. */
static inline struct made_up_time made_up_time(void)
{
    return (struct made_up_time){
        .timebase = {made_up_now_ns, made_up_wait_until, made_up_sleep_until, made_up_cpu_ns},
        .now_ns = 5000000 * NS_PER_SECOND,
    };
}
