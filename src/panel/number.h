/* Numbers and lengths of time as text that fits a row. */
#pragma once

#include "layout.h"
#include "panel/content.h"

/* decimals are those that the value was written with, or -1. */
struct number number_in_style(double value, int decimals, const struct number_style *style);

/* Drops decimals until the number fits, and then shortens a suffix of degrees. Returns false where
 * the number is not known or still too wide. */
MUST_CHECK bool number_format(const struct number *number, const struct row *row, enum align align,
                              char text[TEXT_SIZE]);

/* Writes the most exact form that fits, or "" if none does. Returns the seconds that will be left
 * when the text may next change. */
int64_t countdown_format(int64_t left_s, const struct row *row, char symbols[TEXT_SIZE]);
