/*
 * Allocation that cannot fail: running out of memory ends the program, and systemd starts the
 * daemon again. Sizes that a user controls have limits instead. Free the results with free.
 */
#pragma once

#include "base/common.h"

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

/* For the result of another library's allocator: ends the program if it is NULL. */
NEVER_NULL void *check_allocation(void *pointer);

NEVER_NULL void *xmalloc(size_t size);
NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL void *xreallocarray(void *pointer, size_t count, size_t size);
NEVER_NULL void *xmemdup(const void *value, size_t size);
NEVER_NULL char *xstrdup(const char *text);
NEVER_NULL char *xstrndup(const char *text, size_t length);
NEVER_NULL char *xasprintf(const char *format, ...) __attribute__((format(printf, 1, 2)));
NEVER_NULL char *xvasprintf(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));

/* A group of allocations that are freed together. Start with (struct arena){0}. */
struct arena {
    struct arena_entry *newest;
};

/* Zeroed room for count items. */
NEVER_NULL void *arena_calloc(struct arena *arena, size_t count, size_t size);

/* NULL gives NULL. */
char *arena_strdup(struct arena *arena, const char *text);

/* The arena will free the pointer, which may be NULL. Returns the pointer. */
void *arena_adopt(struct arena *arena, void *pointer);

/* The same for an object that has its own function to free it. */
void *arena_adopt_with(struct arena *arena, void *pointer, void (*release)(void *pointer));

/* Frees everything, and leaves the arena empty. */
void arena_clear(struct arena *arena);
