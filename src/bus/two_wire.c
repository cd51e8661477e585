/*
 * The transport of chips with CLK and DIO alone.
 *
 *          start    bit            ACK            stop
 *  CLK  ‾‾‾‾‾‾‾\_______/‾‾‾‾\ ... ________/‾‾‾‾\______/‾‾‾‾‾‾‾
 *  DIO  ‾‾‾\________X________ ... ==== chip ===________________/‾‾
 *              |hold|su|high|
 *
 * The host drives DIO both ways, because many modules have 10 nF on it, which a pull-up takes 120
 * us to charge. It drives it high only when the chip cannot be pulling it low, and waits for the
 * pull-up only where the chip may have let go: in an ACK, and after a 0 that the chip sent.
 *
 * These chips allow any pulse to last. So long waits sleep, and other panels are served in them.
 */
#include "edges.h"

enum {
    RISE_LIMIT_NS = 500000, /* four times that of 10 kOhm and 10 nF */
    SLEEP_MIN_NS = 50000,
    /* A chip that was cut off in the middle of a read lets go of DIO within this many clocks. */
    CLEARING_CLOCKS = 10,
    MEASURE_ATTEMPTS = 3,
    /* A host may read a line as high at 0.4 of the supply, while the chip needs 0.7. A rising line
     * takes 2.4 times as long to get there. */
    RISES_TO_SETTLE = 3,
};

/* With ack = no the rise is not measured, so the slowest module is assumed. */
static int64_t rise_ns(const struct bus *bus)
{
    return bus->no_ack ? TWO_WIRE_RISE_NS : bus->assumed_rise_ns;
}

/* Capacitors slow a driven edge too, so the clock follows the measured rise. */
static int64_t period_ns(const struct bus *bus)
{
    return later(bus->period_ns, rise_ns(bus) / 3);
}

static int64_t settle_ns(const struct bus *bus)
{
    return RISES_TO_SETTLE * rise_ns(bus);
}

static void pause_for(struct bus *bus, int64_t duration_ns)
{
    int64_t now_ns = bus_now(bus);
    int64_t end_ns = now_ns + duration_ns;

    if (bus->on_pause && now_ns >= bus->on_pause_at_ns)
        bus->on_pause_at_ns = bus->on_pause(bus->userdata, bus);
    if (duration_ns >= SLEEP_MIN_NS)
        bus->timebase->sleep_until(bus->timebase, end_ns);
    else
        bus_wait_until(bus, end_ns);
}

/* Sets a line, and waits for so many fifths of a period: 2 to hold, 1 to set up, 2 high. */
static void set_line(struct bus *bus, enum pin pin, enum line_state state, int fifths)
{
    int64_t began_ns = bus_now(bus);
    if (edges_drive(bus, pin, state) && pin == PIN_CLK)
        bus->call_ns = earlier(bus->call_ns, bus_now(bus) - began_ns);
    pause_for(bus, period_ns(bus) * fifths / 5);
}

static void clock_out(struct bus *bus, enum line_state data)
{
    set_line(bus, PIN_CLK, LINE_LOW, 2);
    set_line(bus, PIN_DIN, data, 1);
    if (data == LINE_RELEASED)
        pause_for(bus, settle_ns(bus));
    set_line(bus, PIN_CLK, LINE_HIGH, 2);
}

/* A stop, with DIO released and not driven. Returns whether the line rose. */
static bool time_stop(struct bus *bus, struct rise_bounds *bounds)
{
    clock_out(bus, LINE_LOW);
    int64_t began_ns = bus_now(bus);
    edges_drive(bus, PIN_DIN, LINE_RELEASED);
    bool rose = edges_await_rise(bus, PIN_DIN, began_ns, RISE_LIMIT_NS, bounds);
    if (rose)
        pause_for(bus, (RISES_TO_SETTLE - 1) * earlier(bounds->within_ns, RISE_LIMIT_NS));
    return rose;
}

/* A chip that never drives DIO needs no pull-up, so only a short circuit matters. */
static enum bus_health check_driven_high(struct bus *bus)
{
    bus->assumed_rise_ns = 0;
    set_line(bus, PIN_DIN, LINE_HIGH, 5);
    if (edges_sample(bus, PIN_DIN))
        return BUS_HEALTHY;
    edges_drive(bus, PIN_DIN, LINE_RELEASED);
    return BUS_SHORTED;
}

static bool is_idle(const struct bus *bus)
{
    return bus->pins.lines[PIN_DIN]->state == LINE_HIGH &&
           bus->pins.lines[PIN_CLK]->state == LINE_HIGH;
}

/* With ack = no, nothing shows whether the chip has let go of DIO. So it gets every clock that it
 * could need, each with a stop, before DIO is driven high. */
static enum bus_health make_idle_without_reading(struct bus *bus)
{
    for (unsigned clocks = 0; clocks < CLEARING_CLOCKS && !is_idle(bus); clocks++) {
        clock_out(bus, LINE_LOW);
        edges_drive(bus, PIN_DIN, LINE_RELEASED);
        pause_for(bus, settle_ns(bus));
    }
    set_line(bus, PIN_DIN, LINE_HIGH, 2);
    return BUS_HEALTHY;
}

/* Also ends any transfer that a crash or a fault left open. If the bus is then idle, DIO is driven
 * high; that is how begin knows. */
static enum bus_health two_wire_measure(struct bus *bus)
{
    struct rise_bounds bounds = {.within_ns = INT64_MAX};

