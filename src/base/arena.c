#include "base/arena.h"

/* Each item is an allocation of its own, so that the sanitizers still see where it ends. */
struct arena_entry {
    struct arena_entry *older;
    void *pointer;
    void (*release)(void *pointer);
};

void *arena_adopt_with(struct arena *arena, void *pointer, void (*release)(void *pointer))
{
    if (!pointer)
        return NULL;
    struct arena_entry *entry = xmalloc(sizeof(*entry));
    *entry = (struct arena_entry){arena->newest, pointer, release};
    arena->newest = entry;
    return pointer;
}

void *arena_adopt(struct arena *arena, void *pointer)
{
    return arena_adopt_with(arena, pointer, free);
}

void *arena_calloc(struct arena *arena, size_t count, size_t size)
{
    void *items = xcalloc(count, size);
    arena_adopt(arena, items);
    return items;
}

char *arena_strdup(struct arena *arena, const char *text)
{
    return text ? arena_adopt(arena, xstrdup(text)) : NULL;
}

void arena_clear(struct arena *arena)
{
    while (arena->newest) {
        struct arena_entry *entry = arena->newest;
        arena->newest = entry->older;
        entry->release(entry->pointer);
        free(entry);
    }
}
