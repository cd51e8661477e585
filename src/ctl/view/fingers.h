/*
 * Turns typing, which has no key-up, into presses and releases of a simulated panel's keys. No I/O
 * and no clock. Keys are counted as in a scene.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "scene.h"

struct finger {
    bool holds;
    int taps;  /* that have yet to begin */
    bool down; /* as last sent */
    bool seen; /* the daemon has reported that move */
    int64_t moved_ms;
};

/* Start from zero. */
struct fingers {
    struct finger on[SCENE_KEYS_MAX];
};

/* Either of these lets go of a key that is being held. */
void fingers_tap(struct fingers *fingers, int key);
void fingers_hold(struct fingers *fingers, int key);

void fingers_let_go(struct fingers *fingers);

/* The daemon has sent a press or a release. */
void fingers_confirm(struct fingers *fingers, int key, bool down);

/* When the key must next change between down and up, or INT64_MAX. */
int64_t fingers_due_ms(const struct fingers *fingers, int key);

/* That change has been sent. */
void fingers_move(struct fingers *fingers, int key, int64_t now_ms);
