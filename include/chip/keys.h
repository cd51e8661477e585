/*
 * From the bits of a key read to a set of keys. Bit n of a read is the nth bit on the wire.
 * Pure functions, for any thread.
 */
#pragma once

#include "chip/chip.h"

/* Every key that the chip has. A read of these is also the surest sign that it is there. */
#define CHIP_ALL_KEYS UINT32_MAX

/* The bits to sample in order to learn whether these keys are down. */
uint64_t chip_bits_of_keys(const struct chip *chip, uint32_t keys);

/* Sets *keys to those that are down. Returns false unless the sampled bits show that a chip sent
 * them: a missing one reads as all ones. */
MUST_CHECK bool chip_decode_keys(const struct chip *chip, uint64_t sampled, uint64_t read,
                                 uint32_t *keys);

/* How long a key can be down before the chip reports it. */
unsigned chip_key_delay_ms(const struct chip *chip);
