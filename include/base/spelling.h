/* "Did you mean" for mistyped names. */
#pragma once

#include "base/error.h"

struct spelling {
    const char *typed;
    const char *nearest; /* NULL until a candidate is near enough to suggest */
    size_t distance;
};

/* Start with (struct spelling){.typed = word}, then offer each known name. Ignores case. */
void spelling_consider(struct spelling *spelling, const char *candidate);

/* Fills error with 'unknown WHAT "typed"' and any suggestion. Returns -ENOENT. */
int spelling_refuse(const struct spelling *spelling, const char *what, struct error *error);
