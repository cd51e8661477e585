/* What the user may have meant, as the end of an error message. */
#pragma once

#include "base/spelling.h"

struct hint {
    char text[512];
};

void hint_append(struct hint *hint, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `; did you mean "NAME"?`, or nothing. */
struct hint hint_from(const struct spelling *spelling);

/* The same for the likeliest of names, which ends with NULL: a near spelling, a synonym, or a part
 * of what was typed, as in "stb_pin". If none is likely, a list of them all. */
struct hint hint_among(const char *typed, const char *const *names);

/* The same for an array that name_find can search. */
struct hint hint_among_items(const char *typed, const void *items, size_t count, size_t item_size);

/* The one of names that other programs call `typed`, as "clock" is clk; else NULL. */
const char *hint_find_synonym(const char *typed, const char *const *names);
