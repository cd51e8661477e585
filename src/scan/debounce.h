/*
 * A key's change is believed at once, and the key is then not listened to while it may bounce.
 *
 *   contact   ____|‾|_|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾|_|‾|_________
 *   deaf          [--------]            [--------]
 *   down      ____|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾|_____________
 *
 * A change that outlasts the deaf time is found by the next read after it, so none is lost.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "chip/chip.h"

/* Starts zeroed. */
struct debouncer {
    uint32_t closed;
    uint32_t ignored;
    int64_t deaf_until_ns[CHIP_KEYS_MAX];
};

/* The keys that a read, begun at that time, would change. */
uint32_t debouncer_changes(const struct debouncer *debouncer, uint32_t read, int64_t began_ns);

/* Takes a read that can be trusted and that ended at that time, with its changes, perhaps none. */
void debouncer_accept(struct debouncer *debouncer, uint32_t read, uint32_t changes,
                      int64_t ended_ns);

/* No key is released before that time; unless only_releases, none is pressed either. */
void debouncer_deafen(struct debouncer *debouncer, bool only_releases, int64_t until_ns);

/* These keys count as up until an accepted read has found them so. */
void debouncer_ignore(struct debouncer *debouncer, uint32_t keys);

uint32_t debouncer_down(const struct debouncer *debouncer);
