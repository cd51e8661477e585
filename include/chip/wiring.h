/* How one chip is connected to the host, and how fast it is driven. */
#pragma once

#include <stdbool.h>

/* DIN and DOUT are the chip's names for them. Where it has one data pin, both are that line. */
enum pin { PIN_STB, PIN_CLK, PIN_DIN, PIN_DOUT, PIN_COUNT };

struct wiring {
    bool simulated;
    bool two_wire;  /* then there is no STB */
    char *gpiochip; /* for lines that name none; with NULL, names are sought on every GPIO chip */
    char *lines[PIN_COUNT]; /* as typed: an offset, a name or GPIOCHIP:LINE; NULL if unused or
                               simulated */
    unsigned clock_khz;
    unsigned scan_ms;
    unsigned min_press_ms;
    bool fixed_addressing; /* addressing = fixed: an address before every byte */
    bool no_ack;           /* ack = no: nothing is read back, so no key may be watched */
};

static inline enum pin wiring_first_pin(const struct wiring *wiring)
{
    return wiring->two_wire ? PIN_CLK : PIN_STB;
}
