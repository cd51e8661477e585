/*
 * Panels on made-up time, with all that they tell their listener. Each test has one rig, which
 * rig_test makes and frees. Functions that change the panels also advance them.
 *
 * A picture is a character for each digit, then '.' if its dot is lit and ':' if its colon is.
 */
#pragma once

#include "panel/panels.h"
#include "unit.h"

#define DESK "[panel desk]\nboard = led-key\ngpiochip = sim\n"
/* Four digits with no dots, and a colon after the second. */
#define BOX "[panel box]\nboard = tanix-tx3-mini\ngpiochip = sim\n"
#define FOURTEEN "[panel fourteen]\nboard = ./fourteen.ini\ngpiochip = sim\n"

#define rig_test(function) cmocka_unit_test_setup_teardown(function, rig_setup, rig_teardown)

struct rig {
    struct config *config;
    struct panels *panels;
    struct moment now;
    int64_t deadline_ms;
    size_t display; /* the one that rig_show and rig_picture use; at first the last */

    struct frame frames[PANELS_MAX];
    unsigned frame_count;
    unsigned state_changes[DISPLAYS_MAX];
    struct beeps beeps; /* the last that were sent */
    uint64_t chip_keys; /* of the first panel */
    struct key_event last_event;
    char heard[1024];
    bool hears_no_keys;
    bool is_link_down; /* events and publish actions are lost */
    char picture[3 * DISPLAY_DIGITS_MAX + 1];
    /* If set, gets the key events in place of `heard`. */
    void (*watch)(void *userdata, const struct key_event *event);
    void *userdata;
};

int rig_setup(void **state);
int rig_teardown(void **state);

/* Starts afresh with this configuration, and returns the test's rig. */
struct rig *rig_start(void **state, const char *ini);
void rig_reload(struct rig *rig, const char *ini);
/* Starts afresh at the time that the rig has reached, and does not advance. */
void rig_replace(struct rig *rig, const char *ini);

void rig_advance(struct rig *rig);
/* Lets time pass as the daemon does: advances at each deadline, and never otherwise. */
void rig_wait(struct rig *rig, int64_t ms);
/* Lets time pass with no advance. */
void rig_sleep(struct rig *rig, int64_t ms);

void rig_show(struct rig *rig, struct content content);
void rig_set_leds(struct rig *rig, const struct leds_change *change);
void rig_message(struct rig *rig, const char *topic, const char *payload);
void rig_set_page(struct rig *rig, size_t page, const char *value);

/* Works a key of the first panel; "s1" is 1. */
void rig_key(struct rig *rig, unsigned number, bool down);
void rig_tap(struct rig *rig, unsigned number);

uint16_t rig_pattern(const struct rig *rig, size_t digit);
const char *rig_picture(struct rig *rig);
/* Of the first panel: '.' for a dark LED, else the set of its colours as a figure. */
const char *rig_leds(struct rig *rig);
/* The text in the display's state. */
const char *rig_text(struct rig *rig);

struct content text(const char *string);
struct content passing(const char *string, int64_t duration_ms);

#define assert_shows(rig, expected) assert_string_equal(rig_picture(rig), expected)

/* What was sent since the last check: "s1 press, s1 release 40, topic <- payload, desk finished,
 * desk keypad=123". */
#define assert_heard(rig, expected)                                                                \
    do {                                                                                           \
        assert_string_equal((rig)->heard, expected);                                               \
        (rig)->heard[0] = '\0';                                                                    \
    } while (0)
