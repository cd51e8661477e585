/* How late one panel's scans begin, and how far apart they really are. Starts zeroed. */
#pragma once

#include <stdatomic.h>

#include "scan/scanner.h"

/* Eight for each doubling of the microseconds, up to 16 s. */
enum { LATENESS_BUCKETS = 176 };

struct punctuality {
    /* The scan thread writes these, and the main thread reads them. */
    atomic_uint late_counts[LATENESS_BUCKETS];
    atomic_uint late_max_us;
    atomic_uint stretched_period_us; /* 0 while the set period is kept */

    int64_t window_began_ns;
    unsigned window_scans;
    bool window_held_back;
};

/* Notes a scan. held_back: it is late because of our own work or budget, not other programs. */
void punctuality_note(struct punctuality *punctuality, int64_t now_ns, int64_t late_ns,
                      bool held_back, int64_t period_ns);

/* Fills in the lateness and, if it is stretched, the period. For the main thread. */
void punctuality_report(const struct punctuality *punctuality, struct scan_stats *stats);

/* For the 32-bit durations in struct scan_stats. */
static inline uint32_t stats_saturate(int64_t value)
{
    return value < UINT32_MAX ? (uint32_t)value : UINT32_MAX;
}
