/* One panel's key events: from the keys that are down to presses, chords and gestures. */
#pragma once

#include "panel/panels.h"

struct gestures {
    const struct panel_config *config;
    size_t panel;
    void (*emit)(void *userdata, const struct key_event *event, struct moment when);
    void *userdata;

    struct key_state keys[KEYS_MAX];
    size_t key_count;
    uint64_t held; /* bit n is key n, chords too */
    uint64_t chip_keys;
    uint64_t ignored_chip_keys; /* down, but not counted until they have been up */
    uint64_t seq;
    int64_t last_event_ms;
    int64_t deadline_ms;
};

/* config must outlive the object. The events that emit gets have `panel` as given here. */
void gestures_init(struct gestures *gestures, const struct panel_config *config, size_t panel,
                   void (*emit)(void *userdata, const struct key_event *event, struct moment when),
                   void *userdata);

/* Whether keys and chords are the same, so that held keys can stay held across a reload. */
bool gestures_alike(const struct gestures *a, const struct gestures *b);

/* Before saving for gestures that are not alike, release the keys. */
void gestures_save(const struct gestures *gestures, struct keys_snapshot *saved);
void gestures_restore(struct gestures *gestures, const struct keys_snapshot *saved);

/* See panels_set_keys and panels_drop_keys. */
void gestures_set_keys(struct gestures *gestures, uint64_t chip_keys, struct moment when);
void gestures_drop_keys(struct gestures *gestures, uint64_t chip_keys, struct moment when);

/* Releases these keys and their chords, with no gesture. Those that are still down send nothing
 * until they have been up. */
void gestures_release_keys(struct gestures *gestures, uint64_t chip_keys, struct moment when);

/* Sends the gestures that are due, and returns the next deadline. */
int64_t gestures_advance(struct gestures *gestures, struct moment now);
