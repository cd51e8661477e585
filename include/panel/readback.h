/* From a frame back to what a person sees on the board. */
#pragma once

#include <stdint.h>

#include "chip/frame.h"
#include "config/board.h"

/* The digit's pattern. */
uint16_t readback_digit(const struct board_digit *digit, const struct frame *frame);

/* Bit n is set if colors[n] is lit. */
unsigned readback_led(const struct board_led *led, const struct frame *frame);
