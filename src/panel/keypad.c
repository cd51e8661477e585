/* Typing on a keypad, and its echo on a display. */
#include "parts.h"

/* So that the last character of an entry that enters by itself is seen too. */
enum { LAST_ECHO_MS = 500 };

static void echo(const struct keypad *keypad, struct display *display, int64_t duration_ms,
                 int64_t now_ms)
{
    char text[ENTRY_LENGTH_MAX + 1];
    memcpy(text, keypad->typed, sizeof(text));
    if (keypad->config->is_secret)
        memset(text, '-', strlen(text));
    display_set_overlay(display, text, duration_ms,
                        keypad->config->is_secret ? OVERLAY_SECRET_ECHO : OVERLAY_ECHO, now_ms);
}

bool keypad_take_key(struct keypad *keypad, const struct key_event *event, struct display *display,
                     int64_t now_ms, char entry[ENTRY_LENGTH_MAX + 1])
{
    const struct keypad_config *config = keypad->config;
    if (event->panel != config->panel || event->key >= BOARD_KEYS_MAX)
        return false;
    /* A press counts at once. Clicks would come late and out of order when fingers overlap. */
    char key = config->keys[event->key];
    bool erases_all = key == KEYPAD_ERASE && event->type == KEY_EVENT_LONG_PRESS;
    if (!key || (event->type != KEY_EVENT_PRESS && !erases_all))
        return false;

    size_t length = erases_all || now_ms >= keypad->forget_ms ? 0 : strlen(keypad->typed);
    if (key == KEYPAD_ERASE)
        length -= length > 0;
    else if (key != KEYPAD_ENTER && length < ENTRY_LENGTH_MAX)
        keypad->typed[length++] = key;
    keypad->typed[length] = '\0';
    keypad->forget_ms = deadline_after(now_ms, config->timeout_ms);

    bool is_complete = length > 0 && (key == KEYPAD_ENTER || length == config->length);
    if (is_complete) {
        memcpy(entry, keypad->typed, sizeof(keypad->typed));
        keypad->forget_ms = DEADLINE_NOW;
    }
    if (key == KEYPAD_ENTER)
        keypad->typed[0] = '\0';
    echo(keypad, display, is_complete ? LAST_ECHO_MS : config->timeout_ms, now_ms);
    return is_complete;
}
