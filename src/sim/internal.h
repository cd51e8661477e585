/* What the emulator's files need of each other. */
#pragma once

#include "sim/wire.h"

#define SIM_NS_PER_MS ((int64_t)1000000)
#define SIM_LONG_AGO_NS ((int64_t)-1000000000000)

/* A counter through MurmurHash3's finalizer. Noise needs rare events that are independent. */
static inline uint32_t sim_random(uint32_t *state)
{
    uint32_t bits = *state += 0x9E3779B9U;
    bits = (bits ^ bits >> 16) * 0x85EBCA6BU;
    bits = (bits ^ bits >> 13) * 0xC2B2AE35U;
    return bits ^ bits >> 16;
}

static inline uint32_t sim_random_below(uint32_t *state, uint32_t limit)
{
    return (uint32_t)((uint64_t)sim_random(state) * limit >> 32);
}

/* model.c */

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

/* chip.c */

void sim_chip_breach(struct sim_chip *chip, const char *text);
void sim_chip_require_ns(struct sim_chip *chip, int64_t elapsed_ns, int64_t minimum_ns,
                         const char *breach);

/* A bit for each. */
uint16_t sim_chip_all_addresses(const struct sim_chip *chip);

/* Counts a change, if what is lit differs from the last time. */
void sim_chip_note_display(struct sim_chip *chip);

/* After a fault the driver cannot know the chip's state, so it is not blamed for that. */
void sim_chip_excuse_driver(struct sim_chip *chip);
void sim_chip_lose_power(struct sim_chip *chip, int64_t now_ns);
void sim_chip_scramble(struct sim_chip *chip);

/* commands.c */

/* A whole byte has come in; it sets the transfer's next phase. */
void sim_chip_receive(struct sim_chip *chip, uint8_t byte, int64_t now_ns);

/* keys.c */

/* Makes the scans that are due. Call it before a register changes that may stop or start them. */
void sim_keys_catch_up(struct sim_chip *chip, int64_t now_ns);

/* The key bytes, the first one lowest. */
uint64_t sim_keys_read(struct sim_chip *chip, int64_t now_ns);

void sim_keys_set_scan_period(struct sim_chip *chip, int64_t period_ns, int64_t now_ns);
void sim_keys_drop_out(struct sim_chip *chip, int64_t duration_ns, int64_t now_ns);

/* As at power-on: no key is known until the next scan. */
void sim_keys_forget(struct sim_chip *chip, int64_t now_ns);

/* line.c */

bool sim_line_level(const struct sim_line *line, int64_t now_ns);

/* Follows a change in who drives the line, which takes effect after delay_ns. */
void sim_line_update(struct sim_line *line, int64_t now_ns, int64_t delay_ns);

/* The chip lets go of its dout line, or pulls it low, after delay_ns. */
void sim_wire_set_output(struct sim_wire *wire, struct sim_chip *chip, bool level, int64_t now_ns,
                         int64_t delay_ns);
void sim_wire_check_contention(const struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns);

/* three_wire.c */

/* The host has changed how it drives a line. From high to released is no edge, nor the reverse. */
void sim_three_wire_driven(struct sim_wire *wire, unsigned number, bool edge, int64_t now_ns);
void sim_three_wire_sampled(struct sim_wire *wire, unsigned number, int64_t now_ns);

/* Returns whether the chip was listening. */
bool sim_three_wire_deselect(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns);

/* two_wire.c */

/* Lets the two-wire chips on this line act on the edges that have reached them by now. */
void sim_two_wire_catch_up(struct sim_wire *wire, unsigned number, int64_t now_ns);

/* The chip lets go of DIO, and waits for a start condition. */
void sim_two_wire_abort(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns);
