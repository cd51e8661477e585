/*
 * Turns trusted reads into keys that are down. A key that reads differently is "settling": it
 * changes once it has read so for long enough, and any read of its old state starts that afresh.
 * A release takes 17 ms, and a press usually no time at all.
 *
 *                 bounce        dropout     bounce
 *   contact   ____|‾|_|‾‾‾‾‾‾‾‾‾|____|‾‾‾‾‾‾|_|‾|_____________
 *   settling        [-]         [----]      [-] [--------]
 *   down      ____|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾|____
 */
#pragma once

#include "chip/chip.h"

/* Starts zeroed. Its owner may read settling. */
struct debouncer {
    uint32_t closed;
    uint32_t ignored; /* closed keys that count as up */
    uint32_t settling;
    int64_t settles_at_ns[CHIP_KEYS_MAX];
    int64_t no_press_until_ns;
    int64_t no_release_until_ns;
};

struct key_read {
    uint32_t keys;
    int64_t began_ns;
    int64_t ended_ns;
};

/* The keys that would start to settle with this read. */
uint32_t debouncer_changes(const struct debouncer *debouncer, const struct key_read *read);

/* The read must be right about its changes and about the keys that are settling. */
void debouncer_accept(struct debouncer *debouncer, const struct key_read *read, int64_t press_ns);

/* No key starts to be released before that time; unless only_releases, nor to be pressed. */
void debouncer_deafen(struct debouncer *debouncer, bool only_releases, int64_t until_ns);

/* Starts these keys afresh. Those of them that are held count as up until they are released. */
void debouncer_reset(struct debouncer *debouncer, uint32_t keys, uint32_t held);

uint32_t debouncer_down(const struct debouncer *debouncer);
