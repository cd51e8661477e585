/* The table of chips. Constant data and pure functions, for any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    CHIP_GRIDS_MAX = 8,
    CHIP_SEGMENTS_MAX = 16,
    CHIP_RAM_BYTES_MAX = 16,
    CHIP_MODES_MAX = 4,
    CHIP_KEYS_MAX = 32,
    CHIP_KEY_NAME_SIZE = 8,
};

/* The outputs that exist in one display mode. */
struct chip_mode {
    uint8_t grids;     /* bit n is GRID n+1 */
    uint16_t segments; /* bit n is SEG n+1 */
};

enum chip_key_layout {
    CHIP_KEYS_NONE,     /* must never be sent a read command */
    CHIP_KEYS_K3_TO_K0, /* four bits for each KS line */
    CHIP_KEYS_K1_K2,    /* three bits for each KS line, two lines in a byte */
    CHIP_KEYS_TOUCH,    /* a code for the one pad that is touched */
};

/* The answer to a read command. Bit n of a mask is the nth bit on the wire. */
struct chip_keypad {
    enum chip_key_layout layout;
    uint64_t key_bits;
    uint64_t zero_bits; /* a chip always sends 0 here; bits in neither mask are undefined */
};

struct chip {
    const char *name;
    const char *const *other_names; /* ends with NULL */
    uint8_t ram_bytes;
    /* Indexed by the mode command's number, the mode with the most grids last. A chip with one
     * mode has no mode command. */
    struct chip_mode modes[CHIP_MODES_MAX];
    uint8_t mode_count;
    bool four_wire; /* has DIN and DOUT, which may be tied */
    struct chip_keypad keypad;
};

size_t chip_count(void);
const struct chip *chip_at(size_t index);

/* By any of its names, ignoring case; NULL if unknown. */
const struct chip *chip_find(const char *name);

/* Whether name is a look-alike that speaks another protocol, such as tm1637. */
bool chip_is_other_protocol(const char *name);

/* A chip's keys are numbered from 0. A set of keys is a uint32_t with bit n for key n. */
unsigned chip_key_count(const struct chip *chip);

/* "ks1k3", "ks10k2", "tp0". */
void chip_key_name(const struct chip *chip, unsigned key, char name[CHIP_KEY_NAME_SIZE]);

/* The key's number, ignoring case, or -ENOENT. */
int chip_key_find(const struct chip *chip, const char *name);
