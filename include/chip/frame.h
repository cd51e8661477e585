/* All that a chip shows at one moment. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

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

static inline unsigned position_address(const struct chip *chip, struct position position)
{
    return chip->bytes_per_grid * (position.grid - 1U) + (position.segment - 1U) / 8U;
}

static inline uint8_t position_bit(struct position position)
{
    return (uint8_t)(1U << ((position.segment - 1U) % 8U));
}

static inline void frame_light(struct frame *frame, const struct chip *chip,
                               struct position position)
{
    if (position_is_wired(position))
        frame->ram[position_address(chip, position)] |= position_bit(position);
}

/* Also takes a position that lies outside the chip's RAM. */
static inline bool frame_is_lit(const struct frame *frame, const struct chip *chip,
                                struct position position)
{
    return position_is_wired(position) && position.segment <= 8 * chip->bytes_per_grid &&
           position_address(chip, position) < chip->ram_bytes &&
           (frame->ram[position_address(chip, position)] & position_bit(position)) != 0;
}

/* The bits of a RAM byte that have an output in this mode. */
static inline uint8_t chip_ram_mask(const struct chip *chip, unsigned mode, unsigned address)
{
    if (!(chip->modes[mode].grids >> address / chip->bytes_per_grid & 1))
        return 0;
    return (uint8_t)(chip->modes[mode].segments >> address % chip->bytes_per_grid * 8);
}
