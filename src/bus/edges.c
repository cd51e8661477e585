/*
 *  STB  ‾‾\_________________________ ... _________/‾‾‾‾\__
 *  CLK  ‾‾‾‾‾\____/‾‾‾‾\____/‾‾‾‾\__ ... __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾
 *  DIN        X bit 0   X bit 1   X
 *
 * Rising edges begin a period apart, so the calls' own time is not added to the set clock. Below
 * 1 MHz the minimums grow with the period, for the long cables that a slow clock is chosen for.
 */
#include "edges.h"

enum {
    PULSE_NS = 400,
    PERIOD_NS = 1000,
    SETUP_NS = 100,
    STROBE_GAP_NS = 1000, /* from the last clock to STB high, and from there to STB low */
    READ_WAIT_NS = 2000,  /* Titan's figure; the other datasheets ask for 1 us */
};

static int64_t pulse_ns(const struct bus *bus)
{
    return time_later(PULSE_NS, bus->period_ns / 4);
}

static int64_t setup_ns(const struct bus *bus)
{
    return time_later(SETUP_NS, bus->period_ns / 8);
}

static int64_t strobe_gap_ns(const struct bus *bus)
{
    return time_later(STROBE_GAP_NS, bus->period_ns / 2);
}

static int change_line(struct bus *bus, struct line *line, enum line_state state)
{
    bool turns = line->role == LINE_DATA && (state == LINE_RELEASED || line->state > LINE_HIGH);
    int status = turns ? line->ops->turn(line, state) : line->ops->set(line, state == LINE_HIGH);
    bus->calls += turns ? line->ops->calls_per_turn : 1;

    /* A read cannot overtake a write, so the edge has happened once the read returns. */
    if (status >= 0 && line->posted_writes) {
        status = line->ops->get(line);
        bus->calls++;
    }
    line->state = status < 0 ? LINE_UNKNOWN : state;
    return status;
}

static void give_up(struct bus *bus, int error)
{
    bus->error = error;
    /* A chip that stayed selected would obey what is meant for its neighbours. */
    change_line(bus, bus->pins.lines[PIN_STB], LINE_HIGH);
}

bool edges_drive(struct bus *bus, enum pin pin, enum line_state state)
{
    struct line *line = bus->pins.lines[pin];
    if (line->state == state || bus->error)
        return false;

    int status = change_line(bus, line, state);
    if (status < 0)
        give_up(bus, status);
    return true;
}

bool edges_sample(struct bus *bus, enum pin pin)
{
    struct line *line = bus->pins.lines[pin];
    if (bus->error)
        return true;

    int level = line->ops->get(line);
    bus->calls++;
    if (level < 0)
        give_up(bus, level);
    return level != 0;
}

static void lower_clock(struct bus *bus)
{
    bus_wait_until(bus, bus->may_fall_at_ns);
    edges_drive(bus, PIN_CLK, LINE_LOW);
    bus->fell_at_ns = bus_now(bus);
    bus->may_rise_at_ns = time_later(bus->may_rise_at_ns, bus->fell_at_ns + pulse_ns(bus));
}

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

void edges_clock_bit(struct bus *bus)
{
    lower_clock(bus);
    raise_clock(bus);
}

void edges_select(struct bus *bus)
{
    /* Both are high already, unless a transfer was cut short. */
    bool raised = edges_drive(bus, PIN_STB, LINE_HIGH);
    if (edges_drive(bus, PIN_CLK, LINE_HIGH) || raised)
        bus->may_select_at_ns = bus_now(bus) + strobe_gap_ns(bus);

    bus_wait_until(bus, bus->may_select_at_ns);
    edges_drive(bus, PIN_STB, LINE_LOW);
    bus->may_fall_at_ns = bus_now(bus) + pulse_ns(bus);
    bus->may_rise_at_ns = bus->may_fall_at_ns + bus->period_ns / 2;
    bus->call_ns = INT64_MAX;
}

void edges_send_byte(struct bus *bus, uint8_t byte)
{
    for (unsigned bit = 0; bit < 8; bit++) {
        lower_clock(bus);
        if (edges_drive(bus, PIN_DIN, byte >> bit & 1 ? LINE_HIGH : LINE_LOW))
            bus->may_rise_at_ns = time_later(bus->may_rise_at_ns, bus_now(bus) + setup_ns(bus));
        raise_clock(bus);
    }
}

void edges_begin_read(struct bus *bus, uint8_t command)
{
    edges_select(bus);
    edges_send_byte(bus, command);

    /* Also on four wires: this DOUT may be another panel's DIO. */
    bus_wait_until(bus, bus->may_fall_at_ns);
    edges_drive(bus, PIN_DOUT, LINE_RELEASED);
    bus->may_fall_at_ns = time_later(bus->may_fall_at_ns, bus->rose_at_ns + READ_WAIT_NS);
}

int64_t edges_deselect(struct bus *bus)
{
    int64_t began_ns = bus_wait_until(bus, bus->rose_at_ns + strobe_gap_ns(bus));
    edges_drive(bus, PIN_STB, LINE_HIGH);
    bus->may_select_at_ns = bus_now(bus) + strobe_gap_ns(bus);
    return began_ns;
}
