/*
 * Looks after one chip: keeps it showing the wanted frame, reads its keys, and judges whether it
 * is there. It knows nothing of threads, commands or framing.
 */
#pragma once

#include "bus/bus.h"
#include "debounce.h"
#include "scan/scanner.h"

#define TIME_NEVER INT64_MAX

/* Starts zeroed. Its owner may read the first group of fields. */
struct driver {
    enum bus_health condition;
    int64_t scan_period_ns;
    int64_t scan_due_ns;
    int64_t refresh_due_ns;
    struct frame written;
    struct bus bus;
    struct debouncer debouncer; /* its keys count only while the condition is BUS_HEALTHY */
    struct scan_stats stats;    /* the counts of scans, reads and frames, and their durations */

    uint32_t watched_keys;
    int64_t min_press_ns;
    int64_t noisy_until_ns;
    struct frame wanted;
    bool has_frame;
    bool shows_written;           /* as far as is known */
    enum bus_health last_finding; /* what the last scan found; several in a row change condition */
    unsigned run_length;          /* of equal findings */
    int64_t run_began_ns;         /* since when findings have been all good or all bad */
    int64_t measure_due_ns;
};

/* Also for a running driver, with the same chip. */
void driver_configure(struct driver *driver, const struct scan_panel *panel);

/* Starts, or starts again, on open pins. They are in use until bus.error is set. */
void driver_attach(struct driver *driver, struct timebase *timebase, const struct pins *pins);

/* Reads the keys or, with none to watch, only checks for the chip. */
void driver_scan(struct driver *driver, int64_t began_ns);

void driver_want(struct driver *driver, const struct frame *frame);

/* Sends what has changed or, if a refresh is due, everything. */
void driver_write(struct driver *driver);

/* Clears the display, unless nothing was ever written to it. */
void driver_blank(struct driver *driver);
