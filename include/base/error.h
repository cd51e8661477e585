/* The cause of a failure, in words for the user. */
#pragma once

#include "base/common.h"

struct error {
    char text[512];
};

/* Fills error, cutting long text between characters, and returns -errnum. error may be NULL. */
int error_set(struct error *error, int errnum, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
