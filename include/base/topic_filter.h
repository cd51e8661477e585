/* MQTT topic filters, with their wildcards + and #. Pure. */
#pragma once

#include "base/common.h"

bool filter_has_wildcard(const char *filter);

/* Whether some topic matches both. Either may be a plain topic. */
bool filters_overlap(const char *a, const char *b);

/* The narrowest filter that matches all that two overlapping ones do. The caller frees it. */
char *filters_merge(const char *a, const char *b);
