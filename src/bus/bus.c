/* Joins a chip's family and key layout to the transport for its framing. */
#include "edges.h"

enum {
    PULSE_NS = 400,
    SLOW_PULSE_NS = 500,
    STROBED_RISE_NS = 1200, /* until it is measured: 10 kOhm with the datasheets' 100 pF */
};

static const struct transport *transport_of(const struct bus *bus)
{
    return chip_is_two_wire(bus->setup.chip) ? &transport_two_wire : &transport_strobed;
}

void bus_configure(struct bus *bus, struct chip_setup setup, unsigned clock_khz)
{
    if (!bus->setup.chip)
        bus->probe = setup.chip->family->probe;
    bus->setup = setup;
    bus->period_ns = later(NS_PER_US, (NS_PER_MS + clock_khz - 1) / clock_khz);
    /* The minimum grows with the period, because a slow clock is chosen for long cables. */
    bool slow = setup.chip->quirks & QUIRK_SLOW_PULSES;
    bus->pulse_ns = later(slow ? SLOW_PULSE_NS : PULSE_NS, bus->period_ns / 4);
}

void bus_attach(struct bus *bus, struct timebase *timebase, const struct pins *pins)
{
    const struct line *clk = pins->lines[PIN_CLK];
    const struct line *din = pins->lines[PIN_DIN];

    bus->has_even_calls =
        !clk->posted_writes && strcmp(clk->place.gpiochip.name, din->place.gpiochip.name) == 0;
    bus->slow_edges = 0;
    bus->timebase = timebase;
    bus->pins = *pins;
    bus->error = 0;
    bus->assumed_rise_ns = chip_is_two_wire(bus->setup.chip) ? TWO_WIRE_RISE_NS : STROBED_RISE_NS;
    /* Requesting the lines may have raised them only just now. */
    bus->may_begin_at_ns = bus_now(bus) + bus->period_ns;
}

/* After a failed call the samples mean nothing, so the failure takes precedence. */
static enum bus_health or_failure(const struct bus *bus, enum bus_health health)
{
    return bus->error ? BUS_FAILED : health;
}

enum bus_health bus_write(struct bus *bus, struct frame_update update)
{
    struct transfer_list list;
    enum bus_health health = BUS_HEALTHY;

    chip_encode(&bus->setup, update, &list);
    for (unsigned i = 0; i < list.count; i++) {
        if (list.transfers[i].bytes[0] == bus->probe.bytes[0])
            bus->probe = list.transfers[i];
        enum bus_health result = or_failure(bus, transport_of(bus)->write(bus, &list.transfers[i]));
        /* Some chips work although their ACK cannot be read, so the rest is still sent. */
        if (result == BUS_NO_ANSWER)
            health = result;
        else if (result != BUS_HEALTHY)
            return result;
    }
    return health;
}

static enum bus_health read_keys(struct bus *bus, uint32_t wanted, uint32_t *down)
{
    if (wanted != bus->wanted_keys) {
        bus->wanted_keys = wanted;
        bus->wanted_bits = chip_bits_of_keys(bus->setup.chip, wanted);
    }
    uint64_t sampled = bus->wanted_bits;
    uint64_t bits = 0;
    enum bus_health health = or_failure(bus, transport_of(bus)->read(bus, sampled, &bits));

    if (health == BUS_HEALTHY && !chip_decode_keys(bus->setup.chip, sampled, bits, down))
        health = BUS_NO_ANSWER;
    if (health != BUS_HEALTHY)
        *down = wanted;
    return health;
}

enum bus_health bus_read_keys(struct bus *bus, uint32_t wanted, uint32_t *down)
{
    enum bus_health health = read_keys(bus, wanted, down);
    *down &= wanted;
    return health;
}

static void begin_voting(struct bus *bus)
{
    bus->voting = true;
    bus->undecided = false;
}

static enum bus_health end_voting(struct bus *bus, enum bus_health health)
{
    bus->voting = false;
    return or_failure(bus, bus->undecided ? BUS_NOISY : health);
}

enum bus_health bus_confirm_keys(struct bus *bus, uint32_t wanted, uint32_t *down)
{
    begin_voting(bus);
    return end_voting(bus, read_keys(bus, wanted, down));
}

enum bus_health bus_probe(struct bus *bus)
{
    const struct chip *chip = bus->setup.chip;
    uint32_t down;

    if (bus->no_ack)
        return BUS_HEALTHY;
    /* An ACK is enough, and a look-alike in a panel with no keys may not know the read command. */
    if (chip->family->acknowledges) {
        begin_voting(bus);
        return end_voting(bus, transport_of(bus)->write(bus, &bus->probe));
    }
    return chip->keypad.layout ? bus_confirm_keys(bus, CHIP_ALL_KEYS, &down) : BUS_HEALTHY;
}

enum bus_health bus_measure(struct bus *bus)
{
    begin_voting(bus);
    return end_voting(bus, transport_of(bus)->measure(bus));
}
