/* The host of host.h, driving a two-wire chip by hand. */
#pragma once

#include "host.h"

struct two_wire_host {
    struct host host;
    bool msb_first;
    bool acks; /* there is a ninth clock */
    enum sim_drive high;
    int64_t step_ns; /* follows each change of a line; a bit has three */
};

/* Push-pull, and slow enough for every chip. */
void two_wire_start(struct two_wire_host *two, const char *chip);

void two_wire_begin(struct two_wire_host *two);
void two_wire_end(struct two_wire_host *two);

/* The first bit is the lowest. Leaves CLK high. */
void two_wire_write_bits(struct two_wire_host *two, unsigned bits, unsigned count);

/* One clock with DIO released. Returns the level just before CLK rises, and leaves CLK high. */
bool two_wire_read_bit(struct two_wire_host *two);

/* Both return whether each byte was acknowledged. The second sends a whole frame. */
bool two_wire_write_byte(struct two_wire_host *two, uint8_t byte);
bool two_wire_send(struct two_wire_host *two, const uint8_t *bytes, size_t count);

/* A whole frame with the command 42 or 4F. */
uint8_t two_wire_read_key(struct two_wire_host *two);

/* Starts, and leaves the display on with 3F on its first grid and zeros on the others. */
void two_wire_start_lit(struct two_wire_host *two, const char *chip, unsigned grids);
