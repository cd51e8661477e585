/* The time left, as text that fits a row. */
#pragma once

#include "layout.h"

enum { COUNTDOWN_FORM_COUNT = 7, COUNTDOWN_FORM_SIZE = 40 };

/* The forms run from the most exact to the shortest. Returns false if this one is not for that
 * many seconds. */
bool countdown_write_form(unsigned form, int left_s, char symbols[COUNTDOWN_FORM_SIZE]);

/* Writes the most exact form that fits, or "" if none does. Returns the seconds that will be left
 * when the text may next change. */
int64_t countdown_format(int64_t left_s, const struct row *row, char symbols[TEXT_SIZE]);
