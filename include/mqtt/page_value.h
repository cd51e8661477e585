/* Another device's payload to the value that a page shows. Pure. */
#pragma once

#include <stddef.h>

#include "base/common.h"
#include "base/error.h"

/* field is a dotted path into JSON, or NULL for the whole payload; a NUL follows the payload.
 * Returns -ENOENT where sound JSON lacks the field, and another error where it cannot be read. */
int page_value_read(char value[TEXT_SIZE], const char *field, const char *payload, size_t size,
                    struct error *error);
