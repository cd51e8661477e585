/* What a key, a countdown, a dial or a keypad does by itself: the "on." lines. */
#pragma once

#include "base/memory.h"
#include "config/reporter.h"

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
    ACTION_PAGE,
    ACTION_STEP_BRIGHTNESS,
    ACTION_SET_BRIGHTNESS,
    ACTION_LIGHT_ON,
    ACTION_TOGGLE_LIGHT,
    ACTION_TOGGLE_LED,
    ACTION_LED,
    ACTION_SHOW, /* also `clear` and `stopwatch` */
    ACTION_COUNTDOWN,
    ACTION_PAUSE,
    ACTION_DIAL,
    ACTION_SET_DIAL,
    ACTION_BEEP, /* 0 beeps: off */
    ACTION_RING,
    ACTION_PUBLISH,
    ACTION_RUN,
};

/* In the payload of a dial or a keypad, this stands for its value. */
#define VALUE_PLACEHOLDER "{value}"

struct publish_config {
    char *topic; /* NULL if nothing is published */
    char *payload;
};

struct action_config {
    size_t key; /* see panel_config_key_name; like event, only for a key's action */
    enum key_event_type event;
    enum action_type type;
    size_t panel;  /* whose light, LEDs and counters it uses */
    int display;   /* -1, for turning pages: every display that has a digit on the panel */
    size_t index;  /* of the LED to toggle, the page or the dial */
    int amount;    /* steps, a level of brightness from 0 (off), beeps, or the ms of a ring */
    double number; /* to set a dial to */
    struct publish_config publish;
    char *command; /* to run */
    /* Commands, from the reporter's read_command. */
    struct content *content;
    struct leds_change *leds;
};

struct action_list {
    struct action_config *items;
    size_t count;
};

static inline bool action_leaves_the_panel(const struct action_config *action)
{
    return action->type == ACTION_PUBLISH || action->type == ACTION_RUN;
}

/* "press", "double_click" and so on. */
const char *key_event_type_name(enum key_event_type type);

/* Reads an action that comes from outside the file, for a key of that display; it refuses run and
 * publish. What the action points to is in the arena, which the caller clears, also after a
 * failure. */
MUST_CHECK int action_parse(struct action_config *action, struct arena *arena,
                            const struct config *config, size_t display, const char *text,
                            command_reader reader, struct error *error);
