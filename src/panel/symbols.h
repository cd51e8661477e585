/* From text as people type it to the font's symbols. */
#pragma once

#include "base/common.h"

/* Drops accents and characters of no width, and replaces typographic forms by plain ones. text
 * is shorter than TEXT_SIZE. */
void symbols_from_text(const char *text, char symbols[TEXT_SIZE]);
