/* An LED's state as the word that leds/set takes and state reports. */
#pragma once

#include <stdbool.h>

#include "config/board.h"
#include "panel/leds.h"

struct led_word {
    char text[LED_COLOR_SIZE + sizeof("-blink")];
};

struct led_word led_word_for(const struct board_led *led, struct led_state state);

/* Ignores case. Returns false if this LED has no such state. */
bool led_word_read(const struct board_led *led, const char *word, struct led_state *state);
