/* Small helpers for strings. */
#pragma once

#include "base/common.h"

/* Sets of characters, for strspn and its kin. */
#define FIGURES "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define NAME_CHARACTERS LETTERS FIGURES "-_"
#define BLANKS " \t\r\n"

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

/* The index of word among words, ignoring case, or -ENOENT. words ends with NULL. */
int word_find(const char *word, const char *const *words);

/* The same in an array of structs whose first member is their name, as a char array. */
int name_find(const char *name, const void *items, size_t count, size_t item_size);

/* 1 for yes, true, on and 1; 0 for their opposites; else -EINVAL. */
int word_to_bool(const char *word);

/* Whether it could be the name of a panel, display, page, key, chord or LED. */
bool word_is_name(const char *word);
