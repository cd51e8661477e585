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

static inline unsigned position_address(struct position position)
{
    return 2U * (position.grid - 1U) + (position.segment - 1U) / 8U;
}

static inline uint8_t position_bit(struct position position)
{
    return (uint8_t)(1U << ((position.segment - 1U) % 8U));
}

static inline void frame_light(struct frame *frame, struct position position)
{
    if (position_is_wired(position))
        frame->ram[position_address(position)] |= position_bit(position);
}

static inline bool frame_is_lit(const struct frame *frame, struct position position)
{
    return position_is_wired(position) &&
           (frame->ram[position_address(position)] & position_bit(position)) != 0;
}
