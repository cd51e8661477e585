/* Topics under PREFIX/NODE/, and topic filters. */
#pragma once

#include <stdbool.h>

#include "config/config.h"

enum { TOPIC_SIZE = 384 };

struct topic {
    char text[TOPIC_SIZE];
};

/* PREFIX/NODE/ and then the formatted rest. */
struct topic topic_make(const struct broker_config *broker, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* What follows PREFIX/NODE/ in topic, or NULL if it lies elsewhere. */
const char *topic_rest(const struct broker_config *broker, const char *topic);

/* The display with this name in its topics, or -ENOENT. Unlike the configuration, topics mind
 * case. */
int topic_find_display(const struct config *config, const char *name);

bool filter_has_wildcard(const char *filter);

/* Whether some topic matches both. Either may be a plain topic. */
bool filters_overlap(const char *a, const char *b);

/* The narrowest filter that matches all that two overlapping ones do. The caller frees it; NULL
 * without memory. */
char *filters_merge(const char *a, const char *b);
