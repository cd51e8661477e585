/*
 * Every panel, display and page of one configuration: commands and keys go in, frames and key
 * events come out. Nothing here does I/O or reads a clock. Main thread only.
 *
 * Panels, displays and pages are named by their index in the configuration. After any call that
 * changes something, call panels_advance.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/clock.h"
#include "base/error.h"
#include "chip/frame.h"
#include "config/config.h"
#include "panel/content.h"
#include "panel/leds.h"
#include "source/sources.h"

#define DEADLINE_NEVER INT64_MAX

enum { MESSAGES_MAX = 3 }; /* with a duration, on one display at a time */

struct key_event {
    size_t panel;
    size_t key; /* see panel_config_key_name */
    enum key_event_type type;
    uint64_t seq;    /* from 1, for each panel */
    int64_t wall_ms; /* when it happened */
    int64_t held_ms; /* release, long_press and repeat */
};

/* Callbacks may read the panels but not change them. */
struct panels_listener {
    /* From panels_advance: each panel's first frame, and then only frames that differ. */
    void (*frame)(void *userdata, size_t panel, const struct frame *frame);
    /* From panels_advance: the display's text or, for a panel, its panel_state has changed. */
    void (*state_changed)(void *userdata, size_t display);
    void (*key_event)(void *userdata, const struct key_event *event);
    /* A publish action. */
    void (*publish)(void *userdata, size_t panel, const char *topic, const char *payload);
    void *userdata;
};

struct panel_state {
    bool on;
    unsigned brightness; /* 1 to 8, kept while off */
    bool is_light_as_configured;
    const struct led_state *leds; /* one for each of the board's */
    double bar;                   /* as last set; once an LED is changed, the share that is lit */
    uint64_t held;                /* bit n is key n, chords too */
};

struct countdown {
    const struct content *content;
    int64_t ends_at_ms; /* on the wall clock */
};

/* What a restart should bring back to a display. Valid until the panels change. */
struct display_memory {
    /* The last command without a duration; CONTENT_CLEAR if that expires or counts down. NULL
     * until such a command has come, so that the configuration's text can still be edited. */
    const struct content *lasting;
    struct countdown countdowns[MESSAGES_MAX + 1]; /* from the bottom up */
    size_t countdown_count;
    const char *page; /* the page whose turn it is, if that stays until a key turns it */
};

struct panels;

/* config must outlive the panels. */
MUST_CHECK int panels_new(struct panels **out, const struct config *config,
                          const struct panels_listener *listener, struct moment now);
void panels_free(struct panels *panels);

/* For a reload: copies all that can be seen from the old panels of the same names, so that an
 * unchanged panel's first frame equals its last. If a panel's keys or chords have changed, its
 * held keys are released through old's listener. An edited `text` or `brightness` takes effect
 * only where the old setting was still in force. */
void panels_take_over(struct panels *panels, struct panels *old, struct moment now);

/* Runs what is due and tells the listener. Returns the monotonic_ms at which to call it
 * again, or DEADLINE_NEVER. A call with nothing due is cheap. */
int64_t panels_advance(struct panels *panels, struct moment now);

/* Refuses, changing nothing, what this display cannot show: patterns wider than its digits, more
 * RAM than its chip has, RAM on a display that is not a panel, anything but RAM and clear with no
 * digits. */
MUST_CHECK int panels_show(struct panels *panels, size_t display, const struct content *content,
                           struct moment now, struct error *error);

void panels_set_light(struct panels *panels, size_t panel, bool on, unsigned brightness);
void panels_set_leds(struct panels *panels, size_t panel, const struct leds_change *change,
                     struct moment now);

/* The panels own them. Hand them what arrives, and then call panels_advance. */
struct sources *panels_sources(struct panels *panels);

/* The chip's keys that are down, as read at that moment, which may be a little before the last
 * panels_advance. */
void panels_set_keys(struct panels *panels, size_t panel, uint32_t chip_keys, struct moment when);

/* The chip is gone: releases its keys, with no gesture. */
void panels_drop_keys(struct panels *panels, size_t panel, struct moment when);

/* Releases all keys and sends each panel a last frame: its exit_text, or a blank one. What the
 * getters below return for content, light and LEDs stays as it was. */
void panels_shut_down(struct panels *panels, struct moment now);

struct panel_state panels_panel_state(const struct panels *panels, size_t panel);

/* Returns the type of the content on top, CONTENT_CLEAR for pages or nothing. text is the whole
 * text, a number as it is shown, or dashes once expired; for every other type it is empty. */
enum content_type panels_display_text(const struct panels *panels, size_t display,
                                      char text[TEXT_SIZE]);

struct display_memory panels_display_memory(const struct panels *panels, size_t display);

/* Like panels_show, for a countdown from before a restart. It ends at its time on the wall clock,
 * even if that clock is only set later. */
MUST_CHECK int panels_resume_countdown(struct panels *panels, size_t display,
                                       struct countdown countdown, struct moment now,
                                       struct error *error);

/* Gives the turn to the display's page of that name, if there is one, and covers nothing. */
void panels_resume_page(struct panels *panels, size_t display, const char *name, struct moment now);
