/* A [panel] section. */
#pragma once

#include "config/action.h"
#include "config/board.h"

enum { CHORDS_MAX = 16 }; /* for each panel */

struct chord_config {
    char name[NAME_SIZE];
    uint64_t members; /* bit n is board->keys[n] */
};

struct panel_config {
    char name[NAME_SIZE];
    size_t display;      /* its own display, which has the same name */
    struct board *board; /* never NULL; already turned if upside_down */
    bool upside_down;
    bool colon_is_point;
    struct wiring wiring;
    unsigned brightness; /* 0: off */
    char *exit_text;     /* left on the panel when the daemon stops */
    unsigned night_from; /* minutes after midnight; equal to night_until if there is no night */
    unsigned night_until;
    unsigned night_brightness; /* 0: off */
    unsigned long_press_ms;
    unsigned double_click_ms;
    unsigned repeat_ms;
    struct chord_config *chords;
    size_t chord_count;
    struct action_list actions;
    /* Bit n is key n. The keys of secret keypads, and their chords; and of those, the ones that
     * tell of a character. */
    uint64_t secret_keys;
    uint64_t keys_without_actions;
};

/* A panel's keys are its board's keys, then its chords. */
size_t panel_config_key_count(const struct panel_config *panel);
const char *panel_config_key_name(const struct panel_config *panel, size_t key);
