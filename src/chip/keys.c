/* The chips' keys: their names, and where they are in the bits of a read. */
#include "parts.h"

/* A chip sends either a bit for each key, or one code that says which key is down. With bits, the
 * keys are numbered in their order on the wire. */
struct key_layout {
    unsigned delay_ms;
    /* number is the key's bit on the wire or, with codes, the key's own number. */
    void (*name)(uint8_t number, char name[CHIP_KEY_NAME_SIZE]);
    /* Only with codes. decode returns false for a code that the chip never sends. */
    unsigned key_count;
    bool (*decode)(unsigned code, uint32_t *keys);
};

static void name_k3_to_k0(uint8_t bit, char name[CHIP_KEY_NAME_SIZE])
{
    snprintf(name, CHIP_KEY_NAME_SIZE, "ks%dk%d", bit / 4 + 1, 3 - bit % 4);
}

static void name_k1_to_k3(uint8_t bit, char name[CHIP_KEY_NAME_SIZE])
{
    snprintf(name, CHIP_KEY_NAME_SIZE, "ks%dk%d", bit / 8 * 2 + bit % 8 / 3 + 1, bit % 8 % 3 + 1);
}

static void name_touch(uint8_t key, char name[CHIP_KEY_NAME_SIZE])
{
    snprintf(name, CHIP_KEY_NAME_SIZE, "tp%d", key);
}

/* Bits 0, 1 and 3 make a number: 0 for no pad, 1 for TP0, and so on. Bit 4 is always 0. */
static bool decode_touch(unsigned code, uint32_t *keys)
{
    *keys = (UINT32_C(1) << ((code & 3) | (code >> 1 & 4))) >> 1;
    return !(code & 0x10);
}

static void name_tm1637(uint8_t key, char name[CHIP_KEY_NAME_SIZE])
{
    snprintf(name, CHIP_KEY_NAME_SIZE, "ks%dk%d", key % 8 + 1, key / 8 + 1);
}

/* Inverted, bits 0 to 2 count the KS line from 0, bit 3 is K1 and bit 4 is K2. The code for two
 * keys is not specified, so any other mix of those bits is taken as no key. */
static bool decode_tm1637(unsigned code, uint32_t *keys)
{
    unsigned k_line = ~code >> 3 & 3;
    if (k_line == 1 || k_line == 2)
        *keys = UINT32_C(1) << (8 * (k_line - 1) + (~code & 7));
    return (code & 0xE0) == 0xE0;
}

static void name_tm1650(uint8_t key, char name[CHIP_KEY_NAME_SIZE])
{
    snprintf(name, CHIP_KEY_NAME_SIZE, "ki%ddig%d", key / 4 % 8 + 1, key % 4 + 1);
}

/* Bit 6 means pressed. Bits 0 and 1 count the DIG line from 0, and bits 3 to 5 the KI line, where
 * 7 is KI1 and KI2 together. Bit 2 is always 1, and bit 7 always 0. */
static bool decode_tm1650(unsigned code, uint32_t *keys)
{
    unsigned ki_line = code >> 3 & 7;
    if (code < 0x40)
        return code != 0;
    *keys = (ki_line == 7 ? UINT32_C(0x11) : UINT32_C(1) << 4 * ki_line) << (code & 3);
    return (code & 0x84) == 0x04;
}

const struct key_layout keys_k3_to_k0 = {.delay_ms = 8, .name = name_k3_to_k0};
const struct key_layout keys_k1_to_k3 = {.delay_ms = 8, .name = name_k1_to_k3};
const struct key_layout keys_touch = {60, name_touch, 7, decode_touch};
/* No datasheet gives the TM1637's delay. A TM1650 waits for two scans of up to 80 ms to agree. */
const struct key_layout keys_tm1637 = {20, name_tm1637, 16, decode_tm1637};
const struct key_layout keys_tm1651 = {20, name_tm1637, 7, decode_tm1637};
const struct key_layout keys_tm1650 = {160, name_tm1650, 28, decode_tm1650};

static bool sends_codes(const struct chip *chip)
{
    return chip->keypad.layout && chip->keypad.layout->decode;
}

unsigned chip_key_count(const struct chip *chip)
{
    return sends_codes(chip) ? chip->keypad.layout->key_count
                             : (unsigned)__builtin_popcountll(chip->keypad.key_bits);
}

bool chip_reports_together(const struct chip *chip, uint32_t keys)
{
    if (!sends_codes(chip))
        return true;
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        uint32_t down = 0;
        if (chip->keypad.layout->decode(code, &down) && down == keys)
            return true;
    }
    return false;
}

void chip_key_name(const struct chip *chip, unsigned key, char name[CHIP_KEY_NAME_SIZE])
{
    if (!sends_codes(chip))
        key = (unsigned)__builtin_ctzll(chip_bits_of_keys(chip, UINT32_C(1) << key));
    chip->keypad.layout->name((uint8_t)key, name);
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

/* Whole bytes. An undefined bit says nothing of the keys, but a 0 there does show a chip. */
static uint64_t all_bits(const struct chip *chip)
{
    uint64_t bits = 0;
    while (chip->keypad.key_bits & ~bits)
        bits = bits << 8 | 0xFF;
    return bits;
}

uint64_t chip_bits_of_keys(const struct chip *chip, uint32_t keys)
{
    if (keys && sends_codes(chip))
        return chip->keypad.key_bits;
    if (keys == CHIP_ALL_KEYS)
        return all_bits(chip);

    uint64_t bits = 0;
    for (uint64_t rest = chip->keypad.key_bits; rest; rest &= rest - 1, keys >>= 1)
        if (keys & 1)
            bits |= rest & -rest;
    return bits;
}

bool chip_decode_keys(const struct chip *chip, uint64_t sampled, uint64_t read, uint32_t *keys)
{
    *keys = 0;
    if (sends_codes(chip))
        return chip->keypad.layout->decode((unsigned)read, keys);

    /* Noise turns a few of a missing chip's ones into zeros. So a read of everything must have as
     * many zeros as a quarter of the keys would give by being up. */
    unsigned zeros = (unsigned)__builtin_popcountll(sampled & ~read);
    if (zeros == 0 || (zeros < chip_key_count(chip) / 4 && sampled == all_bits(chip)))
        return false;

    uint32_t key = 1;
    for (uint64_t rest = chip->keypad.key_bits; rest & read; rest &= rest - 1, key <<= 1)
        if (read & rest & -rest)
            *keys |= key;
    return true;
}

unsigned chip_key_delay_ms(const struct chip *chip)
{
    return chip->keypad.layout ? chip->keypad.layout->delay_ms : 0;
}
