/*
 * Timing the released data line.
 *
 *   release call     low sample     high sample
 *   [---------]  ..  [--------]  .. [---------]
 *             |<---->|                             the rise took longer than this
 *   |<--------------------------------------->|    and no longer than this
 *
 * Slow calls and stalls only move those bounds apart. Only the lower one can raise the time that
 * reads allow and only the upper one can cut it, so neither slows the bus or makes it misread.
 */
#include "bus/bus.h"

#include "edges.h"

enum {
    RISE_LIMIT_NS = 200000, /* ten times that of a long cable on a SoC's own pull-up */
    POLL_STEP_NS = 100,
    TRIES = 3,
};

struct rise_bounds {
    int64_t above_ns;
    int64_t within_ns;
};

/* Follows a release whose call began at began_ns. Returns whether the line rose at all. */
static bool await_rise(struct bus *bus, enum pin pin, int64_t began_ns, struct rise_bounds *bounds)
{
    int64_t released_ns = bus_now(bus);
    int64_t waited_ns = 0;

    while (!edges_sample(bus, pin)) {
        if (waited_ns >= RISE_LIMIT_NS)
            return false;
        bounds->above_ns = time_later(bounds->above_ns, waited_ns);
        int64_t step_ns = time_later(POLL_STEP_NS, waited_ns / 8);
        waited_ns = bus_wait_until(bus, released_ns + waited_ns + step_ns) - released_ns;
    }
    bounds->within_ns = time_earlier(bounds->within_ns, bus_now(bus) - began_ns);
    return true;
}

/* Harmless while every STB is high. */
static bool time_host_release(struct bus *bus, struct rise_bounds *bounds)
{
    edges_drive(bus, PIN_DIN, LINE_LOW);
    int64_t began_ns = bus_wait_until(bus, bus_now(bus) + bus->period_ns / 2);
    edges_drive(bus, PIN_DIN, LINE_RELEASED);
    return await_rise(bus, PIN_DIN, began_ns, bounds);
}

/* A one-way level shifter may drive a separate DOUT, so the host must not. The chip pulls it low
 * for the first 0 of a read and lets go when STB rises. With no 0, nothing is learnt. */
static bool time_chip_release(struct bus *bus, uint8_t read_command, struct rise_bounds *bounds)
{
    struct rise_bounds unused = {0};
    edges_drive(bus, PIN_DOUT, LINE_RELEASED);
    if (!await_rise(bus, PIN_DOUT, 0, &unused))
        return false;

    bool low = false;
    edges_begin_read(bus, read_command);
    for (unsigned bit = 0; bit < 8 && !low; bit++) {
        edges_clock_bit(bus);
        low = !edges_sample(bus, PIN_DOUT);
    }
    int64_t began_ns = edges_deselect(bus);
    return !low || await_rise(bus, PIN_DOUT, began_ns, bounds);
}

/* Tells a short circuit from a missing pull-up. */
static enum bus_health diagnose_low_din(struct bus *bus)
{
    edges_drive(bus, PIN_DIN, LINE_HIGH);
    bus_wait_until(bus, bus_now(bus) + bus->period_ns);
    bool high = edges_sample(bus, PIN_DIN);
    edges_drive(bus, PIN_DIN, LINE_RELEASED);
    if (bus->error)
        return BUS_FAILED;
    return high ? BUS_NEVER_RISES : BUS_SHORTED;
}

static void adapt(struct bus *bus, struct rise_bounds bounds)
{
    if (bounds.within_ns == INT64_MAX)
        return;
    int64_t enough_ns = time_later(bus->assumed_rise_ns, 2 * bounds.above_ns);
    bus->assumed_rise_ns = time_earlier(enough_ns, bounds.within_ns);
    bus->rise_ns = bounds.within_ns;
}

enum bus_health bus_measure(struct bus *bus, uint8_t read_command)
{
    bool by_chip = read_command && bus->pins.lines[PIN_DIN] != bus->pins.lines[PIN_DOUT];
    struct rise_bounds bounds = {.within_ns = INT64_MAX};

    for (unsigned tries = 0; tries < TRIES; tries++) {
        if (by_chip && !time_chip_release(bus, read_command, &bounds))
            return BUS_NEVER_RISES;
        if (!by_chip && !time_host_release(bus, &bounds))
            return diagnose_low_din(bus);
        if (bus->error)
            return BUS_FAILED;
        if (bounds.within_ns - bounds.above_ns <= bounds.above_ns / 4)
            break;
    }
    adapt(bus, bounds);
    return BUS_HEALTHY;
}
