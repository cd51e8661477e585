/* A [keypad] section. */
#pragma once

#include "config/action.h"
#include "config/board.h"

enum { KEYPADS_MAX = 64, ENTRY_LENGTH_MAX = 32, KEYPAD_ERASE = '\b', KEYPAD_ENTER = '\n' };

struct keypad_config {
    char name[NAME_SIZE];
    size_t panel;
    size_t display; /* may have no digits */
    /* For each of the board's keys: its character, KEYPAD_ERASE, KEYPAD_ENTER or 0. */
    char keys[BOARD_KEYS_MAX];
    size_t length; /* at which it enters by itself; 0: never */
    bool is_secret;
    int64_t timeout_ms; /* 0: never */
    struct publish_config publish;
    struct action_list on_entry;
};
