#include "debounce.h"

#include "base/clock.h"

/* 10 ms of dropout or bounce can fall on two of the chip's own 8 ms scans, and so read as 16. */
static const int64_t release_ns = 17 * NS_PER_MS;

static uint32_t differences(const struct debouncer *debouncer, const struct key_read *read)
{
    uint32_t keys = read->keys ^ debouncer->closed;
    if (read->began_ns < debouncer->no_press_until_ns)
        keys &= debouncer->closed;
    if (read->began_ns < debouncer->no_release_until_ns)
        keys &= ~debouncer->closed;
    return keys;
}

uint32_t debouncer_changes(const struct debouncer *debouncer, const struct key_read *read)
{
    return differences(debouncer, read) & ~debouncer->settling;
}

void debouncer_accept(struct debouncer *debouncer, const struct key_read *read, int64_t press_ns)
{
    uint32_t different = differences(debouncer, read);
    uint32_t settled = 0;

    for (uint32_t rest = different; rest; rest &= rest - 1) {
        uint32_t key = rest & -rest;
        int64_t *settles_at_ns = &debouncer->settles_at_ns[__builtin_ctz(rest)];
        int64_t wait_ns = debouncer->closed & key ? release_ns : press_ns;

        /* From the end of one read to the start of another, so a slow read never shortens it. */
        if (!(debouncer->settling & key))
            *settles_at_ns = read->ended_ns + wait_ns;
        if (wait_ns == 0 || read->began_ns >= *settles_at_ns)
            settled |= key;
    }
    debouncer->settling = different & ~settled;
    debouncer->closed ^= settled;
    debouncer->ignored &= debouncer->closed;
}

void debouncer_deafen(struct debouncer *debouncer, bool only_releases, int64_t until_ns)
{
    debouncer->no_release_until_ns = until_ns;
    if (!only_releases)
        debouncer->no_press_until_ns = until_ns;
}

void debouncer_reset(struct debouncer *debouncer, uint32_t keys, uint32_t held)
{
    debouncer->closed = (debouncer->closed & ~keys) | (held & keys);
    debouncer->ignored = (debouncer->ignored & ~keys) | (held & keys);
    debouncer->settling &= ~keys;
}

uint32_t debouncer_down(const struct debouncer *debouncer)
{
    return debouncer->closed & ~debouncer->ignored;
}
