#include "bus/bus.h"

#include "base/clock.h"
#include "edges.h"

enum {
    DATASHEET_RISE_NS = 1200, /* 10 kOhm and 100 pF */
    READ_ATTEMPTS = 8,
};

void bus_init(struct bus *bus, struct timebase *timebase, const struct pins *pins,
              unsigned clock_khz)
{
    *bus = (struct bus){.timebase = timebase, .pins = *pins, .assumed_rise_ns = DATASHEET_RISE_NS};
    bus_set_clock(bus, clock_khz);
    /* The request may have raised STB only just now. */
    bus->may_select_at_ns = bus_now(bus) + bus->period_ns;
}

void bus_set_clock(struct bus *bus, unsigned clock_khz)
{
    bus->period_ns = time_later(NS_PER_US, (NS_PER_MS + clock_khz - 1) / clock_khz);
}

void bus_write(struct bus *bus, const uint8_t *bytes, size_t length)
{
    edges_select(bus);
    for (size_t i = 0; i < length; i++)
        edges_send_byte(bus, bytes[i]);
    edges_deselect(bus);
}

/* From telling the chip to let go of the line until that should read high. */
static int64_t settle_ns(const struct bus *bus)
{
    return OUTPUT_DELAY_NS + bus->assumed_rise_ns * 5 / 4;
}

/* Longer, so that a slowing line fails the check below before it spoils a bit. */
static int64_t bit_settle_ns(const struct bus *bus)
{
    return settle_ns(bus) + OUTPUT_DELAY_NS + bus->assumed_rise_ns / 8;
}

/* A read that is too quick sees no keys and no error. So each read ends by checking that the line
 * is high again in time, and returns whether it is. */
static bool read_once(struct bus *bus, uint8_t command, uint64_t wanted, uint64_t *bits)
{
    *bits = 0;
    edges_begin_read(bus, command);
    for (unsigned bit = 0; bit < 64 && wanted >> bit; bit++) {
        edges_clock_bit(bus);
        if (wanted >> bit & 1) {
            bus_wait_until(bus, bus->fell_at_ns + bit_settle_ns(bus));
            *bits |= (uint64_t)edges_sample(bus, PIN_DOUT) << bit;
        }
    }
    edges_deselect(bus);
    bus_wait_until(bus, bus_now(bus) + settle_ns(bus));
    return edges_sample(bus, PIN_DOUT);
}

enum bus_health bus_read(struct bus *bus, uint8_t command, uint64_t wanted, uint64_t *bits)
{
    for (unsigned attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
        if (read_once(bus, command, wanted, bits))
            return bus->error ? BUS_FAILED : BUS_HEALTHY;

        int64_t too_short_ns = settle_ns(bus);
        enum bus_health health = bus_measure(bus, command);
        if (health != BUS_HEALTHY)
            return health;
        bus->assumed_rise_ns = time_later(bus->assumed_rise_ns, too_short_ns);
    }
    return BUS_NEVER_RISES;
}
