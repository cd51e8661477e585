/* Whether a display can show what the configuration asks of it. */
#pragma once

#include "source/sources.h"

extern const struct legibility_checks legibility_checks;

/* Why a page that follows this source shows dashes for a known value; or NULL. */
const char *legibility_of_value(const struct config *config, size_t source,
                                const struct source_value *value);
