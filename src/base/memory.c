#include "base/memory.h"

void *check_allocation(void *pointer)
{
    if (pointer)
        return pointer;
    /* Any thread may get here, so it uses neither the log nor the exit handlers. */
    fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
    _exit(EXIT_FAILURE);
}

/* A request for no bytes may give NULL, so these three ask for at least one. */

void *xmalloc(size_t size)
{
    return check_allocation(malloc(size ? size : 1));
}

void *xcalloc(size_t count, size_t size)
{
    return check_allocation(calloc(count ? count : 1, size ? size : 1));
}

void *xreallocarray(void *pointer, size_t count, size_t size)
{
    return check_allocation(reallocarray(pointer, count ? count : 1, size ? size : 1));
}

void *xmemdup(const void *value, size_t size)
{
    return memcpy(xmalloc(size), value, size);
}

char *xstrdup(const char *text)
{
    return check_allocation(strdup(text));
}

char *xstrndup(const char *text, size_t length)
{
    return check_allocation(strndup(text, length));
}

char *xvasprintf(const char *format, va_list arguments)
{
    char *text;
    return check_allocation(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *xasprintf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    return text;
}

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
