/* The outputs that a board file uses: each exists, is used once, and all fit one display mode. */
#pragma once

#include "config/board.h"
#include "document.h"

/* Start with (struct outputs){.board = board}. While board->chip is NULL less is checked. */
struct outputs {
    const struct board *board;
    unsigned lines[CHIP_GRIDS_MAX][CHIP_SEGMENTS_MAX]; /* where each was used, or 0 */
    struct chip_mode used;
};

/* Reads "GRID.SEG". After an error at setting, the position is not wired. */
struct position outputs_claim(struct outputs *outputs, const struct setting *setting,
                              const char *word);

/* Of the modes that have all that was claimed, the one with the most grids. */
uint8_t outputs_mode(const struct outputs *outputs);
