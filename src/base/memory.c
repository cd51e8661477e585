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
