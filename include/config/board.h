/* A board: which output of its chip is which segment or LED, and which key is which. */
#pragma once

#include "base/memory.h"
#include "chip/frame.h"
#include "chip/wiring.h"

#define BOARD_FILE_SUFFIX ".ini"

enum {
    BOARD_DIGITS_MAX = 32,
    BOARD_LEDS_MAX = 128,
    BOARD_KEYS_MAX = CHIP_KEYS_MAX + BUTTONS_MAX,
    LED_COLORS_MAX = 3,
    LED_COLOR_SIZE = 12,
};

/* The parts of a digit. A digit's pattern is a uint16_t with bit n for part n. */
enum digit_part {
    PART_A,
    PART_B,
    PART_C,
    PART_D,
    PART_E,
    PART_F,
    PART_G, /* g1, the left half, on a 14-segment digit */
    PART_DOT,
    PART_G2,
    PART_H,     /* upper left diagonal */
    PART_J,     /* upper upright */
    PART_K,     /* upper right diagonal */
    PART_L,     /* lower left diagonal */
    PART_M,     /* lower upright */
    PART_N,     /* lower right diagonal */
    PART_COLON, /* the one that follows the digit */
    PART_COUNT,
};

/* The parts in the order of a board file's line, less the dot. The first seven serve both kinds. */
enum { SEVEN_SEGMENTS = 7, FOURTEEN_SEGMENTS = 14 };
extern const enum digit_part segment_order[FOURTEEN_SEGMENTS];

struct board_digit {
    struct position parts[PART_COUNT];
    bool fourteen_segments;
};

struct board_led_color {
    char name[LED_COLOR_SIZE]; /* lower case; empty on a plain LED */
    struct position position;
};

struct board_led {
    char name[NAME_SIZE];
    struct board_led_color colors[LED_COLORS_MAX];
    uint8_t color_count; /* at least 1 */
};

struct board_key {
    char name[NAME_SIZE];
    uint8_t chip_key; /* from CHIP_KEYS_MAX on, a button */
};

struct board {
    struct arena arena; /* holds all that the fields below point to */
    char *name;         /* "led-key"; NULL for a bare chip's plain layout */
    char *title;
    const struct chip *chip;
    char chip_name[NAME_SIZE];  /* the name that the user gave it, in lower case */
    uint8_t mode;               /* index into chip->modes */
    struct board_digit *digits; /* left to right */
    size_t digit_count;
    struct board_led *leds; /* in the order that a bar fills them */
    size_t led_count;
    struct board_key *keys; /* with room for a panel's buttons, which come last */
    size_t key_count;
};

/* A bare chip's plain layout; -ENOENT for an unknown chip. */
MUST_CHECK int board_new_plain(struct board **out, const char *chip_name);

void board_free(struct board *board);

/* A board is called after its file: in lower case, without the suffix. The caller frees it. */
char *board_name_from_path(const char *path);
bool board_path_has_suffix(const char *path);

/* The LED's or key's index, ignoring case, or -ENOENT. */
int board_find_led(const struct board *board, const char *name);
int board_find_key(const struct board *board, const char *name);

/* The chip's keys that the board uses. */
uint32_t board_chip_keys(const struct board *board);

/* Renames the outputs so that the board reads right when it is mounted upside down. The dot and
 * colon that end up before the first digit are no longer used. */
void board_turn_upside_down(struct board *board);
