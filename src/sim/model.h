/* What the datasheets say of each chip. */
#pragma once

#include "sim/types.h"

enum sim_key_layout {
    SIM_KEYS_NONE,
    SIM_KEYS_NIBBLES, /* a nibble for each KS: K3, K2, K1, K0 */
    SIM_KEYS_TRIPLES, /* two KS to a byte, three bits each: K1, K2, 0 */
    SIM_KEYS_TOUCH,   /* the code of one pad */
};

struct sim_key_matrix {
    enum sim_key_layout layout;
    uint8_t bytes;
    uint8_t ks_lines;   /* KS1 up to this one; or the number of pads */
    uint8_t k_lines;    /* bit n is Kn */
    uint8_t spare_bits; /* of each byte: the datasheet leaves them undefined */
};

/* Where a chip departs from the usual. */
enum sim_trait {
    SIM_FOUR_WIRE = 1 << 0,
    SIM_ANY_MODE_TURNS_OFF = 1 << 1, /* the mode command does, even if the mode is the same */
    SIM_NO_GRID4 = 1 << 2,           /* it has RAM, but no pin */
    SIM_SLOW_PULSES = 1 << 3,        /* 500 ns instead of 400 */
};

struct sim_model {
    const char *names; /* with blanks between them */
    uint8_t ram_bytes;
    uint16_t segments; /* bit n is SEG n+1, in the mode with the most */
    uint8_t modes;     /* 0: it has no mode command */
    struct sim_key_matrix keys;
    unsigned traits;
};

const struct sim_model *sim_model_find(const char *name);

/* The bits of a RAM address that have an output in this mode. */
uint8_t sim_model_outputs(const struct sim_model *model, unsigned mode, unsigned address);

/* The same, in any mode. */
uint8_t sim_model_wired_bits(const struct sim_model *model, unsigned address);

/* A matrix key's bit, from 0 in the order read, or a pad's number; else -1. */
int sim_model_key(const struct sim_model *model, const char *name);
