/*
 * Two ways to pass data from one thread to one other, with no lock and no waiting. Both only hand
 * out indexes into an array that their user owns.
 */
#pragma once

#include <stdatomic.h>

#include "base/common.h"

/* The latest value wins. Of three elements, each thread holds one and they swap with the third. */
enum { SLOT_ELEMENTS = 3 };

/* `spare` holds an index, and a flag for a value that has not been read. */
enum { SLOT_INDEX = 3, SLOT_NEWS = 4 };

_Static_assert(ATOMIC_INT_LOCK_FREE == 2, "the scan thread may never wait for a lock");

struct slot {
    atomic_uint spare;
    unsigned writing;
    unsigned reading;
};

static inline void slot_init(struct slot *slot)
{
    slot->writing = 0;
    slot->reading = 1;
    atomic_init(&slot->spare, 2);
}

/* The writer fills this element and then publishes it. */
static inline unsigned slot_writing(const struct slot *slot)
{
    return slot->writing;
}

/* Returns whether the reader needs waking, because no earlier value was waiting. */
static inline bool slot_publish(struct slot *slot)
{
    unsigned spare = atomic_exchange(&slot->spare, slot->writing | SLOT_NEWS);
    slot->writing = spare & SLOT_INDEX;
    return !(spare & SLOT_NEWS);
}

static inline bool slot_has_news(const struct slot *slot)
{
    return atomic_load(&slot->spare) & SLOT_NEWS;
}

/* The latest element, which is the reader's until its next call. */
static inline unsigned slot_take(struct slot *slot)
{
    if (slot_has_news(slot))
        slot->reading = atomic_exchange(&slot->spare, slot->reading) & SLOT_INDEX;
    return slot->reading;
}

/* A queue that keeps order. Starts zeroed. */
enum { RING_ELEMENTS = 512 };

_Static_assert((RING_ELEMENTS & (RING_ELEMENTS - 1)) == 0, "the counters wrap");

struct ring {
    atomic_uint pushed;
    atomic_uint popped;
};

/* The writer checks for room, fills the elements at ring_back 0 to count - 1, and pushes them. */
static inline unsigned ring_room(const struct ring *ring)
{
    return RING_ELEMENTS - (atomic_load(&ring->pushed) - atomic_load(&ring->popped));
}

static inline unsigned ring_back(const struct ring *ring, unsigned ahead)
{
    return (atomic_load(&ring->pushed) + ahead) % RING_ELEMENTS;
}

static inline void ring_push(struct ring *ring, unsigned count)
{
    atomic_fetch_add(&ring->pushed, count);
}

/* The reader copies the front element, if there is one, and pops it. */
MUST_CHECK static inline bool ring_front(const struct ring *ring, unsigned *index)
{
    unsigned popped = atomic_load(&ring->popped);
    *index = popped % RING_ELEMENTS;
    return popped != atomic_load(&ring->pushed);
}

static inline void ring_pop(struct ring *ring)
{
    atomic_fetch_add(&ring->popped, 1);
}
