#include "punctuality.h"

#include "base/clock.h"

enum { STEP_BITS = 3, STEPS = 1 << STEP_BITS };

static const int64_t window_ns = 500 * NS_PER_MS;

static unsigned bucket_of(uint32_t late_us)
{
    if (late_us < STEPS)
        return late_us;
    unsigned shift = 31U - (unsigned)__builtin_clz(late_us) - STEP_BITS;
    unsigned bucket = shift * STEPS + (late_us >> shift);
    return bucket < LATENESS_BUCKETS ? bucket : LATENESS_BUCKETS - 1;
}

static uint32_t top_of_bucket_us(unsigned bucket)
{
    if (bucket < STEPS)
        return bucket;
    return ((bucket % STEPS + STEPS + 1) << (bucket / STEPS - 1)) - 1;
}

static void note_lateness(struct punctuality *punctuality, uint32_t late_us)
{
    if (late_us > atomic_load(&punctuality->late_max_us))
        atomic_store(&punctuality->late_max_us, late_us);

    /* A count could fill up after some months. Halving them all keeps the percentiles. */
    if (atomic_fetch_add(&punctuality->late_counts[bucket_of(late_us)], 1) == UINT_MAX - 1)
        for (unsigned i = 0; i < LATENESS_BUCKETS; i++)
            atomic_store(&punctuality->late_counts[i],
                         atomic_load(&punctuality->late_counts[i]) / 2);
}

void punctuality_note(struct punctuality *punctuality, int64_t now_ns, int64_t late_ns,
                      bool held_back, int64_t period_ns)
{
    note_lateness(punctuality, stats_saturate(late_ns / NS_PER_US));

    punctuality->window_held_back |= held_back;
    if (punctuality->window_scans > 0) {
        int64_t elapsed_ns = now_ns - punctuality->window_began_ns;
        if (elapsed_ns < window_ns) {
            punctuality->window_scans++;
            return;
        }
        int64_t mean_ns = elapsed_ns / punctuality->window_scans;
        bool stretched = punctuality->window_held_back && mean_ns > period_ns + period_ns / 20;
        atomic_store(&punctuality->stretched_period_us,
                     stretched ? stats_saturate(mean_ns / NS_PER_US) : 0);
    }
    punctuality->window_began_ns = now_ns;
    punctuality->window_scans = 1;
    punctuality->window_held_back = false;
}

static uint32_t percentile_us(const unsigned *counts, unsigned percent, uint32_t max_us)
{
    uint64_t total = 0;
    for (unsigned i = 0; i < LATENESS_BUCKETS; i++)
        total += counts[i];

    unsigned bucket = 0;
    for (uint64_t seen = counts[0]; seen * 100 < total * percent;)
        seen += counts[++bucket];
    return top_of_bucket_us(bucket) < max_us ? top_of_bucket_us(bucket) : max_us;
}

void punctuality_report(const struct punctuality *punctuality, struct scan_stats *stats)
{
    unsigned counts[LATENESS_BUCKETS];
    for (unsigned i = 0; i < LATENESS_BUCKETS; i++)
        counts[i] = atomic_load(&punctuality->late_counts[i]);

    stats->late_max_us = atomic_load(&punctuality->late_max_us);
    stats->late_median_us = percentile_us(counts, 50, stats->late_max_us);
    stats->late_p99_us = percentile_us(counts, 99, stats->late_max_us);

    uint32_t stretched_us = atomic_load(&punctuality->stretched_period_us);
    stats->stretched = stretched_us != 0;
    if (stats->stretched)
        stats->period_us = stretched_us;
}
