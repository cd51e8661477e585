#include "config/board.h"

#include "base/text.h"
#include "base/utf8.h"
#include "syntax.h"

const enum digit_part segment_order[FOURTEEN_SEGMENTS] = {
    PART_A,  PART_B, PART_C, PART_D, PART_E, PART_F, PART_G,
    PART_G2, PART_H, PART_J, PART_K, PART_L, PART_M, PART_N,
};

void board_free(struct board *board)
{
    if (!board)
        return;
    arena_clear(&board->arena);
    free(board);
}

static void lay_out_digits(struct board *board)
{
    struct chip_mode mode = board->chip->modes[board->mode];
    for (unsigned grid = 0; grid < CHIP_GRIDS_MAX; grid++) {
        if (!(mode.grids & 1U << grid))
            continue;
        struct board_digit *digit = &board->digits[board->digit_count++];
        unsigned part = PART_A;
        for (unsigned segment = 0; segment < CHIP_SEGMENTS_MAX && part <= PART_DOT; segment++)
            if (mode.segments & 1U << segment)
                digit->parts[part++] =
                    (struct position){(uint8_t)(grid + 1), (uint8_t)(segment + 1)};
    }
}

int board_new_plain(struct board **out, const char *chip_name)
{
    const struct chip *chip = chip_find(chip_name);
    if (!chip)
        return -ENOENT;
    struct board *board = xcalloc(1, sizeof(*board));
    board->chip = chip;
    utf8_copy(board->chip_name, sizeof(board->chip_name), chip_name);
    syntax_lower_case(board->chip_name);
    board->mode = (uint8_t)(chip->mode_count - 1);
    board->title = arena_strdup(&board->arena, board->chip_name);
    board->digits = arena_calloc(&board->arena, CHIP_GRIDS_MAX, sizeof(*board->digits));
    board->keys = arena_calloc(&board->arena, BOARD_KEYS_MAX, sizeof(*board->keys));
    lay_out_digits(board);
    board->key_count = chip_key_count(chip);
    for (unsigned key = 0; key < board->key_count; key++) {
        chip_key_name(chip, key, board->keys[key].name);
        board->keys[key].chip_key = (uint8_t)key;
    }
    *out = board;
    return 0;
}

bool board_path_has_suffix(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && dot > path && strcasecmp(dot, BOARD_FILE_SUFFIX) == 0;
}

char *board_name_from_path(const char *path)
{
    const char *file = basename(path);
    size_t suffix = board_path_has_suffix(file) ? strlen(BOARD_FILE_SUFFIX) : 0;
    AUTO_FREE char *stem = xstrndup(file, strlen(file) - suffix);
    syntax_lower_case(stem);
    char name[128]; /* it goes into JSON, and a file's name can be any bytes */
    utf8_escape(name, sizeof(name), stem);
    return xstrdup(name);
}

int board_find_led(const struct board *board, const char *name)
{
    return name_find(name, board->leds, board->led_count, sizeof(*board->leds));
}

int board_find_key(const struct board *board, const char *name)
{
    return name_find(name, board->keys, board->key_count, sizeof(*board->keys));
}

uint32_t board_chip_keys(const struct board *board)
{
    uint32_t keys = 0;
    for (size_t i = 0; i < board->key_count; i++)
        keys |= (uint32_t)(UINT64_C(1) << board->keys[i].chip_key);
    return keys;
}

static void swap_parts(struct board_digit *digit, enum digit_part a, enum digit_part b)
{
    struct position position = digit->parts[a];
    digit->parts[a] = digit->parts[b];
    digit->parts[b] = position;
}

static void turn_digit(struct board_digit *digit)
{
    swap_parts(digit, PART_A, PART_D);
    swap_parts(digit, PART_B, PART_E);
    swap_parts(digit, PART_C, PART_F);
    if (!digit->fourteen_segments)
        return;
    swap_parts(digit, PART_G, PART_G2);
    swap_parts(digit, PART_H, PART_N);
    swap_parts(digit, PART_J, PART_M);
    swap_parts(digit, PART_K, PART_L);
}

void board_turn_upside_down(struct board *board)
{
    for (size_t i = 0; i < board->digit_count / 2; i++) {
        struct board_digit digit = board->digits[i];
        board->digits[i] = board->digits[board->digit_count - 1 - i];
        board->digits[board->digit_count - 1 - i] = digit;
    }
    /* What followed a digit now stands before it, so it follows the neighbour on the left. */
    for (size_t i = 0; i < board->digit_count; i++) {
        struct board_digit next =
            i + 1 < board->digit_count ? board->digits[i + 1] : (struct board_digit){0};
        board->digits[i].parts[PART_DOT] = next.parts[PART_DOT];
        board->digits[i].parts[PART_COLON] = next.parts[PART_COLON];
        turn_digit(&board->digits[i]);
    }
    for (size_t i = 0; i < board->led_count / 2; i++) {
        struct board_led led = board->leds[i];
        board->leds[i] = board->leds[board->led_count - 1 - i];
        board->leds[board->led_count - 1 - i] = led;
    }
}
