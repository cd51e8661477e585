/* The table of chips. Constant data and pure functions, for any thread. */
#pragma once

#include "base/common.h"

enum {
    CHIP_GRIDS_MAX = 16,
    CHIP_SEGMENTS_MAX = 16,
    CHIP_RAM_BYTES_MAX = 16,
    CHIP_MODES_MAX = 4,
    CHIP_OTHER_NAMES_MAX = 2,
    CHIP_KEYS_MAX = 32,
    CHIP_KEY_NAME_SIZE = 8,
};

/* The outputs that exist in one display mode. */
struct chip_mode {
    uint16_t grids;    /* bit n is GRID n+1 */
    uint16_t segments; /* bit n is SEG n+1 */
};

/* The answer to a read command. */
struct chip_keypad {
    const struct key_layout *layout; /* NULL if the chip must never be sent a read command */
    uint64_t key_bits;               /* the first byte is the lowest; other bits are undefined */
};

enum chip_quirk {
    QUIRK_MODE_TURNS_OFF = 1 << 0, /* the mode command turns it off, even if the mode is the same */
    QUIRK_SLOW_PULSES = 1 << 1,    /* clock pulses of 500 ns, not 400 */
    QUIRK_NEEDS_MODE = 1 << 2,     /* it has only one mode, but must be sent it */
    QUIRK_NO_FIXED_ADDRESS = 1 << 3,
    QUIRK_SEG8_IS_BIT_13 = 1 << 4,
    QUIRK_STAYS_ON = 1 << 5,     /* never turned off, but darkened by writing zeros */
    QUIRK_THREE_LEVELS = 1 << 6, /* of brightness */
};

struct chip {
    const char *name;
    const char *other_names[CHIP_OTHER_NAMES_MAX + 1]; /* ends with NULL */
    const struct chip_family *family;
    uint8_t ram_bytes;
    uint8_t bytes_per_grid;
    /* The mode with the most grids comes last. A chip with one mode has no mode command. */
    struct chip_mode modes[CHIP_MODES_MAX];
    uint8_t mode_count;
    uint8_t first_mode; /* the mode command's number for modes[0] */
    bool four_wire;     /* has DIN and DOUT, which may be tied */
    unsigned quirks;
    struct chip_keypad keypad;
};

size_t chip_count(void);
const struct chip *chip_at(size_t index);

/* By any of its names, ignoring case; NULL if unknown. */
MUST_CHECK const struct chip *chip_find(const char *name);

/* It has CLK and DIO, and no STB. */
bool chip_is_two_wire(const struct chip *chip);

/* Whether a missing one can be noticed: it has keys to read, or acknowledges what it is sent. */
bool chip_can_answer(const struct chip *chip);

/* A chip's keys are numbered from 0. A set of keys is a uint32_t with bit n for key n. */
unsigned chip_key_count(const struct chip *chip);

/* Whether the chip can report these keys as all down at once. Some report only one at a time. */
bool chip_reports_together(const struct chip *chip, uint32_t keys);

/* "ks1k3", "ks10k2", "ki1dig4", "tp0". */
void chip_key_name(const struct chip *chip, unsigned key, char name[CHIP_KEY_NAME_SIZE]);

/* The key's number, ignoring case, or -ENOENT. */
MUST_CHECK int chip_key_find(const struct chip *chip, const char *name);

/* From the bits of a key read to a set of keys. Bit n of a read is the nth bit on the wire. */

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
