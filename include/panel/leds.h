/* A panel's single LEDs: their states, the words for those, and changes to them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "chip/frame.h"
#include "config/board.h"

struct led_state {
    bool lit;
    bool blink;
    uint8_t color; /* index into the LED's colors */
};

/* A state as the word that leds/set takes and `state` reports. */
struct led_word {
    char text[LED_COLOR_SIZE + sizeof("-blink")];
};

struct led_word led_word_for(const struct board_led *led, struct led_state state);

/* Ignores case. Returns false if this LED has no such state. */
MUST_CHECK bool led_word_read(const struct board_led *led, const char *word,
                              struct led_state *state);

/* The bar is applied first, then each LED that is given. */
struct leds_change {
    bool has_bar;
    double bar; /* 0 to 100 */
    bool given[BOARD_LEDS_MAX];
    struct led_state states[BOARD_LEDS_MAX];
};

/* One board's LEDs. Those that blink do so together. Start with (struct led_bank){.board = board}.
 */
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
