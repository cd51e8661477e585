/* A group of allocations that are freed together. Start with (struct arena){0}. */
#pragma once

#include "base/memory.h"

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
