/* What the datasheets say of each chip. */
#pragma once

#include "sim/types.h"

enum sim_key_layout {
    SIM_KEYS_NONE,
    SIM_KEYS_NIBBLES, /* a nibble for each KS: K3, K2, K1, K0 */
    SIM_KEYS_TRIPLES, /* two KS to a byte, three bits each: K1, K2, K3 */
    SIM_KEYS_TOUCH,   /* the code of one pad */
    SIM_KEYS_TM1637,  /* the code of one key, or FF */
    SIM_KEYS_TM1650,  /* the code of one key or pair, with a bit for "pressed" */
};

struct sim_key_matrix {
    enum sim_key_layout layout;
    uint8_t bytes;
    uint8_t ks_lines;   /* KS1 or KI1 up to this one; or the number of pads */
    uint8_t k_lines;    /* bit n is Kn or DIGn */
    uint8_t spare_bits; /* of each byte: the datasheet leaves them undefined */
};

/* Where a chip departs from the usual. */
enum sim_trait {
    SIM_FOUR_WIRE = 1 << 0,
    SIM_ANY_MODE_TURNS_OFF = 1 << 1, /* the mode command does, even if the mode is the same */
    SIM_NO_GRID4 = 1 << 2,           /* it has RAM, but no pin */
    SIM_SLOW_PULSES = 1 << 3,        /* 500 ns instead of 400 */
    SIM_STARTS_IN_MODE_0 = 1 << 4,   /* else in its last mode */
    SIM_NO_MODES_0_AND_1 = 1 << 5,
    SIM_MODE_MUST_BE_SENT = 1 << 6,
    SIM_NEW_MODE_STOPS_SCAN = 1 << 7,
    SIM_NO_FIXED_ADDRESS = 1 << 8,
    SIM_NO_ACK = 1 << 9,
    SIM_RAM_OR_ON_FIRST = 1 << 10, /* else all RAM must be written before the display is on */
    SIM_ON_FIRST = 1 << 11,
    SIM_READS_WITH_4F_ONLY = 1 << 12,
    SIM_NO_ACK_AFTER_KEY = 1 << 13,
    SIM_KEYS_UNCONFIRMED = 1 << 14,
    SIM_SEG8_UNCONFIRMED = 1 << 15,
};

enum sim_command_set {
    SIM_COMMANDS_TM16XX, /* LSB first: 40, C0 and data, 88. All three-wire chips have these */
    /* MSB first: an address or 48, and a value. They differ in the value that follows 48. */
    SIM_COMMANDS_TM1650,
    SIM_COMMANDS_FD655,
    SIM_COMMANDS_FD6551,
};

/* Minimums, but for the output delays and the reset, which are the longest. 0: none is given. */
struct sim_two_wire {
    enum sim_command_set commands;
    uint16_t period_ns;
    uint16_t read_period_ns;
    uint16_t pulse_ns;
    uint16_t setup_ns;
    uint16_t hold_ns;
    uint16_t start_stop_ns; /* their setup and hold */
    uint16_t wait_ns;       /* from a rising to a falling clock edge; no datasheet says which */
    uint16_t pull_low_ns;
    uint16_t let_go_ns;
    uint16_t reset_ms;
};

struct sim_model {
    const char *names; /* with blanks between them */
    uint16_t segments; /* bit n is SEG n+1, in the mode with the most */
    uint8_t ram_bytes;
    uint8_t modes; /* one more than the last; 0: it has no mode command */
    struct sim_key_matrix keys;
    unsigned traits;
    const struct sim_two_wire *two_wire; /* NULL if it has an STB */
};

static inline enum sim_command_set sim_model_commands(const struct sim_model *model)
{
    return model->two_wire ? model->two_wire->commands : SIM_COMMANDS_TM16XX;
}

const struct sim_model *sim_model_find(const char *name);

/* The bits of a RAM address that have an output in this mode. */
uint8_t sim_model_outputs(const struct sim_model *model, unsigned mode, unsigned address);

/* The same, in any mode. */
uint8_t sim_model_wired_bits(const struct sim_model *model, unsigned address);

/* A key's bit, from 0 in the order read. If the chip reports a code, the key's place in the
 * datasheet's table. -1 if there is no such key. */
int sim_model_key(const struct sim_model *model, const char *name);
