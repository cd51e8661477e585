/* Small helpers for strings. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Bytes that may hold NULs, and need not be UTF-8. */
struct span {
    const char *bytes;
    size_t size;
};

/* Either may be NULL, which equals only NULL. */
static inline bool text_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static inline const char *text_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* What follows levels and a slash at the start of topic, or NULL. Either may be NULL. */
static inline const char *text_after_levels(const char *topic, const char *levels)
{
    size_t length = topic && levels ? strlen(levels) : 0;
    if (length == 0 || strncmp(topic, levels, length) != 0 || topic[length] != '/')
        return NULL;
    return topic + length + 1;
}
