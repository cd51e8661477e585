/* Lengths of time as people type them. */
#pragma once

#include "base/common.h"

/*
 * Reads "500ms", "2.5s", "10m", "2h", "1d", "1h30m", "1:30" (M:SS) or "1:00:00", with no sign and
 * no blank. Units may be written out, in any case. A number alone counts in units of bare_ms; if
 * that is 1, it must be whole. Rounds to milliseconds. The caller checks the range.
 */
MUST_CHECK bool duration_parse(const char *text, int64_t bare_ms, int64_t *out_ms);
