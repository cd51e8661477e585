#include "bus/sim_pins.h"

static struct timebase *real_of(struct timebase *timebase)
{
    return ((struct sim_clock *)timebase)->real;
}

static int64_t sim_now_ns(struct timebase *timebase)
{
    struct sim_clock *clock = (struct sim_clock *)timebase;
    int64_t now_ns = timebase_now(clock->real);
    clock->reads++;
    return clock->read_ns ? clock->real->wait_until(clock->real, now_ns + clock->read_ns) : now_ns;
}

static int64_t sim_wait_until(struct timebase *timebase, int64_t time_ns)
{
    struct sim_clock *clock = (struct sim_clock *)timebase;
    int64_t now_ns = sim_now_ns(timebase);
    if (now_ns >= time_ns)
        return now_ns;
    clock->reads++;
    return clock->real->wait_until(clock->real, later(time_ns, now_ns + clock->read_ns));
}

static void sim_sleep_until(struct timebase *timebase, int64_t time_ns)
{
    real_of(timebase)->sleep_until(real_of(timebase), time_ns);
}

static int64_t sim_cpu_ns(struct timebase *timebase)
{
    return real_of(timebase)->cpu_ns(real_of(timebase));
}

struct sim_clock sim_clock_over(struct timebase *real)
{
    return (struct sim_clock){
        .timebase = {sim_now_ns, sim_wait_until, sim_sleep_until, sim_cpu_ns},
        .real = real,
    };
}
