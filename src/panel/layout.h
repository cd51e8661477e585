/*
 * Puts symbols (see symbols.h) on a row's digits. A dot or colon joins the digit before it where
 * that digit has such a part free, and otherwise takes a digit of its own; it is never left out.
 *
 * Each `patterns` has room for the row, and all of it is written.
 */
#pragma once

#include "config/config.h"
#include "row.h"

/* In a clock's text: a dot that may light the colon of a digit with no dot. */
enum { SYMBOL_SEPARATOR = 0x02 };

bool layout_fits(const struct row *row, const char *symbols);

/* Returns false, and writes nothing, if the symbols do not fit. ALIGN_DEFAULT is left. */
bool layout_place(const struct row *row, const char *symbols, enum align align, uint16_t *patterns);

/* The digits that the symbols take while they scroll, which is the same at every step. */
size_t layout_strip_length(const struct row *row, const char *symbols);

/* Shows the endless strip of the symbols and `gap` blanks, from its digit `offset` on. */
void layout_strip(const struct row *row, const char *symbols, size_t gap, size_t offset,
                  uint16_t *patterns);

void layout_dashes(const struct row *row, uint16_t *patterns);

/* The blank digits to the left of something that leaves `spare` digits free. */
size_t layout_indent(size_t spare, enum align align);
