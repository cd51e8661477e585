#include "bus/timebase.h"

/* Longer waits sleep, so that a very slow clock does not hold a core for a whole frame. */
static const int64_t spin_max_ns = 200 * NS_PER_US;

static int64_t system_now_ns(struct timebase *timebase)
{
    (void)timebase;
    return clock_monotonic_ns();
}

static void system_sleep_until(struct timebase *timebase, int64_t time_ns)
{
    (void)timebase;
    struct timespec wake = time_to_timespec(time_ns);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL) == EINTR)
        continue;
}

static int64_t system_wait_until(struct timebase *timebase, int64_t time_ns)
{
    int64_t now_ns = clock_monotonic_ns();
    if (time_ns - now_ns > spin_max_ns)
        system_sleep_until(timebase, time_ns);
    while (now_ns < time_ns)
        now_ns = clock_monotonic_ns();
    return now_ns;
}

static int64_t system_cpu_ns(struct timebase *timebase)
{
    (void)timebase;
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (int64_t)used.tv_sec * NS_PER_SECOND + used.tv_nsec;
}

struct timebase timebase_system(void)
{
    return (struct timebase){system_now_ns, system_wait_until, system_sleep_until, system_cpu_ns};
}
