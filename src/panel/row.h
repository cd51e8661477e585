/* A row of digits, as far as layout cares. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "config/board.h"

struct digit_shape {
    uint16_t parts; /* the pattern of all that is wired */
    bool fourteen_segments;
};

struct row {
    struct digit_shape *shapes;
    size_t count;
};

static inline bool digit_shape_has(struct digit_shape shape, enum digit_part part)
{
    return (shape.parts >> part & 1) != 0;
}

static inline struct digit_shape digit_shape_of(const struct board_digit *digit)
{
    struct digit_shape shape = {.fourteen_segments = digit->fourteen_segments};
    for (unsigned part = 0; part < PART_COUNT; part++)
        if (position_is_wired(digit->parts[part]))
            shape.parts |= (uint16_t)(1U << part);
    return shape;
}
