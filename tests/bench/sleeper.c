/* The floor under the idle cost: a real-time thread that only wakes every 10 ms. */
#include <sched.h>
#include <time.h>

#include "base/clock.h"

int main(void)
{
    const int64_t period_ns = 10 * NS_PER_MS;
    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 20});
    for (;;) {
        /* Half a period off the daemon's ticks, so that neither wakes the core for the other. */
        int64_t wake_ns = (clock_monotonic_ns() / period_ns + 1) * period_ns + period_ns / 2;
        const struct timespec wake = {(time_t)(wake_ns / NS_PER_SECOND),
                                      (long)(wake_ns % NS_PER_SECOND)};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL);
    }
}
