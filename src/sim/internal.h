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
