#include "debounce.h"

#include "base/clock.h"

/* Longer than 10 ms of bounce plus the 8 ms for which a chip repeats what it last saw. Shorter
 * than two scans at the default period, so that a 30 ms tap is still seen. */
static const int64_t deaf_ns = 19 * NS_PER_MS;

uint32_t debouncer_changes(const struct debouncer *debouncer, uint32_t read, int64_t began_ns)
{
    uint32_t changes = read ^ debouncer->closed;
    for (uint32_t rest = changes; rest; rest &= rest - 1)
        if (began_ns < debouncer->deaf_until_ns[__builtin_ctz(rest)])
            changes &= ~(rest & -rest);
    return changes;
}

void debouncer_accept(struct debouncer *debouncer, uint32_t read, uint32_t changes,
                      int64_t ended_ns)
{
    for (uint32_t rest = changes; rest; rest &= rest - 1)
        debouncer->deaf_until_ns[__builtin_ctz(rest)] = ended_ns + deaf_ns;
    debouncer->closed ^= changes;
    /* An ignored key must be up in this read too: closed lags behind during the deaf time. */
    debouncer->ignored &= debouncer->closed | read;
}

void debouncer_deafen(struct debouncer *debouncer, bool only_releases, int64_t until_ns)
{
    uint32_t keys = only_releases ? debouncer->closed : UINT32_MAX;
    for (unsigned key = 0; key < CHIP_KEYS_MAX; key++)
        if (keys >> key & 1 && debouncer->deaf_until_ns[key] < until_ns)
            debouncer->deaf_until_ns[key] = until_ns;
}

void debouncer_ignore(struct debouncer *debouncer, uint32_t keys)
{
    debouncer->ignored |= keys;
}

uint32_t debouncer_down(const struct debouncer *debouncer)
{
    return debouncer->closed & ~debouncer->ignored;
}
