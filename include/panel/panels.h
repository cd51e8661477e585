/*
 * Every panel, display and page of one configuration: commands and keys go in, frames and key
 * events come out. Nothing here does I/O or reads a clock. Main thread only.
 *
 * Panels, displays and pages are named by their index in the configuration. After any call that
 * changes something, call panels_advance.
 */
#pragma once

#include "config/run.h"
#include "panel/snapshot.h"
#include "source/sources.h"

#define DEADLINE_NEVER INT64_MAX
#define ALL_KEYS UINT64_MAX

struct key_event {
    size_t panel;
    size_t key; /* see panel_config_key_name */
    enum key_event_type type;
    uint64_t seq;    /* from 1, for each panel */
    int64_t wall_ms; /* when it happened */
    int64_t held_ms; /* release, long_press and repeat */
};

/* Who sends an event or a publish action. */
struct sender {
    size_t panel; /* counts it if it is dropped */
    int display;  /* is to be told through panels_note_not_sent; -1: none */
};

/* The end of a countdown, or an entry on a keypad. */
struct display_event {
    size_t display;     /* whose event topic it goes to */
    const char *keypad; /* NULL for a countdown */
    const char *text;   /* what was typed */
    int64_t wall_ms;
};

/* Callbacks may read the panels and call panels_note_not_sent, but nothing else. */
struct panels_listener {
    /* From panels_advance: each panel's first frame, and then only frames that differ. */
    void (*frame)(void *userdata, size_t panel, const struct frame *frame);
    /* From panels_advance, for a panel with a buzzer: at first, and after each change. */
    void (*beeps)(void *userdata, size_t panel, const struct beeps *beeps);
    /* From panels_advance: something in the display's `state` has changed. */
    void (*state_changed)(void *userdata, size_t display);
    void (*key_event)(void *userdata, const struct key_event *event);
    /* Of an action, a dial or a keypad. */
    void (*publish)(void *userdata, struct sender sender, const char *topic, const char *payload);
    void (*display_event)(void *userdata, struct sender sender, const struct display_event *event);
    void (*run)(void *userdata, const struct run_request *request);
    void *userdata;
};

struct panel_state {
    bool on;
    unsigned brightness;          /* 1 to 8, kept while off */
    const struct led_state *leds; /* one for each of the board's */
    double bar;                   /* as last set; once an LED is changed, the share that is lit */
    uint64_t held;                /* bit n is key n, chords too; never a secret key */
    bool is_beeping;
};

struct display_state {
    enum content_type type; /* of the content on top; CONTENT_CLEAR for pages or nothing */
    /* The whole text, a number as it is shown, or dashes once expired. Empty for other types. */
    char text[TEXT_SIZE];
    const struct page_config *page; /* the one on the digits, or NULL */
    int64_t ends_ms;                /* when the countdown ends; DEADLINE_NEVER if none runs */
    int64_t ends_at_ms;             /* the same on the wall clock; 0 if none runs */
    bool is_paused;
    int64_t timer_ms; /* changes whenever a countdown or a stopwatch is set anew */
};

struct dials_change {
    struct {
        char name[NAME_SIZE];
        char value[CHOICE_SIZE]; /* a number or a choice */
    } items[DIALS_MAX];
    size_t count;
};

struct panels;

struct panels *panels_new(const struct config *config, const struct panels_listener *listener,
                          struct moment now);
void panels_free(struct panels *panels);

const struct config *panels_config(const struct panels *panels);

/* The caller frees it, usually through AUTO_SNAPSHOT. */
struct snapshot *panels_save(const struct panels *panels);

/* For new panels. An edited `text` or `brightness` takes effect only where the old setting was
 * still in force. Restores all that fits; if something does not, the error names the last. */
int panels_restore(struct panels *panels, const struct snapshot *snapshot, struct moment now,
                   struct error *error);

/* For a reload: saves the old panels and restores that, with their sources' values, so that an
 * unchanged panel's first frame equals its last. If a panel's keys or chords have changed, its
 * held keys are first released through old's listener. */
void panels_take_over(struct panels *panels, struct panels *old, struct moment now);

/* Runs what is due and tells the listener. Returns the monotonic_ms at which to call it
 * again, or DEADLINE_NEVER. A call with nothing due is cheap. */
int64_t panels_advance(struct panels *panels, struct moment now);

/* Refuses, changing nothing, what content_check refuses. */
MUST_CHECK int panels_show(struct panels *panels, size_t display, const struct content *content,
                           struct moment now, struct error *error);

/* Refuses, changing nothing, a dial that is not this display's or a value past its ends. */
MUST_CHECK int panels_set_dials(struct panels *panels, size_t display,
                                const struct dials_change *change, struct moment now,
                                struct error *error);

/* Runs an action from action_parse as if a key had. */
void panels_run_action(struct panels *panels, const struct action_config *action,
                       struct moment now);

/* The display says for a while that something could not be sent. */
void panels_note_not_sent(struct panels *panels, size_t display);

/* A brightness of 0 keeps the level. */
void panels_set_light(struct panels *panels, size_t panel, bool on, unsigned brightness);
void panels_set_leds(struct panels *panels, size_t panel, const struct leds_change *change,
                     struct moment now);

/* The panels own them. Hand them what arrives, and then call panels_advance. */
struct sources *panels_sources(struct panels *panels);

/* The chip's keys and the buttons that are down, as read at that moment, which may be a little
 * before the last panels_advance. It is long before now_ms if the main thread was held up. */
void panels_set_keys(struct panels *panels, size_t panel, uint64_t chip_keys, struct moment when,
                     int64_t now_ms);

/* These keys cannot be read any more: releases them, with no gesture. */
void panels_drop_keys(struct panels *panels, size_t panel, uint64_t chip_keys, struct moment when);

/* Releases all keys and sends each panel a last frame: its exit_text, or a blank one. What the
 * getters below return for content, light and LEDs stays as it was. */
void panels_shut_down(struct panels *panels, struct moment now);

struct panel_state panels_panel_state(const struct panels *panels, size_t panel);
void panels_display_state(const struct panels *panels, size_t display, struct display_state *state);

/* NAN while the dial's source is unknown. For a choice, its index. */
double panels_dial_value(const struct panels *panels, size_t dial);
