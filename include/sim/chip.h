/*
 * One emulated chip: its RAM, its keys and a count of the rules that the driver broke. Its pins are
 * reached through sim/wire.h. It is written from the datasheets and shares nothing with src/chip.
 *
 * Freestanding: no allocation, library call or clock. The caller owns the structs, whose fields
 * are private, and uses a wire and its chips from one thread at a time. Times never go backwards.
 */
#pragma once

#include "sim/types.h"

enum { SIM_RAM_BYTES_MAX = 16, SIM_KEYS_MAX = 40 };

struct sim_display {
    uint8_t ram[SIM_RAM_BYTES_MAX]; /* less the bits that have no output in the present mode */
    uint8_t brightness;             /* 1 to 8 */
    bool on;
};

struct sim_account {
    uint64_t breaches;       /* of the protocol or its timing */
    const char *last_breach; /* static text, or NULL */
    uint64_t changes;        /* of what is visibly lit, at most one for each STB pulse or fault */
};

struct sim_keys {
    uint64_t closed;
    uint64_t bouncing;
    int64_t settles_at_ns[SIM_KEYS_MAX];
    int64_t bounce_ns;
    int touched; /* the one pad that a touch chip reports, or -1 */
    int64_t touched_at_ns;
};

struct sim_registers {
    uint8_t ram[SIM_RAM_BYTES_MAX];
    uint16_t written; /* a bit for each address */
    uint8_t mode;
    uint8_t address;
    uint8_t pulse_width;
    bool on;
    bool fixed_address;
    bool writing; /* the last data command was a write */
    bool excused; /* a fault may have changed those two, so the driver is not blamed */
};

enum sim_phase {
    SIM_PHASE_COMMAND,
    SIM_PHASE_DATA,
    SIM_PHASE_READ,
    SIM_PHASE_COMPLETE, /* nothing may follow */
    SIM_PHASE_IGNORING, /* after a breach, so that it is counted once */
};

/* What has happened since STB fell. */
struct sim_transfer {
    enum sim_phase phase;
    uint64_t bits; /* coming in or, in a read, still to go out */
    unsigned bit_count;
    bool changed_display;
    bool garbled; /* by a fault, so no breach is counted in it */
    int64_t rose_at_ns;
    int64_t fell_at_ns;
    int64_t sampled_at_ns;
};

/* Line numbers. On three wires din and dout are equal. */
struct sim_pins {
    unsigned stb;
    unsigned clk;
    unsigned din;
    unsigned dout;
};

struct sim_chip {
    const struct sim_model *model;
    uint32_t random;
    struct sim_registers registers;
    struct sim_keys keys;
    struct sim_transfer transfer;
    struct sim_display visible;
    struct sim_account account;
    uint64_t next_read_ones;
    uint64_t next_read_flips;

    struct sim_pins pins;
    struct sim_chip *next_on_stb;
    struct sim_chip *next_selected;
    bool unplugged;
    bool pulling_low;
};

/* Powers a chip on, with RAM that is random from the seed. The name is a primary one in lower
 * case ("htm1638", not "tm1638"); false if it is unknown. */
bool sim_chip_init(struct sim_chip *chip, const char *name, uint32_t seed);

/* The emulator's own number for a key ("ks1k3", "tp0", in lower case), or -1. */
int sim_chip_key_find(const struct sim_chip *chip, const char *name);

/* The next read sees it. A key of -1 is ignored. A touch chip reports the first pad that is
 * touched, until it is let go or for 15 s. */
void sim_chip_set_key(struct sim_chip *chip, int key, bool down, int64_t now_ns);

/* An unplugged chip is off. */
struct sim_display sim_chip_display(const struct sim_chip *chip);

struct sim_account sim_chip_account(const struct sim_chip *chip);
