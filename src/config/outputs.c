#include "outputs.h"

#include "section.h"

static struct chip_mode with_position(struct chip_mode outputs, unsigned grid, unsigned segment)
{
    return (struct chip_mode){(uint8_t)(outputs.grids | 1U << (grid - 1)),
                              (uint16_t)(outputs.segments | 1U << (segment - 1))};
}

/* From the top, because some TM1628s lack the modes with the fewest grids. -1 if none fits. */
static int find_mode(const struct chip *chip, struct chip_mode needed)
{
    int mode = chip->mode_count - 1;
    while (mode >= 0 && ((needed.grids & ~chip->modes[mode].grids) ||
                         (needed.segments & ~chip->modes[mode].segments)))
        mode--;
    return mode;
}

static bool check_exists(const struct board *board, const struct setting *setting, const char *word,
                         unsigned grid, unsigned segment)
{
    const struct chip *chip = board->chip;
    if (grid > CHIP_GRIDS_MAX ||
        find_mode(chip, (struct chip_mode){.grids = (uint8_t)(1U << (grid - 1))}) < 0)
        setting_error(setting, "position %.32s: the %s has no GRID%u", word, board->chip_name,
                      grid);
    else if (segment > CHIP_SEGMENTS_MAX ||
             find_mode(chip, (struct chip_mode){.segments = (uint16_t)(1U << (segment - 1))}) < 0)
        setting_error(setting, "position %.32s: the %s has no SEG%u", word, board->chip_name,
                      segment);
    else
        return true;
    return false;
}

#define SHARED_PINS "grids and segments share a pin, and the %s has no display mode with both"

static void report_shared_pin(const struct outputs *outputs, const struct setting *setting,
                              unsigned grid, unsigned segment)
{
    const struct board *board = outputs->board;
    struct chip_mode alone = with_position((struct chip_mode){0}, grid, segment);
    if (find_mode(board->chip, alone) < 0) {
        setting_error(setting, "position %u.%u needs GRID%u and SEG%u, but " SHARED_PINS, grid,
                      segment, grid, segment, board->chip_name);
        return;
    }
    for (unsigned g = 1; g <= CHIP_GRIDS_MAX; g++) {
        for (unsigned s = 1; s <= CHIP_SEGMENTS_MAX; s++) {
            unsigned line = outputs->lines[g - 1][s - 1];
            if (line == 0 || find_mode(board->chip, with_position(alone, g, s)) >= 0)
                continue;
            bool own_grid = grid > g;
            setting_error(setting,
                          "positions %u.%u and %u.%u (line %u) need GRID%u and SEG%u, "
                          "but " SHARED_PINS,
                          grid, segment, g, s, line, own_grid ? grid : g, own_grid ? s : segment,
                          board->chip_name);
            return;
        }
    }
    setting_error(setting, "position %u.%u fits no display mode with the others", grid, segment);
}

struct position outputs_claim(struct outputs *outputs, const struct setting *setting,
                              const char *word)
{
    const struct position unwired = {0};
    const char *at = word;
    unsigned grid;
    unsigned segment;
    if (!syntax_read_number(&at, &grid) || *at != '.' || !syntax_is_number(at + 1, &segment) ||
        grid == 0 || segment == 0) {
        setting_error(setting,
                      "\"%.32s\" is not a position: write GRID.SEG, each from 1, as in 2.5", word);
        return unwired;
    }
    if (!outputs->board->chip || !check_exists(outputs->board, setting, word, grid, segment))
        return unwired;

    unsigned *line = &outputs->lines[grid - 1][segment - 1];
    if (*line) {
        setting_error(setting, "position %u.%u is used twice: also on line %u", grid, segment,
                      *line);
        return unwired;
    }
    struct chip_mode used = with_position(outputs->used, grid, segment);
    if (find_mode(outputs->board->chip, used) < 0) {
        report_shared_pin(outputs, setting, grid, segment);
        return unwired;
    }
    *line = setting->line;
    outputs->used = used;
    return (struct position){(uint8_t)grid, (uint8_t)segment};
}

uint8_t outputs_mode(const struct outputs *outputs)
{
    return (uint8_t)find_mode(outputs->board->chip, outputs->used);
}
