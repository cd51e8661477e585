#include "bus/timebase.h"

#include <time.h>

#include "base/clock.h"

static int64_t system_now_ns(struct timebase *timebase)
{
    (void)timebase;
    return clock_monotonic_ns();
}

static int64_t system_wait_until(struct timebase *timebase, int64_t time_ns)
{
    (void)timebase;
    int64_t now_ns;
    do
        now_ns = clock_monotonic_ns();
    while (now_ns < time_ns);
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
    return (struct timebase){system_now_ns, system_wait_until, system_cpu_ns};
}
