/*
 * The steps that every transport is made of. After a failed GPIO call they do nothing.
 *
 * An edge happens somewhere inside a GPIO call, so every minimum is counted from the return of one
 * call to the start of the next. A slow host or a stall only ever makes a pulse longer. strobed.c
 * has one exception, for hosts whose calls are slow enough to time the clock by themselves.
 */
#pragma once

#include "bus/bus.h"

/* From a falling clock, or a rising STB, to the chip's output. */
enum { OUTPUT_DELAY_NS = 300 };

/* 10 kOhm with a TM1637 module's 10 nF. It is assumed until the rise is measured. */
enum { TWO_WIRE_RISE_NS = 120000 };

static inline int64_t bus_now(struct bus *bus)
{
    return bus->last_read_ns = timebase_now(bus->timebase);
}

static inline int64_t bus_wait_until(struct bus *bus, int64_t time_ns)
{
    return bus->last_read_ns = bus->timebase->wait_until(bus->timebase, time_ns);
}

/* Does not read the clock if its last reading was late enough. A read can be a system call. */
static inline void bus_wait_if_early(struct bus *bus, int64_t time_ns)
{
    if (bus->last_read_ns < time_ns)
        bus_wait_until(bus, time_ns);
}

/* Returns whether the line had to change. */
bool edges_drive(struct bus *bus, enum pin pin, enum line_state state);

/* The line's level: one sample or, while bus->voting, a vote. After a failure it is high, so that
 * nothing waits for a rise. */
bool edges_sample(struct bus *bus, enum pin pin);

/* The level of a steady line, in spite of noise. Sets bus->undecided if there is too much. */
bool edges_vote(struct bus *bus, enum pin pin);

/*
 *   release call     low sample     high sample
 *   [---------]  ..  [--------]  .. [---------]
 *             |<---->|                             the rise took longer than above_ns
 *   |<--------------------------------------->|    and no longer than within_ns
 */
struct rise_bounds {
    int64_t above_ns;
    int64_t within_ns; /* INT64_MAX while nothing is known */
};

static inline bool rise_is_known(struct rise_bounds bounds)
{
    return bounds.within_ns - bounds.above_ns <= bounds.above_ns / 4;
}

/* Follows a release whose call began at began_ns, and narrows the bounds. Returns whether the line
 * rose within the limit. */
bool edges_await_rise(struct bus *bus, enum pin pin, int64_t began_ns, int64_t limit_ns,
                      struct rise_bounds *bounds);

void edges_adapt_to_rise(struct bus *bus, struct rise_bounds bounds);

/* A transport is one framing: it turns bytes into timed edges, and samples into bits. */
struct transport {
    enum bus_health (*write)(struct bus *bus, const struct transfer *transfer);
    /* Sends the family's read command and samples the wanted bits. The first byte is the lowest. */
    enum bus_health (*read)(struct bus *bus, uint64_t wanted, uint64_t *bits);
    enum bus_health (*measure)(struct bus *bus);
};

extern const struct transport transport_strobed;
extern const struct transport transport_two_wire;
