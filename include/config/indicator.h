/* An [indicator] section. */
#pragma once

#include "base/common.h"

enum indicator_target { INDICATOR_LED, INDICATOR_BAR, INDICATOR_BRIGHTNESS };

struct indicator_config {
    size_t source;
    size_t panel;
    enum indicator_target target;
    size_t led; /* index into the board's leds */
};

/* Whether a word that is no LED value lights the LED. */
bool indicator_word_is_on(const char *word);
