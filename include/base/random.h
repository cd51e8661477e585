/* Numbers for spreading retries and for ids. Not for security. */
#pragma once

#include <sys/random.h>

#include "base/clock.h"

/* Early in a boot the kernel may have no randomness yet, and that must not block. */
static inline uint64_t random_number(void)
{
    uint64_t number;
    if (getrandom(&number, sizeof(number), GRND_NONBLOCK) == (ssize_t)sizeof(number))
        return number;
    return (uint64_t)clock_monotonic_ns() ^ (uint64_t)getpid() << 40;
}
