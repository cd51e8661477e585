/*
 * From the bits of a key read to a set of keys. Bit n of a read is the nth bit on the wire.
 * Pure functions, for any thread.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "chip/chip.h"

enum { CHIP_COMMAND_READ_KEYS = 0x42 };

/* The bits that tell whether these keys are down. */
uint64_t chip_bits_of_keys(const struct chip *chip, uint32_t keys);

/* Every bit with a defined value; 0 for a chip that cannot be read. */
uint64_t chip_defined_bits(const struct chip *chip);

/* Whether a chip could have sent this read of all the defined bits. A missing one reads as ones. */
bool chip_read_is_possible(const struct chip *chip, uint64_t read);

uint32_t chip_keys_in_read(const struct chip *chip, uint64_t read);

/* How long a key can be down before the chip reports it. */
unsigned chip_key_delay_ms(const struct chip *chip);
