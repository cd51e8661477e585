/*
 * Turns typing, which has no key-up, into presses and releases of a simulated panel's keys. No I/O
 * and no clock. Keys are counted as in a scene.
 */
#pragma once

#include "scene.h"

struct key_press {
    bool holds;
    int taps;  /* that have yet to begin */
    bool down; /* as last sent */
    bool seen; /* the daemon has reported that change */
    int64_t changed_ms;
};

/* Start from zero. */
struct key_presses {
    struct key_press keys[SCENE_KEYS_MAX];
};

/* Either of these lets go of a key that is being held. */
void key_presses_tap(struct key_presses *presses, int key);
void key_presses_hold(struct key_presses *presses, int key);

void key_presses_release_all(struct key_presses *presses);

/* The daemon has sent a press or a release. */
void key_presses_confirm(struct key_presses *presses, int key, bool down);

/* When the key must next change between down and up, or INT64_MAX. */
int64_t key_presses_due_ms(const struct key_presses *presses, int key);

/* That change has been sent. */
void key_presses_note_sent(struct key_presses *presses, int key, int64_t now_ms);
