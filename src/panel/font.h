/* From text to symbols, and from a symbol to its segments on a seven- or 14-segment digit. */
#pragma once

#include "base/common.h"

/* A symbol is a printable ASCII character, one of these, or a byte from SYMBOL_EXTRA_FIRST on. */
enum { SYMBOL_UNKNOWN = 0x01, SYMBOL_DEGREE = 0x7F, SYMBOL_EXTRA_FIRST = 0x80 };

/* Drops accents and characters of no width, and replaces typographic forms by plain ones. text
 * is shorter than TEXT_SIZE. */
void symbols_from_text(const char *text, char symbols[TEXT_SIZE]);

/* A symbol that has no glyph on this kind of digit gives three bars. */
bool font_has_glyph(char symbol, bool fourteen_segments);
uint16_t font_pattern(char symbol, bool fourteen_segments);
