/* The shapes of symbols on seven- and 14-segment digits. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A symbol is a printable ASCII character or one of these. */
enum { SYMBOL_UNKNOWN = 0x01, SYMBOL_DEGREE = 0x7F };

uint16_t font_pattern(char symbol, bool fourteen_segments);
