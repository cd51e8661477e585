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
