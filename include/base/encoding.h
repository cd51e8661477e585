/* A file's bytes as UTF-8, whichever form of Unicode an editor saved them in. */
#pragma once

#include "base/common.h"

/* Drops a byte-order mark and ends every line with \n alone. What is not valid stays invalid, so
 * that the caller can name its line. A NUL follows the *length bytes, which may hold more. The
 * caller frees the text. */
char *encoding_decode(const void *bytes, size_t size, size_t *length);

bool encoding_has_utf16_mark(const void *bytes, size_t size);
