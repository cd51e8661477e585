/*
 * What every folder but sim/ shares: the standard headers, exit codes, and the limits that users
 * can meet. Every other header of those folders leads to this one.
 */
#pragma once

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* Marks a result that the caller may not ignore. */
#define MUST_CHECK __attribute__((warn_unused_result))

/* Beside EXIT_SUCCESS and EXIT_FAILURE: wrong usage or configuration. */
#define EXIT_USAGE 2

enum {
    PANELS_MAX = 64,
    NAME_LENGTH_MAX = 32, /* of a panel, display, page, key, chord or LED */
    NAME_SIZE = NAME_LENGTH_MAX + 1,
    TEXT_LENGTH_MAX = 255, /* characters */
    TEXT_SIZE = 4 * TEXT_LENGTH_MAX + 1,
    AFFIX_LENGTH_MAX = 16, /* characters of a number's prefix or suffix */
    AFFIX_SIZE = 4 * AFFIX_LENGTH_MAX + 1,
    DECIMALS_MAX = 9,
    SCROLL_MS_MIN = 20,
    SCROLL_MS_DEFAULT = 300,
    SCROLL_MS_MAX = 60000,
    SECONDS_MAX = 31536000, /* of any duration, expiry or countdown: a year */
    COMMAND_BYTES_MAX = 4096,
    SOURCE_PAYLOAD_BYTES_MAX = 65536,
};

/* Frees a malloc'ed pointer at the end of its scope. */
#define AUTO_FREE __attribute__((cleanup(free_indirect)))

static inline void free_indirect(void *pointer)
{
    free(*(void **)pointer);
}
