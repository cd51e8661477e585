/* How one chip is connected to the host, and how fast it is driven. */
#pragma once

#include <stdbool.h>

struct wiring {
    bool simulated;
    char *gpiochip;
    /* Each an offset or a name; may be NULL if simulated. On three wires din and dout are equal. */
    char *stb;
    char *clk;
    char *din;
    char *dout;
    unsigned clock_khz;
    unsigned scan_ms;
    bool fixed_addressing; /* addressing = fixed: an address before every byte */
};
