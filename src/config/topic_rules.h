/* What a broker accepts as a topic, checked now and not when the first message fails. */
#pragma once

#include "document.h"

enum topic_use {
    TOPIC_USE_LEVEL,   /* node */
    TOPIC_USE_PREFIX,  /* one or more whole levels */
    TOPIC_USE_PUBLISH, /* any topic of a client's */
    TOPIC_USE_FILTER,  /* may have wildcards and name the broker's own topics */
};

/* Errors go to setting, which may be NULL for a default that needs no check. */
void topic_check(const struct setting *setting, const char *topic, enum topic_use use);

/* For MQTT's other strings. */
void topic_check_characters(const struct setting *setting, const char *text);
