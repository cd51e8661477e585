/*
 * The transport of three- and four-wire chips. Bytes go lowest bit first while STB is low.
 *
 *  STB  ‾‾\_________________________ ... _________/‾‾‾‾\__
 *  CLK  ‾‾‾‾‾\____/‾‾‾‾\____/‾‾‾‾\__ ... __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾
 *  DIN        X bit 0   X bit 1   X
 */
#include "edges.h"

enum {
    PERIOD_NS = 1000,
    STROBE_GAP_NS = 1000, /* from the last clock to STB high, and from there to STB low */
    READ_WAIT_NS = 2000,  /* Titan's figure; the other datasheets ask for 1 us */
    SLOW_RISE_NS = 25000, /* more than a long cable on a SoC's own pull-up needs */
    RISE_LIMIT_NS = 200000,
    READ_ATTEMPTS = 8,
    MEASURE_ATTEMPTS = 3,
    SLOW_EDGE_NS = 1000, /* at least twice the shortest pulse that any chip allows */
    SLOW_EDGES_TO_TRUST = 1000,
};

/* It grows with the period, as the pulses do. */
static int64_t strobe_gap_ns(const struct bus *bus)
{
    return later(STROBE_GAP_NS, bus->period_ns / 2);
}

/*
 * On a slow host, a GPIO call and the clock read after it take half a period by themselves. Each
 * call makes its edge at the same point, so the edges are that far apart with no wait, and one read
 * for each edge is enough. Every edge is still timed, and one quick edge brings the waits back.
 *
 * Returns the time from which the next edge is timed.
 */
static int64_t await_edge(struct bus *bus, int64_t earliest_ns)
{
    if (bus->slow_edges < SLOW_EDGES_TO_TRUST)
        bus_wait_until(bus, earliest_ns);
    return bus->last_read_ns;
}

/* Returns the time now. */
static int64_t time_edge(struct bus *bus, int64_t began_ns)
{
    int64_t now_ns = bus_now(bus);
    if (now_ns - began_ns < later(SLOW_EDGE_NS, bus->period_ns / 2))
        bus->slow_edges = 0;
    else if (bus->has_even_calls && bus->slow_edges < SLOW_EDGES_TO_TRUST)
        bus->slow_edges++;
    return now_ns;
}

/* One pulse of CLK, low and then high. DIN changes at the start of it, so the time that CLK is low
 * covers the data's setup time too. */
static void clock_bit(struct bus *bus, enum line_state data)
{
    int64_t began_ns = await_edge(bus, bus->may_fall_at_ns);
    edges_drive(bus, PIN_CLK, LINE_LOW);
    edges_drive(bus, PIN_DIN, data);
    bus->fell_at_ns = time_edge(bus, began_ns);

    began_ns = await_edge(bus, later(bus->may_rise_at_ns, bus->fell_at_ns + bus->pulse_ns));
    edges_drive(bus, PIN_CLK, LINE_HIGH);
    int64_t rose_ns = time_edge(bus, began_ns);

    /* The period counts from the start of the call, so that slow calls do not slow the clock. */
    bus->rose_at_ns = rose_ns;
    bus->call_ns = earlier(bus->call_ns, rose_ns - began_ns);
    bus->may_rise_at_ns = later(began_ns + bus->period_ns, rose_ns + PERIOD_NS);
    bus->may_fall_at_ns = later(began_ns + bus->period_ns / 2, rose_ns + bus->pulse_ns);
    bus->may_fall_at_ns = later(bus->may_fall_at_ns, bus->fell_at_ns + PERIOD_NS);
}

/* A pulse of CLK for a bit that the chip sends. */
static void clock_in(struct bus *bus)
{
    clock_bit(bus, bus->pins.lines[PIN_DIN]->state);
}

static enum line_state state_of_bit(const uint8_t *bytes, unsigned bit)
{
    return bytes[bit / 8] >> bit % 8 & 1 ? LINE_HIGH : LINE_LOW;
}

static void select_and_send(struct bus *bus, const uint8_t *bytes, unsigned length)
{
    /* Both are high already, unless a transfer was cut short. */
    bool raised = edges_drive(bus, PIN_STB, LINE_HIGH);
    if (edges_drive(bus, PIN_CLK, LINE_HIGH) || raised)
        bus->may_begin_at_ns = bus_now(bus) + strobe_gap_ns(bus);

    bus_wait_if_early(bus, bus->may_begin_at_ns);
    edges_drive(bus, PIN_STB, LINE_LOW);
    /* Turning DIO round is another kind of call, so it is done before the clock runs. */
    edges_drive(bus, PIN_DIN, state_of_bit(bytes, 0));
    bus->may_fall_at_ns = bus_now(bus) + bus->pulse_ns;
    bus->may_rise_at_ns = bus->may_fall_at_ns + bus->period_ns / 2;
    bus->call_ns = INT64_MAX;
    bus_wait_until(bus, bus->may_fall_at_ns);
    for (unsigned bit = 0; bit < 8 * length; bit++)
        clock_bit(bus, state_of_bit(bytes, bit));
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
    bus_wait_until(bus, bus->rose_at_ns + READ_WAIT_NS);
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
        for (unsigned bit = 0; bit < 8; bit++)
            clock_in(bus);
        bus_wait_until(bus, bus->fell_at_ns + later(SLOW_RISE_NS, 2 * bus->assumed_rise_ns));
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
        clock_in(bus);
        if (wanted >> bit & 1) {
            bus_wait_if_early(bus, bus->fell_at_ns + bit_settle_ns);
            *bits |= (uint64_t)edges_sample(bus, PIN_DOUT) << bit;
        }
    }
    deselect(bus);
    bus_wait_until(bus, bus->last_read_ns + settle_ns(bus));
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
        bus->assumed_rise_ns = later(bus->assumed_rise_ns, too_short_ns);
    }
    return BUS_NEVER_RISES;
}

const struct transport transport_strobed = {strobed_write, strobed_read, strobed_measure};
