/* UTF-8 text. Pure functions, for any thread. */
#pragma once

#include "base/common.h"

#define UTF8_INVALID UINT32_MAX

/* Returns the character at *text, which must not be the final NUL, and steps past it. A bad,
 * overlong or surrogate sequence gives UTF8_INVALID and a step of one byte. */
uint32_t utf8_next(const char **text);

/* Writes the character without a NUL and returns its length in bytes. */
size_t utf8_encode(uint32_t character, char out[4]);

bool utf8_is_valid(const char *text);

/* Counts characters. */
size_t utf8_length(const char *text);

/* Like strlcpy, but never cuts inside a character. Returns whether all of text fitted. */
bool utf8_copy(char *out, size_t size, const char *text);

/* Copies text so that it is safe on a terminal or in a log: each byte of a control character or
 * of a bad sequence becomes \xNN. */
void utf8_escape(char *out, size_t size, const char *text);
