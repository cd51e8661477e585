/* What has been typed on a keypad, and its echo on a display. */
#pragma once

#include "display.h"

/* Start with (struct keypad){.config = config}. */
struct keypad {
    const struct keypad_config *config;
    char typed[ENTRY_LENGTH_MAX + 1];
    int64_t forget_ms;
};

/* Takes any key event. Returns true, and fills entry, if that completes one. */
MUST_CHECK bool keypad_take_key(struct keypad *keypad, const struct key_event *event,
                                struct display *display, int64_t now_ms,
                                char entry[ENTRY_LENGTH_MAX + 1]);
