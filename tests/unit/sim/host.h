/* A host that drives one emulated chip's pins by hand, on made-up time. */
#pragma once

#include "sim/wire.h"
#include "unit.h"

enum { LINE_CLK, LINE_DIO, LINE_DOUT, LINE_STB, LINE_OTHER_STB, LINE_OTHER_CLK, LINE_OTHER_DIO };
enum { LINE_COUNT = LINE_OTHER_DIO + 1 };

struct host {
    struct sim_line lines[LINE_COUNT];
    struct sim_wire wire;
    struct sim_chip chip;
    struct sim_pins pins; /* of the chip that the host talks to */
    int64_t now_ns;
};

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})

/* On three wires or two, and with the spare bits of a key read at 0. */
void host_start(struct host *host, const char *chip);

/* Drives a line, then lets time pass. */
void host_drive(struct host *host, unsigned line, enum sim_drive drive, int64_t then_ns);

/* These keep to every minimum exactly, so they also show that no limit is too strict. */
void host_write_bits(struct host *host, unsigned bits, unsigned count);
void host_send(struct host *host, const uint8_t *bytes, size_t count);
void host_begin_read(struct host *host);
bool host_read_bit(struct host *host, int64_t low_ns);
void host_end(struct host *host);

/* The first byte read is the lowest. */
uint64_t host_read_keys(struct host *host, unsigned bytes);

void host_clear_ram(struct host *host, size_t bytes);
void host_set_key(struct host *host, const char *name, bool down);
void host_inject(struct host *host, enum sim_request_type fault, uint32_t value);

void assert_no_breach(const struct host *host);
void assert_one_breach(const struct host *host, const char *part);
void assert_ram(const struct sim_chip *chip, const uint8_t *start, size_t count);
