/* Times as devices write them. Main thread only. */
#pragma once

#include "base/common.h"

/* Reads an ISO 8601 or RFC 3339 time, or Unix seconds or milliseconds, as milliseconds since 1970.
 * A time without an offset is in zone, or local if that is NULL. Where the end of daylight saving
 * makes it come twice, the one nearer to near_ms is taken. */
MUST_CHECK bool timestamp_parse(const char *text, const char *zone, int64_t near_ms,
                                int64_t *wall_ms);
