/* A transport is one framing: it turns bytes into timed edges, and samples into bits. */
#pragma once

#include "bus/bus.h"

struct transport {
    enum bus_health (*write)(struct bus *bus, const struct transfer *transfer);
    /* Sends the family's read command and samples the wanted bits. The first byte is the lowest. */
    enum bus_health (*read)(struct bus *bus, uint64_t wanted, uint64_t *bits);
    enum bus_health (*measure)(struct bus *bus);
};

extern const struct transport transport_strobed;
extern const struct transport transport_two_wire;
