/*
 * The transport of three- and four-wire chips. Bytes go lowest bit first while STB is low.
 *
 *  STB  ‾‾\_________________________ ... _________/‾‾‾‾\__
 *  CLK  ‾‾‾‾‾\____/‾‾‾‾\____/‾‾‾‾\__ ... __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾
 *  DIN        X bit 0   X bit 1   X
 */
#include "edges.h"
#include "transport.h"

enum {
    PULSE_NS = 400,
    SLOW_PULSE_NS = 500,
    PERIOD_NS = 1000,
    SETUP_NS = 100,
    STROBE_GAP_NS = 1000, /* from the last clock to STB high, and from there to STB low */
    READ_WAIT_NS = 2000,  /* Titan's figure; the other datasheets ask for 1 us */
    SLOW_RISE_NS = 25000, /* more than a long cable on a SoC's own pull-up needs */
    RISE_LIMIT_NS = 200000,
    READ_ATTEMPTS = 8,
    MEASURE_ATTEMPTS = 3,
};

/* The minimums grow with the period, because a slow clock is chosen for long cables. */
static int64_t pulse_ns(const struct bus *bus)
{
    bool slow = bus->setup.chip->quirks & QUIRK_SLOW_PULSES;
    return time_later(slow ? SLOW_PULSE_NS : PULSE_NS, bus->period_ns / 4);
}

static int64_t strobe_gap_ns(const struct bus *bus)
{
    return time_later(STROBE_GAP_NS, bus->period_ns / 2);
}

static void lower_clock(struct bus *bus)
{
    bus_wait_until(bus, bus->may_fall_at_ns);
    edges_drive(bus, PIN_CLK, LINE_LOW);
    bus->fell_at_ns = bus_now(bus);
    bus->may_rise_at_ns = time_later(bus->may_rise_at_ns, bus->fell_at_ns + pulse_ns(bus));
}

/* The period counts from the start of the call, so that slow calls do not slow the clock. */
static void raise_clock(struct bus *bus)
{
    int64_t began_ns = bus_wait_until(bus, bus->may_rise_at_ns);
    edges_drive(bus, PIN_CLK, LINE_HIGH);
    int64_t rose_ns = bus_now(bus);

    bus->rose_at_ns = rose_ns;
    bus->call_ns = time_earlier(bus->call_ns, rose_ns - began_ns);
    bus->may_rise_at_ns = time_later(began_ns + bus->period_ns, rose_ns + PERIOD_NS);
    bus->may_fall_at_ns = time_later(began_ns + bus->period_ns / 2, rose_ns + pulse_ns(bus));
    bus->may_fall_at_ns = time_later(bus->may_fall_at_ns, bus->fell_at_ns + PERIOD_NS);
}

static void begin_clock(struct bus *bus)
{
    bus->may_fall_at_ns = bus_now(bus) + pulse_ns(bus);
    bus->may_rise_at_ns = bus->may_fall_at_ns + bus->period_ns / 2;
    bus->call_ns = INT64_MAX;
}

static void send_bit(struct bus *bus, bool bit)
{
    lower_clock(bus);
    if (edges_drive(bus, PIN_DIN, bit ? LINE_HIGH : LINE_LOW)) {
        int64_t setup_ns = time_later(SETUP_NS, bus->period_ns / 8);
        bus->may_rise_at_ns = time_later(bus->may_rise_at_ns, bus_now(bus) + setup_ns);
    }
    raise_clock(bus);
}

static void select_and_send(struct bus *bus, const uint8_t *bytes, unsigned length)
{
    /* Both are high already, unless a transfer was cut short. */
    bool raised = edges_drive(bus, PIN_STB, LINE_HIGH);
    if (edges_drive(bus, PIN_CLK, LINE_HIGH) || raised)
        bus->may_begin_at_ns = bus_now(bus) + strobe_gap_ns(bus);

    bus_wait_until(bus, bus->may_begin_at_ns);
    edges_drive(bus, PIN_STB, LINE_LOW);
    begin_clock(bus);
    for (unsigned bit = 0; bit < 8 * length; bit++)
        send_bit(bus, bytes[bit / 8] >> bit % 8 & 1);
}

/* Returns the time at which the call that raised STB began. */
static int64_t deselect(struct bus *bus)
{
    int64_t began_ns = bus_wait_until(bus, bus->rose_at_ns + strobe_gap_ns(bus));
    edges_drive(bus, PIN_STB, LINE_HIGH);
    bus->may_begin_at_ns = bus_now(bus) + strobe_gap_ns(bus);
    return began_ns;
}

static enum bus_health strobed_write(struct bus *bus, const struct transfer *transfer)
{
    select_and_send(bus, transfer->bytes, transfer->length);
    deselect(bus);
    return BUS_HEALTHY;
}

/* The chip then sends a bit from each falling clock to the next. */
static void begin_read(struct bus *bus)
{
    select_and_send(bus, &bus->setup.chip->family->read_command, 1);

    /* A separate DOUT needs releasing too, if it is also another panel's DIO. */
    bus_wait_until(bus, bus->may_fall_at_ns);
    edges_drive(bus, PIN_DOUT, LINE_RELEASED);
    bus->may_fall_at_ns = time_later(bus->may_fall_at_ns, bus->rose_at_ns + READ_WAIT_NS);
}

