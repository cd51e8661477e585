/* Time zones other than the host's, by their names in the tz database. Main thread only. */
#pragma once

#include "base/error.h"

enum { TIME_ZONE_SIZE = 48 };

/* Refuses a zone that is not installed, which the C library would take for UTC in silence. */
MUST_CHECK int time_zone_check(const char *name, struct error *error);

/* Between these two calls, the C library's local time is that of the zone. With a name that is
 * NULL or empty they do nothing. They do not nest. */
void time_zone_enter(const char *name);
void time_zone_leave(void);
