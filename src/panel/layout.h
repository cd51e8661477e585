/*
 * Puts symbols (see font.h) on a row's digits. A dot or colon joins the digit before it where
 * that digit has such a part free, and otherwise takes a digit of its own; it is never left out.
 *
 * Every function that takes `patterns` writes one pattern for each digit of the row.
 */
#pragma once

#include "config/config.h"

struct digit_shape {
    uint16_t parts; /* the pattern of all that is wired */
    bool fourteen_segments;
    bool colon_is_point; /* without a dot, its colon serves as the decimal point */
};

/* A display's digits, from the left. */
struct row {
    struct digit_shape *shapes;
    size_t count;
};

struct digit_shape digit_shape_of(const struct panel_config *panel, size_t digit);

/* The caller frees its shapes. */
struct row row_of_display(const struct config *config, size_t display);

/* In a clock's text: a dot that may light the colon of a digit with no dot. */
enum { SYMBOL_SEPARATOR = 0x02 };

bool layout_fits(const struct row *row, const char *symbols);

/* Returns false, and writes nothing, if the symbols do not fit. ALIGN_DEFAULT is left. */
bool layout_place(const struct row *row, const char *symbols, enum align align, uint16_t *patterns);

/* Whether the symbols fit, and no figure or minus is lost or turns into another figure on a digit
 * that lacks segments. */
bool layout_fits_number(const struct row *row, const char *symbols, enum align align);

/* How many digits the symbols take while they scroll. */
size_t layout_strip_length(const struct row *row, const char *symbols);

/* One step of scrolling: the symbols and `gap` blanks, repeated, from digit `offset` on. */
void layout_strip(const struct row *row, const char *symbols, size_t gap, size_t offset,
                  uint16_t *patterns);

void layout_dashes(const struct row *row, uint16_t *patterns);

/* The blank digits to the left of something that leaves `spare` digits free. */
size_t layout_indent(size_t spare, enum align align);
