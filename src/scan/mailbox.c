#include "mailbox.h"

#include <assert.h>

enum { SLOT_INDEX = 3, SLOT_NEWS = 4 };

static_assert(ATOMIC_INT_LOCK_FREE == 2, "the scan thread may never wait for a lock");
static_assert((RING_ELEMENTS & (RING_ELEMENTS - 1)) == 0, "the counters wrap");

void slot_init(struct slot *slot)
{
    slot->writing = 0;
    slot->reading = 1;
    atomic_init(&slot->spare, 2);
}

unsigned slot_writing(const struct slot *slot)
{
    return slot->writing;
}

bool slot_publish(struct slot *slot)
{
    unsigned spare = atomic_exchange(&slot->spare, slot->writing | SLOT_NEWS);
    slot->writing = spare & SLOT_INDEX;
    return !(spare & SLOT_NEWS);
}

bool slot_has_news(const struct slot *slot)
{
    return atomic_load(&slot->spare) & SLOT_NEWS;
}

unsigned slot_take(struct slot *slot)
{
    if (slot_has_news(slot))
        slot->reading = atomic_exchange(&slot->spare, slot->reading) & SLOT_INDEX;
    return slot->reading;
}

unsigned ring_room(const struct ring *ring)
{
    return RING_ELEMENTS - (atomic_load(&ring->pushed) - atomic_load(&ring->popped));
}

unsigned ring_back(const struct ring *ring, unsigned ahead)
{
    return (atomic_load(&ring->pushed) + ahead) % RING_ELEMENTS;
}

void ring_push(struct ring *ring, unsigned count)
{
    atomic_fetch_add(&ring->pushed, count);
}

bool ring_front(const struct ring *ring, unsigned *index)
{
    unsigned popped = atomic_load(&ring->popped);
    *index = popped % RING_ELEMENTS;
    return popped != atomic_load(&ring->pushed);
}

void ring_pop(struct ring *ring)
{
    atomic_fetch_add(&ring->popped, 1);
}
