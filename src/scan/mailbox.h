/*
 * Two ways to pass data from one thread to one other, with no lock and no waiting. Both only hand
 * out indexes into an array that their user owns.
 */
#pragma once

#include <stdatomic.h>

#include "base/common.h"

/* The latest value wins. Of three elements, each thread holds one and they swap with the third. */
enum { SLOT_ELEMENTS = 3 };

struct slot {
    atomic_uint spare;
    unsigned writing;
    unsigned reading;
};

void slot_init(struct slot *slot);

/* The writer fills this element and then publishes it. */
unsigned slot_writing(const struct slot *slot);

/* Returns whether the reader needs waking, because no earlier value was waiting. */
bool slot_publish(struct slot *slot);

bool slot_has_news(const struct slot *slot);

/* The latest element, which is the reader's until its next call. */
unsigned slot_take(struct slot *slot);

/* A queue that keeps order. Starts zeroed. */
enum { RING_ELEMENTS = 512 };

struct ring {
    atomic_uint pushed;
    atomic_uint popped;
};

/* The writer checks for room, fills the elements at ring_back 0 to count - 1, and pushes them. */
unsigned ring_room(const struct ring *ring);
unsigned ring_back(const struct ring *ring, unsigned ahead);
void ring_push(struct ring *ring, unsigned count);

/* The reader copies the front element, if there is one, and pops it. */
MUST_CHECK bool ring_front(const struct ring *ring, unsigned *index);
void ring_pop(struct ring *ring);
