/*
 * One chip on its lines: frames go in, and keys come out. Commands, bits and timing stay behind
 * this interface. For the thread that drives the pins; nothing here allocates.
 */
#pragma once

#include "bus/pins.h"
#include "bus/timebase.h"
#include "chip/family.h"

/* No function here returns the first or the last. They are for whoever keeps track of a bus. */
enum bus_health {
    BUS_UNKNOWN,
    BUS_HEALTHY,
    BUS_NO_ANSWER,   /* nothing in this exchange shows that a chip is there */
    BUS_NEVER_RISES, /* the released data line stays low */
    BUS_SHORTED,     /* it stays low even when driven high */
    BUS_NOISY,       /* samples of one level disagreed too much to tell it */
    BUS_FAILED,      /* a GPIO call failed */
    BUS_NO_PINS,
};

/* Starts zeroed. Others may read the first group of fields. */
struct bus {
    struct chip_setup setup;
    struct timebase *timebase;
    struct pins pins;
    int error;       /* of the first GPIO call that failed; no call is made after it */
    uint64_t calls;  /* into the kernel */
    int64_t call_ns; /* the quickest in the last transfer */
    int64_t rise_ns; /* as last measured: an upper bound, which includes the calls */

    bool no_ack; /* the owner may set it on two wires: then nothing is read from the chip */

    /* The owner may set these two. A two-wire transfer calls on_pause as it begins, and again once
     * the time that this returns has come. It may drive any line but this bus's own. */
    int64_t (*on_pause)(void *userdata, const struct bus *bus);
    void *userdata;

    int64_t on_pause_at_ns;
    struct transfer probe;
    bool voting;    /* every sample is a vote */
    bool undecided; /* a vote was, since voting began */
    int64_t period_ns;
    int64_t pulse_ns; /* the least time that CLK is low, or high, on a chip with STB */
    int64_t assumed_rise_ns;
    int64_t last_read_ns;    /* what the clock said when it was last read */
    bool has_even_calls;     /* each call on CLK or DIN makes its edge at the same point */
    unsigned slow_edges;     /* how many edges of CLK in a row took long enough without a wait */
    uint32_t wanted_keys;    /* of the last read */
    uint64_t wanted_bits;    /* the bits that hold those keys */
    int64_t may_begin_at_ns; /* the next transfer; from here on, for chips with STB */
    int64_t may_fall_at_ns;  /* this and the rest are of CLK */
    int64_t may_rise_at_ns;
    int64_t fell_at_ns;
    int64_t rose_at_ns;
};

/* Call this first, and again whenever the settings change. The chip must stay the same. */
void bus_configure(struct bus *bus, struct chip_setup setup, unsigned clock_khz);

/* Starts, or starts again, on open pins, which must outlast the bus's use. Makes no GPIO call. */
void bus_attach(struct bus *bus, struct timebase *timebase, const struct pins *pins);

/* Unless this is BUS_HEALTHY, the chip's state is unknown. A missing ACK does not end the write. */
MUST_CHECK enum bus_health bus_write(struct bus *bus, struct frame_update update);

/* Reads which of the wanted keys are down; the chip must have keys. Fewer keys take fewer GPIO
 * calls. Unless this is BUS_HEALTHY, *down is all of them. If they really are all held, that can
 * look like a missing chip, and a read of CHIP_ALL_KEYS tells the two apart. */
MUST_CHECK enum bus_health bus_read_keys(struct bus *bus, uint32_t wanted, uint32_t *down);

/* The same, but noise cannot change the answer: each bit is sampled 16 times or more. *down also
 * has the other keys that these bits show to be down. */
MUST_CHECK enum bus_health bus_confirm_keys(struct bus *bus, uint32_t wanted, uint32_t *down);

/* Asks whether the chip is there. One that has no way to answer counts as healthy. */
MUST_CHECK enum bus_health bus_probe(struct bus *bus);

/* Times the data line's rise, and suits later reads to it. */
MUST_CHECK enum bus_health bus_measure(struct bus *bus);