    bus->on_pause_at_ns = 0;
    if (bus->no_ack)
        return make_idle_without_reading(bus);
    for (unsigned clocks = 1; !time_stop(bus, &bounds); clocks++) {
        if (!bus->setup.chip->family->acknowledges)
            return check_driven_high(bus);
        if (clocks == CLEARING_CLOCKS)
            return BUS_NEVER_RISES;
        bounds.above_ns = 0; /* the chip was holding it, which says nothing of the rise */
    }
    for (unsigned attempt = 1; attempt < MEASURE_ATTEMPTS && !rise_is_known(bounds); attempt++)
        if (!time_stop(bus, &bounds))
            return BUS_NEVER_RISES;

    edges_adapt_to_rise(bus, bounds);
    set_line(bus, PIN_DIN, LINE_HIGH, 2);
    return BUS_HEALTHY;
}

static enum bus_health begin(struct bus *bus)
{
    enum bus_health health = is_idle(bus) ? BUS_HEALTHY : two_wire_measure(bus);

    bus->on_pause_at_ns = 0;
    bus->call_ns = INT64_MAX;
    if (health == BUS_HEALTHY)
        set_line(bus, PIN_DIN, LINE_LOW, 2);
    return health;
}

/* After a missing ACK the chip may be out of step, and so pulling DIO low at any moment. */
static enum bus_health end(struct bus *bus, bool acknowledged)
{
    clock_out(bus, LINE_LOW);
    set_line(bus, PIN_DIN, acknowledged ? LINE_HIGH : LINE_RELEASED, 2);
    return acknowledged ? BUS_HEALTHY : BUS_NO_ANSWER;
}

static bool receive_ack(struct bus *bus)
{
    /* The chip pulls from the falling clock, so a high line is let go before that. A low one is let
     * go after it, or its rise would be a stop, and must then be given time to rise. */
    bool was_high = bus->pins.lines[PIN_DIN]->state != LINE_LOW;
    if (was_high)
        edges_drive(bus, PIN_DIN, LINE_RELEASED);
    if (bus->no_ack) {
        clock_out(bus, LINE_LOW); /* which agrees with a chip that does acknowledge */
        return true;
    }
    set_line(bus, PIN_CLK, LINE_LOW, 2);
    set_line(bus, PIN_DIN, LINE_RELEASED, 1);
    if (!was_high)
        pause_for(bus, settle_ns(bus));
    bool acknowledged = !edges_sample(bus, PIN_DIN) || !edges_vote(bus, PIN_DIN);

    /* Some chips let go at the rising clock, which would look like a stop. */
    set_line(bus, PIN_DIN, LINE_LOW, acknowledged ? 0 : 1);
    set_line(bus, PIN_CLK, LINE_HIGH, 2);
    return acknowledged;
}

static unsigned bit_number(const struct bus *bus, unsigned place)
{
    return bus->setup.chip->family->highest_bit_first ? 7 - place : place;
}

/* A 1 is sent as the given state: driven high, or released. Returns false if the ACK is missing. */
static bool send_byte(struct bus *bus, uint8_t byte, enum line_state one)
{
    for (unsigned place = 0; place < 8; place++)
        clock_out(bus, byte >> bit_number(bus, place) & 1 ? one : LINE_LOW);
    return !bus->setup.chip->family->acknowledges || receive_ack(bus);
}

static enum bus_health two_wire_write(struct bus *bus, const struct transfer *transfer)
{
    enum bus_health health = begin(bus);
    if (health != BUS_HEALTHY)
        return health;

    /* The write is finished without an ACK too, but DIO is no longer driven high: see end. */
    bool acknowledged = true;
    for (unsigned i = 0; i < transfer->length; i++)
        acknowledged &=
            send_byte(bus, transfer->bytes[i], acknowledged ? LINE_HIGH : LINE_RELEASED);
    return end(bus, acknowledged);
}

/* Eight bits, and a ninth clock whose level differs between chips. */
static uint8_t receive_byte(struct bus *bus)
{
    unsigned byte = 0;
    bool high = false;

    for (unsigned place = 0; place < 9; place++) {
        set_line(bus, PIN_CLK, LINE_LOW, 2);
        set_line(bus, PIN_DIN, LINE_RELEASED, 1);
        /* A line that was low may be rising. If it got there after CLK, that would be a stop. */
        if (!high)
            pause_for(bus, settle_ns(bus));
        set_line(bus, PIN_CLK, LINE_HIGH, 2);
        if (place < 8) {
            high = edges_sample(bus, PIN_DIN);
            byte |= (unsigned)high << bit_number(bus, place);
        }
    }
    return (uint8_t)byte;
}

static enum bus_health two_wire_read(struct bus *bus, uint64_t wanted, uint64_t *bits)
{
    const struct chip_family *family = bus->setup.chip->family;
    enum bus_health health = begin(bus);
    if (health != BUS_HEALTHY)
        return health;

    /* A chip whose ACK cannot be read still sends its byte, and holds DIO until it has. */
    bool acknowledged = send_byte(bus, family->read_command, LINE_HIGH);
    *bits = receive_byte(bus) & wanted;
    health = end(bus, acknowledged);
    if (health == BUS_HEALTHY && family->probe_after_read)
        health = two_wire_write(bus, &family->probe);
    return health;
}

const struct transport transport_two_wire = {two_wire_write, two_wire_read, two_wire_measure};
