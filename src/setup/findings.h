/* What is known so far of each output of a chip. Outputs are numbered grid by grid. */
#pragma once

#include "output_role.h"

enum { OUTPUTS_MAX = CHIP_GRIDS_MAX * CHIP_SEGMENTS_MAX };

/* The outputs form a matrix. A line is one grid, or one segment pin, numbered from 0. */
enum axis { AXIS_SEGMENT, AXIS_GRID, AXIS_COUNT };
enum { LINES_MAX = CHIP_SEGMENTS_MAX };

struct findings {
    bool unknown[OUTPUTS_MAX];
    struct output_role roles[OUTPUTS_MAX]; /* ROLE_NONE if dark or unknown */
    /* The outputs, in the order answered, from which the next layout is to be inferred. */
    uint8_t evidence[OUTPUTS_MAX];
    unsigned evidence_count;
};

static inline unsigned output_line(unsigned output, enum axis axis)
{
    return axis == AXIS_GRID ? output / CHIP_SEGMENTS_MAX : output % CHIP_SEGMENTS_MAX;
}

static inline struct position output_position(unsigned output)
{
    return (struct position){(uint8_t)(output_line(output, AXIS_GRID) + 1),
                             (uint8_t)(output_line(output, AXIS_SEGMENT) + 1)};
}

static inline bool output_is_in_mode(unsigned output, const struct chip_mode *mode)
{
    return mode->grids >> output_line(output, AXIS_GRID) & 1 &&
           mode->segments >> output_line(output, AXIS_SEGMENT) & 1;
}

static inline unsigned outputs_count(const bool set[OUTPUTS_MAX])
{
    unsigned count = 0;
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        count += set[output];
    return count;
}

/* The output whose role clashes with this one, or -1. */
static inline int findings_clash(const struct findings *findings, const struct output_role *role)
{
    for (int output = 0; output < OUTPUTS_MAX; output++)
        if (findings->roles[output].type == role->type &&
            output_role_clashes(&findings->roles[output], role))
            return output;
    return -1;
}
