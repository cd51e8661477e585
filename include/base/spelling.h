/* "Did you mean" for mistyped names. */
#pragma once

#include <stddef.h>

struct spelling {
    const char *typed;
    const char *nearest; /* NULL until a candidate is near enough to suggest */
    size_t distance;
};

/* Start with (struct spelling){.typed = word}, then offer each known name. Ignores case. */
void spelling_consider(struct spelling *spelling, const char *candidate);
