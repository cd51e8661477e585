/* {value} in the payload that a dial or a keypad publishes. */
#pragma once

#include "base/common.h"

/* A text has no character that JSON would have to escape. The caller frees the payload. */
char *placeholder_fill(const char *pattern, const char *value, bool is_text);
