/* Users' strftime formats, kept to a bounded size. */
#pragma once

#include <stdint.h>

#include "base/common.h"
#include "base/error.h"

#define TIME_FORMAT_DEFAULT "%H:%M"

/* Refuses an empty format, an unknown conversion, a field width, and any format that could give
 * more than TEXT_LENGTH_MAX characters. */
MUST_CHECK int time_format_check(const char *format, struct error *error);

/* Formats wall_ms as local time. format has passed time_format_check. */
void time_format_apply(const char *format, int64_t wall_ms, char out[TEXT_SIZE]);
