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
    /* Less the bits that have no output in the present mode. A three-wire chip has two bytes for
     * each grid, and a two-wire chip one. */
    uint8_t ram[SIM_RAM_BYTES_MAX];
    uint8_t brightness; /* 1 to 8, from dim to bright; an FD655's three steps are 3, 6 and 8 */
    bool on;
};

struct sim_account {
    uint64_t breaches;       /* of the protocol or its timing */
    const char *last_breach; /* static text, or NULL */
    uint64_t changes;        /* of what is visibly lit, at most one for each transfer or fault */
};

/* A bit for each key in the masks. */
struct sim_keys {
    uint64_t closed; /* where the contacts will settle */
    uint64_t bouncing;
    int64_t settles_at_ns[SIM_KEYS_MAX];
    int64_t bounce_ns;
    int64_t dropout_ends_ns; /* all contacts are open until then */
    uint64_t false_keys;     /* seem closed until false_ends_ns */
    int64_t false_ends_ns;

    int64_t scan_ns; /* the period of the chip's own scan; 0 if each read scans */
    int64_t next_scan_ns;
    uint64_t found;   /* by the last scan */
    uint64_t latched; /* what the chip believes: a TM1650 waits for two scans to agree */
    int chosen;       /* the key that a chip reports if it reports only one, or -1 */
    int64_t chosen_at_ns;
    uint8_t last_code; /* a TM1650's, less its "pressed" bit */
};

/* What the bits of a key read hold that the chip's datasheet leaves undefined. */
enum sim_spare_bits { SIM_SPARE_RANDOM, SIM_SPARE_ZEROS, SIM_SPARE_ONES };

/* Where the sources on two-wire chips are silent or disagree. Each bit turns on the behaviour that
 * it names, in the chips that it concerns. A driver must work with any set of them. */
enum sim_variant {
    /* All two-wire chips */
    SIM_VARIANT_NO_ACK_IF_REJECTED = 1 << 0, /* an unknown command, or a byte too many */
    SIM_VARIANT_WAIT_AT_EVERY_BIT = 1 << 1,  /* the 1 us of "wait"; else after a byte and its ACK */
    /* TM1637, TM1651, HBS658, TM1640 */
    SIM_VARIANT_STARTS_ON = 1 << 2, /* from the next power-on */
    SIM_VARIANT_ADDRESS_WRAPS = 1 << 3,
    SIM_VARIANT_SECOND_READ_IS_EMPTY = 1 << 4, /* unless another command came between */
    SIM_VARIANT_NO_SCAN_WHILE_OFF = 1 << 5,
    SIM_VARIANT_TWO_KEYS_READ_AS_NONE = 1 << 6, /* else the earlier one wins */
    /* TM1650, FD650, AiP650, FD655, FD6551 */
    SIM_VARIANT_ACK_ENDS_AT_RISE = 1 << 7, /* of the ninth clock; else at its fall */
    SIM_VARIANT_NO_ACK_AFTER_KEY = 1 << 8, /* an AiP650 starts with this one */
    SIM_VARIANT_RELEASE_CLEARS_CODE = 1 << 9,
    SIM_VARIANT_NO_KEY_PAIRS = 1 << 10,
    /* HBS658 and FD655, whose key codes no datasheet confirms */
    SIM_VARIANT_NO_KEYS = 1 << 11,
    /* HBS658 */
    SIM_VARIANT_NO_SEG8 = 1 << 12,
    SIM_VARIANTS_ALL = (1 << 13) - 1,
};

struct sim_registers {
    uint8_t ram[SIM_RAM_BYTES_MAX];
    uint16_t written; /* a bit for each address */
    uint8_t mode;
    uint8_t address;
    uint8_t brightness;
    bool on;
    bool has_been_on;
    bool mode_was_sent;
    bool scan_stopped;   /* by a new mode, until the display is turned on */
    bool seven_segments; /* a TM1650's DP is no output then */
    bool just_read;      /* the last command was a key read */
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

/* What has happened since STB fell, or since the start condition. */
struct sim_transfer {
    enum sim_phase phase;
    uint64_t bits; /* coming in or, in a read, still to go out */
    unsigned bit_count;
    bool changed_display;
    bool garbled; /* by a fault, so no breach is counted in it */
    int64_t rose_at_ns;
    int64_t fell_at_ns;
    int64_t sampled_at_ns;

    /* On two wires. There, bit_count is the rising clock edges in this byte, up to 9. */
    int64_t started_at_ns;
    bool sending;        /* this byte is the chip's */
    bool acknowledges;   /* this byte */
    bool counted_change; /* of the display */
    unsigned data_bytes;
};

/* The two lines as a two-wire chip has seen them so far. */
struct sim_inputs {
    bool clk;
    bool dio;
    bool in_frame;
    int64_t clk_changed_ns;
    int64_t dio_changed_ns;
    int64_t deaf_until_ns; /* the reset after power-on */
};

/* Line numbers. din and dout are equal but on four wires. A two-wire chip ignores stb. */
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
    enum sim_spare_bits spare_bits;
    unsigned variants;
    uint64_t next_read_ones;
    uint64_t next_read_flips;

    struct sim_pins pins;
    struct sim_chip *next_on_stb;
    struct sim_chip *next_selected;
    struct sim_chip *next_on_clk;
    struct sim_chip *next_on_dio;
    struct sim_inputs inputs;
    bool unplugged;
    bool pulling_low;
    int64_t pulls_until_ns; /* it takes a moment to let go */
};

/* Powers a chip on, with RAM that is random from the seed. It takes any name that the chip is sold
 * under, in lower case, and behaves as that name's datasheet says. False if the name is unknown. */
bool sim_chip_init(struct sim_chip *chip, const char *name, uint32_t seed);

bool sim_chip_is_two_wire(const struct sim_chip *chip);

/* The emulator's own number for a key ("ks1k3", "ki1dig1", "tp0", in lower case), or -1. */
int sim_chip_key_find(const struct sim_chip *chip, const char *name);

/* The chip's next scan sees it. A key of -1 is ignored. A touch chip reports the first pad that is
 * touched, until it is let go or for 15 s. */
void sim_chip_set_key(struct sim_chip *chip, int key, bool down, int64_t now_ns);

/* Interference: exactly one scan of the chip's own finds this key closed. A chip that scans at
 * each read finds it closed for 4 ms. */
void sim_chip_latch_false_key(struct sim_chip *chip, int key, int64_t now_ns);

/* An unplugged chip is off. */
struct sim_display sim_chip_display(const struct sim_chip *chip);

struct sim_account sim_chip_account(const struct sim_chip *chip);
