/* What there is to draw, as checked plain values. Its strings last until the next message. */
#pragma once

#include "../directory.h"
#include "config/config.h"

enum { SCENE_KEYS_MAX = BOARD_KEYS_MAX + CHORDS_MAX, SCENE_EVENTS_MAX = 6, EVENT_LINE_SIZE = 128 };

struct scene_digit {
    uint16_t pattern; /* bit n: enum digit_part n is lit */
    int brightness;   /* 0: dark */
    bool fourteen_segments;
    bool has_dot;
    bool has_colon;
    bool upside_down; /* so its dot is at the top */
};

struct scene_led {
    const char *name;
    const char *color; /* "on", "red" or "red+green"; NULL while dark */
};

struct scene_key {
    const char *name;
    char shortcut; /* on the keyboard; 0 for none */
    bool held;
    bool is_chord;
};

enum scene_buzzer { BUZZER_ABSENT, BUZZER_SILENT, BUZZER_SOUNDS };

struct scene {
    const char *node;
    const char *name;
    const char *title;
    bool is_panel;
    bool simulated;
    bool complete;  /* every panel's frame has come */
    int brightness; /* 0: off; -1: not known */
    struct scene_digit digits[DISPLAY_DIGITS_MAX];
    int digit_count;
    struct scene_led leds[BOARD_LEDS_MAX];
    int led_count;
    enum scene_buzzer buzzer;
    struct scene_key keys[SCENE_KEYS_MAX]; /* then the chords */
    int key_count;

    /* Left for the caller to fill. The texts may be NULL. */
    const char *status;
    const char *trouble;
    const char *help;
    const char *note;
    const char (*events)[EVENT_LINE_SIZE]; /* the newest first */
    int event_count;
};

/* A panel is shown as its whole board, a [display] as its digits alone. */
void scene_read(struct scene *out, const struct directory *directory, const struct entry *display);
