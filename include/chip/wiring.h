/* How one panel's chip, buttons and buzzer are connected, and how fast the chip is driven. */
#pragma once

#include "chip/chip.h"

enum { BUTTONS_MAX = 8 };

/* In a set of keys, the chip's come first, and button n has the bit CHIP_KEYS_MAX + n. */
#define BUTTON_KEYS (~UINT64_C(0) << CHIP_KEYS_MAX)

/* DIN and DOUT are the chip's names for them. Where it has one data pin, both are that line. */
enum pin {
    PIN_STB,
    PIN_CLK,
    PIN_DIN,
    PIN_DOUT,
    CHIP_PIN_COUNT,
    PIN_BUZZER = CHIP_PIN_COUNT,
    PIN_FIRST_BUTTON,
    PIN_COUNT = PIN_FIRST_BUTTON + BUTTONS_MAX,
};

enum buzzer_type { BUZZER_NONE, BUZZER_ACTIVE_HIGH, BUZZER_ACTIVE_LOW };

struct wiring {
    bool simulated;
    bool two_wire;  /* then there is no STB */
    char *gpiochip; /* for lines that name none; with NULL, names are sought on every GPIO chip */
    char *lines[PIN_COUNT]; /* as typed: an offset, a name or GPIOCHIP:LINE; NULL if unused or
                               simulated */
    unsigned button_count;
    enum buzzer_type buzzer;
    unsigned clock_khz;
    unsigned scan_ms;
    unsigned min_press_ms;
    bool fixed_addressing; /* addressing = fixed: an address before every byte */
    bool no_ack;           /* ack = no: nothing is read back, so no key may be watched */
};

static inline bool wiring_has_pin(const struct wiring *wiring, enum pin pin)
{
    if (pin >= PIN_FIRST_BUTTON)
        return pin < PIN_FIRST_BUTTON + wiring->button_count;
    return pin == PIN_BUZZER ? wiring->buzzer != BUZZER_NONE : pin != PIN_STB || !wiring->two_wire;
}
