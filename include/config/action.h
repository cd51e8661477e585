/* What a key does by itself: a panel's "on." lines. */
#pragma once

#include <stddef.h>

enum key_event_type {
    KEY_EVENT_PRESS,
    KEY_EVENT_RELEASE,
    KEY_EVENT_CLICK,
    KEY_EVENT_DOUBLE_CLICK,
    KEY_EVENT_LONG_PRESS,
    KEY_EVENT_REPEAT,
    KEY_EVENT_TYPE_COUNT,
};

enum action_type {
    ACTION_NEXT_PAGE,
    ACTION_PREVIOUS_PAGE,
    ACTION_STEP_BRIGHTNESS,
    ACTION_SET_BRIGHTNESS,
    ACTION_TOGGLE_LED,
    ACTION_PUBLISH,
};

struct action_config {
    size_t key; /* see panel_config_key_name */
    enum key_event_type event;
    enum action_type type;
    int display;    /* page actions; -1: every display that has a digit on this panel */
    int brightness; /* the step, or the level from 0 (off) */
    size_t led;
    char *topic;
    char *payload;
};

/* "press", "double_click" and so on. */
const char *key_event_type_name(enum key_event_type type);
