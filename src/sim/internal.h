/* What the wire needs of a chip, and the chip of its keys. */
#pragma once

#include "sim/chip.h"

uint8_t sim_chip_random_byte(struct sim_chip *chip);
void sim_chip_breach(struct sim_chip *chip, const char *text);

/* A whole byte has come in; it sets the transfer's next phase. */
void sim_chip_receive(struct sim_chip *chip, uint8_t byte, int64_t now_ns);

/* Counts a change, if what is lit differs from the last time. */
void sim_chip_note_display(struct sim_chip *chip);

/* After a fault the driver cannot know the chip's state, so it is not blamed for that. */
void sim_chip_excuse_driver(struct sim_chip *chip);
void sim_chip_lose_power(struct sim_chip *chip);
void sim_chip_scramble(struct sim_chip *chip);

/* The key bytes, the first bit to be read lowest. */
uint64_t sim_chip_scan_keys(struct sim_chip *chip, int64_t now_ns);
