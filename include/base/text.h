/* Small helpers for strings. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Either may be NULL, which equals only NULL. */
static inline bool text_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static inline const char *text_plural(size_t count)
{
    return count == 1 ? "" : "s";
}
