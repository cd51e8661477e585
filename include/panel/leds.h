/* A panel's single LEDs: their states, the words for those, and changes to them. */
#pragma once

#include "base/error.h"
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

/* The bar sets every LED, and an LED that is given comes on top of that. */
struct leds_change {
    bool has_bar;
    double bar; /* 0 to 100 */
    bool given[BOARD_LEDS_MAX];
    struct led_state states[BOARD_LEDS_MAX];
};

/* The LEDs that commands have set, by name. */
struct leds_snapshot {
    struct {
        char name[NAME_SIZE];
        struct led_word word;
    } list[BOARD_LEDS_MAX];
    size_t count;
    bool has_bar;
    double bar;
    int64_t blink_started_ms;
};

/*
 * One board's LEDs. Each shows the first of these that it has: a command, its own indicator, the
 * bar's indicator. Those that blink do so together. Start with (struct led_bank){.board = board}.
 */
struct led_bank {
    const struct board *board;
    struct leds_change
        commanded; /* its bar is only what `state` reports; see `given` for the LEDs */
    struct leds_change indicated;
    struct led_state states[BOARD_LEDS_MAX]; /* these two follow from those */
    double bar;
    int64_t blink_started_ms;
};

/* These two return whether the states or the bar have changed. */
bool led_bank_command(struct led_bank *bank, const struct leds_change *change, int64_t now_ms);

/* Takes all that the indicators say. The LEDs and the bar that `changed` has lose their commands.
 */
bool led_bank_indicate(struct led_bank *bank, const struct leds_change *indicated,
                       const struct leds_change *changed, int64_t now_ms);

void led_bank_save(const struct led_bank *bank, struct leds_snapshot *saved);

/* Restores what it can, and fails if the board lacks one of the LEDs. */
int led_bank_restore(struct led_bank *bank, const struct leds_snapshot *saved, struct error *error);

/* Lights the LEDs in the frame, and returns when that next changes. */
int64_t led_bank_draw(const struct led_bank *bank, int64_t now_ms, struct frame *frame);
