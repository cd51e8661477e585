#include "panel/readback.h"

uint16_t readback_digit(const struct board_digit *digit, const struct frame *frame)
{
    unsigned pattern = 0;
    for (unsigned part = 0; part < PART_COUNT; part++)
        if (frame_is_lit(frame, digit->parts[part]))
            pattern |= 1U << part;
    return (uint16_t)pattern;
}

unsigned readback_led(const struct board_led *led, const struct frame *frame)
{
    unsigned colors = 0;
    for (unsigned color = 0; color < led->color_count; color++)
        if (frame_is_lit(frame, led->colors[color].position))
            colors |= 1U << color;
    return colors;
}