/* Every STB is high, so no chip takes notice. */
static bool time_host_release(struct bus *bus, struct rise_bounds *bounds)
{
    edges_drive(bus, PIN_DIN, LINE_LOW);
    int64_t began_ns = bus_wait_until(bus, bus_now(bus) + bus->period_ns / 2);
    edges_drive(bus, PIN_DIN, LINE_RELEASED);
    return edges_await_rise(bus, PIN_DIN, began_ns, RISE_LIMIT_NS, bounds);
}

/* The host must not drive a separate DOUT, as a one-way level shifter may be driving it. So the
 * chip is read until a byte ends in a 0, which lasts until STB rises. With none, nothing is learnt.
 */
static bool time_chip_release(struct bus *bus, struct rise_bounds *bounds)
{
    struct rise_bounds unused = {0};
    edges_drive(bus, PIN_DOUT, LINE_RELEASED);
    if (!edges_await_rise(bus, PIN_DOUT, 0, RISE_LIMIT_NS, &unused))
        return false;

    bool low = false;
    begin_read(bus);
    for (uint64_t rest = bus->setup.chip->keypad.key_bits; rest && !low; rest >>= 8) {
        for (unsigned bit = 0; bit < 8; bit++) {
            lower_clock(bus);
            raise_clock(bus);
        }
        bus_wait_until(bus, bus->fell_at_ns + time_later(SLOW_RISE_NS, 2 * bus->assumed_rise_ns));
        low = !edges_sample(bus, PIN_DOUT);
    }
    int64_t began_ns = deselect(bus);
    return !low || edges_await_rise(bus, PIN_DOUT, began_ns, RISE_LIMIT_NS, bounds);
}

/* Tells a short circuit from a missing pull-up. */
static enum bus_health diagnose_low_din(struct bus *bus)
{
    edges_drive(bus, PIN_DIN, LINE_HIGH);
    bus_wait_until(bus, bus_now(bus) + bus->period_ns);
    bool high = edges_sample(bus, PIN_DIN);
    edges_drive(bus, PIN_DIN, LINE_RELEASED);
    if (!high)
        return BUS_SHORTED;
    /* A chip that is never read needs no pull-up. */
    return bus->setup.chip->keypad.layout ? BUS_NEVER_RISES : BUS_HEALTHY;
}

static enum bus_health strobed_measure(struct bus *bus)
{
    bool has_dout = bus->pins.lines[PIN_DIN] != bus->pins.lines[PIN_DOUT];
    struct rise_bounds bounds = {.within_ns = INT64_MAX};

    for (unsigned attempt = 0; attempt < MEASURE_ATTEMPTS && !bus->error; attempt++) {
        if (has_dout && !time_chip_release(bus, &bounds))
            return BUS_NEVER_RISES;
        if (!has_dout && !time_host_release(bus, &bounds))
            return diagnose_low_din(bus);
        if (rise_is_known(bounds))
            break;
    }
    edges_adapt_to_rise(bus, bounds);
    return BUS_HEALTHY;
}

/* From telling the chip to let go of the line until that should read high. */
static int64_t settle_ns(const struct bus *bus)
{
    return OUTPUT_DELAY_NS + bus->assumed_rise_ns * 5 / 4;
}

/* A read that is too quick for the line sees no keys and no error. So each read ends by checking
 * that the line comes back high in time, and returns whether it did. */
static bool read_once(struct bus *bus, uint64_t wanted, uint64_t *bits)
{
    /* Bits get longer than that check, so a slowing line fails it before it spoils a bit. */
    int64_t bit_settle_ns = settle_ns(bus) + OUTPUT_DELAY_NS + bus->assumed_rise_ns / 8;

    *bits = 0;
    begin_read(bus);
    /* To the end of a byte: no driver that has met a real chip stops inside one. */
    for (unsigned bit = 0; bit % 8 || (bit < 64 && wanted >> bit); bit++) {
        lower_clock(bus);
        raise_clock(bus);
        if (wanted >> bit & 1) {
            bus_wait_until(bus, bus->fell_at_ns + bit_settle_ns);
            *bits |= (uint64_t)edges_sample(bus, PIN_DOUT) << bit;
        }
    }
    deselect(bus);
    bus_wait_until(bus, bus_now(bus) + settle_ns(bus));
    return edges_sample(bus, PIN_DOUT);
}

static enum bus_health strobed_read(struct bus *bus, uint64_t wanted, uint64_t *bits)
{
    for (unsigned attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
        if (read_once(bus, wanted, bits))
            return BUS_HEALTHY;

        int64_t too_short_ns = settle_ns(bus);
        enum bus_health health = strobed_measure(bus);
        if (health != BUS_HEALTHY)
            return health;
        bus->assumed_rise_ns = time_later(bus->assumed_rise_ns, too_short_ns);
    }
    return BUS_NEVER_RISES;
}

const struct transport transport_strobed = {strobed_write, strobed_read, strobed_measure};
