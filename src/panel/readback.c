#include "panel/readback.h"

uint16_t readback_digit(const struct board *board, size_t digit, const struct frame *frame)
{
    unsigned pattern = 0;
    for (unsigned part = 0; part < PART_COUNT; part++)
        if (frame_is_lit(frame, board->chip, board->digits[digit].parts[part]))
            pattern |= 1U << part;
    return (uint16_t)pattern;
}

unsigned readback_led(const struct board *board, size_t index, const struct frame *frame)
{
    const struct board_led *led = &board->leds[index];
    unsigned colors = 0;
    for (unsigned color = 0; color < led->color_count; color++)
        if (frame_is_lit(frame, board->chip, led->colors[color].position))
            colors |= 1U << color;
    return colors;
}
