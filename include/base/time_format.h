/* Writing times with users' strftime formats, in any zone and locale. Main thread only. */
#pragma once

#include "base/error.h"

#define TIME_FORMAT_DEFAULT "%H:%M"

/* Refuses an empty format, an unknown conversion, a field width, and any format that could give
 * more than TEXT_LENGTH_MAX characters. */
MUST_CHECK int time_format_check(const char *format, struct error *error);

/* Formats wall_ms as the time in zone, or as local time if that is NULL or empty. format has passed
 * time_format_check. */
void time_format_apply(const char *format, int64_t wall_ms, const char *zone, char out[TEXT_SIZE]);

/* Refuses a locale that is not installed, or is not UTF-8. */
MUST_CHECK int time_format_check_locale(const char *name, struct error *error);

/* Days and months get their names from this locale from now on; with NULL, they are English. */
void time_format_use_locale(const char *name);

/* A zone has its name from the tz database. */
enum { TIME_ZONE_SIZE = 48 };

/* Refuses a zone that is not installed, which the C library would take for UTC in silence. */
MUST_CHECK int time_zone_check(const char *name, struct error *error);

/* Between these two calls, the C library's local time is that of the zone. With a name that is
 * NULL or empty they do nothing. They do not nest. */
void time_zone_enter(const char *name);
void time_zone_leave(void);
