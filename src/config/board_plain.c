/* The layout of a chip that comes without a board file. */
#include <errno.h>
#include <string.h>

#include "base/utf8.h"
#include "config/board_file.h"
#include "syntax.h"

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
    struct board *board = calloc(1, sizeof(*board));
    if (!board)
        return -ENOMEM;

    board->chip = chip;
    utf8_copy(board->chip_name, sizeof(board->chip_name), chip_name);
    syntax_lower_case(board->chip_name);
    board->mode = (uint8_t)(chip->mode_count - 1);
    board->title = strdup(board->chip_name);
    board->digits = calloc(CHIP_GRIDS_MAX, sizeof(*board->digits));
    board->keys = calloc(CHIP_KEYS_MAX, sizeof(*board->keys));
    if (!board->title || !board->digits || !board->keys) {
        board_free(board);
        return -ENOMEM;
    }
    lay_out_digits(board);
    board->key_count = chip_key_count(chip);
    for (unsigned key = 0; key < board->key_count; key++) {
        chip_key_name(chip, key, board->keys[key].name);
        board->keys[key].chip_key = (uint8_t)key;
    }
    *out = board;
    return 0;
}
