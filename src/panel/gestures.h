/* One panel's key events: from the keys that are down to presses, chords and gestures. */
#pragma once

#include "panel/panels.h"

struct gestures;

/* config must outlive the object. The events that emit gets have `panel` as given here. */
int gestures_new(struct gestures **out, const struct panel_config *config, size_t panel,
                 void (*emit)(void *userdata, const struct key_event *event, struct moment when),
                 void *userdata);
void gestures_free(struct gestures *gestures);

/* Whether keys and chords are the same, so that held keys can stay held across a reload. */
bool gestures_alike(const struct gestures *a, const struct gestures *b);

/* Unless the two are alike, old's keys have been dropped. */
void gestures_take_over(struct gestures *gestures, const struct gestures *old);

/* See panels_set_keys and panels_drop_keys. */
void gestures_set_keys(struct gestures *gestures, uint32_t chip_keys, struct moment when);
void gestures_drop_keys(struct gestures *gestures, struct moment when);

/* Releases the keys like a drop, though the chip is still there: those that are down send nothing
 * until they have been up. */
void gestures_disown_keys(struct gestures *gestures, struct moment when);

/* Sends the gestures that are due, and returns the next deadline. */
int64_t gestures_advance(struct gestures *gestures, struct moment now);

/* Bit n is key n, chords too. */
uint64_t gestures_held(const struct gestures *gestures);
