/* The steps that transfers and measurements are made of. After a failed call they do nothing. */
#pragma once

#include "bus/bus.h"

/* From a falling clock, or a rising STB, to the chip's output. */
enum { OUTPUT_DELAY_NS = 300 };

static inline int64_t bus_now(const struct bus *bus)
{
    return bus->timebase->now_ns(bus->timebase);
}

static inline int64_t bus_wait_until(const struct bus *bus, int64_t time_ns)
{
    return bus->timebase->wait_until(bus->timebase, time_ns);
}

/* Returns whether the line had to change. */
bool edges_drive(struct bus *bus, enum pin pin, enum line_state state);

/* True after a failure, which ends any loop that waits for a rise. */
bool edges_sample(struct bus *bus, enum pin pin);

void edges_select(struct bus *bus);
void edges_send_byte(struct bus *bus, uint8_t byte);

/* Selects the chip, sends the command and hands the data line over. */
void edges_begin_read(struct bus *bus, uint8_t command);

/* One clock pulse of a read. The chip's bit is valid from bus->fell_at_ns to the next pulse. */
void edges_clock_bit(struct bus *bus);

/* Returns the time at which the call that raised STB began. */
int64_t edges_deselect(struct bus *bus);
