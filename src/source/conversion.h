/* From a reading to a source's value: the steps scale, offset and map. Pure. */
#pragma once

#include "reading.h"
#include "source/sources.h"

enum { SCALED_TEXT_SIZE = 32 };

/* Sets the value's text, number and decimals. reading is NULL if there is none. The text points
 * into reading, config or scaled. Returns false if the value had to be a number, and is not. */
bool conversion_apply(struct source_value *value, const struct source_config *config,
                      const struct reading *reading, char scaled[SCALED_TEXT_SIZE]);
