/* From a frame back to what a person sees on the board. */
#pragma once

#include "config/board.h"

/* The digit's pattern. */
uint16_t readback_digit(const struct board *board, size_t digit, const struct frame *frame);

/* Bit n is set if colors[n] of that LED is lit. */
unsigned readback_led(const struct board *board, size_t index, const struct frame *frame);
