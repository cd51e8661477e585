/*
 * Bytes to timed edges, for one chip. For the thread that drives the pins; nothing here allocates.
 *
 * An edge happens somewhere inside a GPIO call, so every minimum is counted from the return of one
 * call to the start of the next. A slow host or a stall only ever makes a pulse longer.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "bus/pins.h"
#include "bus/timebase.h"

enum bus_health {
    BUS_HEALTHY,
    BUS_NEVER_RISES, /* the released data line stays low; writing still works */
    BUS_SHORTED,     /* it stays low even when driven high */
    BUS_FAILED,      /* a GPIO call failed */
};

/* Others may read the first four fields; the rest is private. */
struct bus {
    int error;       /* of the first GPIO call that failed; no call is made after it */
    uint64_t calls;  /* into the kernel */
    int64_t call_ns; /* the quickest in the last transfer */
    int64_t rise_ns; /* as last measured: an upper bound, which includes the calls */

    struct timebase *timebase;
    struct pins pins;
    int64_t period_ns;
    int64_t assumed_rise_ns;
    int64_t may_select_at_ns;
    int64_t may_fall_at_ns;
    int64_t may_rise_at_ns;
    int64_t fell_at_ns;
    int64_t rose_at_ns;
};

/* Starts afresh on open pins, which must outlast the bus's use. Makes no GPIO call. */
void bus_init(struct bus *bus, struct timebase *timebase, const struct pins *pins,
              unsigned clock_khz);

void bus_set_clock(struct bus *bus, unsigned clock_khz);

/* Sends the bytes under one STB pulse. */
void bus_write(struct bus *bus, const uint8_t *bytes, size_t length);

/* Sends a read command, clocks as far as the highest wanted bit, and samples the wanted bits only.
 * Bit n is the nth on the wire. If the data line proves to have slowed, adapts and reads again. */
enum bus_health bus_read(struct bus *bus, uint8_t command, uint64_t wanted, uint64_t *bits);

/* Times the data line's rise, and suits later reads to it. A separate DOUT is never driven by the
 * host, so there the chip is sent read_command to pull it low; with 0 for none, DIN is timed. */
enum bus_health bus_measure(struct bus *bus, uint8_t read_command);
