/* The state of one board's LEDs. Those that blink do so together. */
#pragma once

#include "panel/leds.h"

/* Start with (struct led_bank){.board = board}. */
struct led_bank {
    const struct board *board;
    struct led_state states[BOARD_LEDS_MAX];
    double bar;
    int64_t blink_started_ms;
};

/* Returns whether anything has changed. */
bool led_bank_apply(struct led_bank *bank, const struct leds_change *change, int64_t now_ms);

/* Matches LEDs and their colours by name. */
void led_bank_take_over(struct led_bank *bank, const struct led_bank *old);

/* Lights the LEDs in the frame, and returns when that next changes. */
int64_t led_bank_draw(const struct led_bank *bank, int64_t now_ms, struct frame *frame);
