/* A panel's single LEDs. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "config/board.h"

struct led_state {
    bool lit;
    bool blink;
    uint8_t color; /* index into the LED's colors */
};

/* The bar is applied first, then each LED that is given. */
struct leds_change {
    bool has_bar;
    double bar; /* 0 to 100 */
    bool given[BOARD_LEDS_MAX];
    struct led_state states[BOARD_LEDS_MAX];
};
