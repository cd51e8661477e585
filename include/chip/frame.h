/* All that a chip shows at one moment. */
#pragma once

#include "chip/chip.h"

enum { BRIGHTNESS_MIN = 1, BRIGHTNESS_MAX = 8 };

/* Has no padding, so frames compare with memcmp. */
struct frame {
    uint8_t ram[CHIP_RAM_BYTES_MAX];
    uint8_t brightness;
    bool on;
};

/* One output, GRID.SEG, each from 1. Grid 0 stands for "not wired". */
struct position {
    uint8_t grid;
    uint8_t segment;
};

static inline bool position_is_wired(struct position position)
{
    return position.grid != 0;
}

void frame_light(struct frame *frame, const struct chip *chip, struct position position);

/* Also takes a position that the chip lacks. */
bool frame_is_lit(const struct frame *frame, const struct chip *chip, struct position position);

/* The bits of a RAM byte that have an output in this mode. */
uint8_t chip_ram_mask(const struct chip *chip, unsigned mode, unsigned address);
