/* The clock of a simulated panel's host. It counts its reads, and can make each take time, as on a
 * Pi Zero, where each is a system call. */
#pragma once

#include "bus/timebase.h"

struct sim_clock {
    struct timebase timebase;
    struct timebase *real;
    uint32_t read_ns;
    uint64_t reads; /* a wait that has to spin counts as two */
};

struct sim_clock sim_clock_over(struct timebase *real);
