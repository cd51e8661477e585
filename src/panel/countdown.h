/* The time left, as text that fits a row. */
#pragma once

#include "base/common.h"
#include "layout.h"

/* Writes the most exact form that fits, or "" if none does. Returns the seconds that will be left
 * when the text may next change. */
int64_t countdown_format(int64_t left_s, const struct row *row, char symbols[TEXT_SIZE]);
