/* A matrix's keys are numbered in the order of their bits on the wire. */
#include "chip/keys.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>

enum { TOUCH_PADS = 7, TOUCH_DELAY_MS = 60, MATRIX_DELAY_MS = 8 };

static uint64_t lowest_bit(uint64_t bits)
{
    return bits & -bits;
}

unsigned chip_key_count(const struct chip *chip)
{
    if (chip->keypad.layout == CHIP_KEYS_TOUCH)
        return TOUCH_PADS;
    return (unsigned)__builtin_popcountll(chip->keypad.key_bits);
}

void chip_key_name(const struct chip *chip, unsigned key, char name[CHIP_KEY_NAME_SIZE])
{
    if (chip->keypad.layout == CHIP_KEYS_TOUCH) {
        snprintf(name, CHIP_KEY_NAME_SIZE, "tp%u", key % TOUCH_PADS);
        return;
    }

    unsigned bit = (unsigned)__builtin_ctzll(chip_bits_of_keys(chip, UINT32_C(1) << key)) % 64;
    if (chip->keypad.layout == CHIP_KEYS_K3_TO_K0)
        snprintf(name, CHIP_KEY_NAME_SIZE, "ks%uk%u", bit / 4 + 1, 3 - bit % 4);
    else
        snprintf(name, CHIP_KEY_NAME_SIZE, "ks%uk%u", bit / 8 * 2 + bit % 8 / 3 + 1,
                 bit % 8 % 3 + 1);
}

int chip_key_find(const struct chip *chip, const char *name)
{
    for (unsigned key = 0; key < chip_key_count(chip); key++) {
        char known[CHIP_KEY_NAME_SIZE];
        chip_key_name(chip, key, known);
        if (strcasecmp(name, known) == 0)
            return (int)key;
    }
    return -ENOENT;
}

uint64_t chip_bits_of_keys(const struct chip *chip, uint32_t keys)
{
    if (chip->keypad.layout == CHIP_KEYS_TOUCH)
        return keys ? chip_defined_bits(chip) : 0;

    uint64_t bits = 0;
    for (uint64_t rest = chip->keypad.key_bits; rest; rest &= rest - 1, keys >>= 1)
        if (keys & 1)
            bits |= lowest_bit(rest);
    return bits;
}

uint64_t chip_defined_bits(const struct chip *chip)
{
    return chip->keypad.key_bits | chip->keypad.zero_bits;
}

bool chip_read_is_possible(const struct chip *chip, uint64_t read)
{
    /* Where every bit is a key, nobody is taken to hold all 32. */
    uint64_t defined = chip_defined_bits(chip);
    return (read & chip->keypad.zero_bits) == 0 && (read & defined) != defined;
}

uint32_t chip_keys_in_read(const struct chip *chip, uint64_t read)
{
    uint32_t packed = 0;
    uint32_t next = 1;
    for (uint64_t rest = chip->keypad.key_bits; rest; rest &= rest - 1, next <<= 1)
        if (read & lowest_bit(rest))
            packed |= next;

    if (chip->keypad.layout == CHIP_KEYS_TOUCH)
        return (UINT32_C(1) << packed) >> 1; /* code 0 is no pad, code 1 is TP0 */
    return packed;
}

unsigned chip_key_delay_ms(const struct chip *chip)
{
    return chip->keypad.layout == CHIP_KEYS_TOUCH ? TOUCH_DELAY_MS : MATRIX_DELAY_MS;
}
