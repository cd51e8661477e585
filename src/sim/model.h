/* What the datasheets say of each chip. */
#pragma once

#include "sim/types.h"

enum sim_key_layout {
    SIM_KEYS_NONE,
    SIM_KEYS_NIBBLES, /* a nibble for each KS: K3, K2, K1, K0 */
    SIM_KEYS_TRIPLES, /* two KS to a byte, three bits each: K1, K2, 0 */
    SIM_KEYS_TOUCH,   /* the code of one pad */
};

struct sim_model {
    const char *name;
    uint8_t ram_bytes;
    uint16_t segments;     /* bit n is SEG n+1, in the mode with the most */
    uint8_t missing_grids; /* bit n is GRID n+1, which has RAM but no pin */
    uint8_t modes;         /* 0: it has no mode command */
    bool four_wire;
    enum sim_key_layout key_layout;
    uint8_t key_bytes;
    uint8_t ks_lines; /* KS1 up to this one; or the number of pads */
    uint8_t k_lines;  /* bit n is Kn */
    uint8_t undefined_key_bits;
};

const struct sim_model *sim_model_find(const char *name);

/* The bits of a RAM address that have an output in this mode. */
uint8_t sim_model_outputs(const struct sim_model *model, unsigned mode, unsigned address);

/* The same, in any mode. */
uint8_t sim_model_wired_bits(const struct sim_model *model, unsigned address);

/* A matrix key's bit, from 0 in the order read, or a pad's number; else -1. */
int sim_model_key(const struct sim_model *model, const char *name);
