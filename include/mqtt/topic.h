/* Topics under PREFIX/NODE/. */
#pragma once

#include "config/config.h"

enum { TOPIC_SIZE = 384 };

struct topic {
    char text[TOPIC_SIZE];
};

/* PREFIX/NODE/ and then the formatted rest. */
struct topic topic_make(const struct broker_config *broker, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
