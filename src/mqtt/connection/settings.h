/* A connection's own copy of what it was given. */
#pragma once

#include "mqtt/connection.h"

struct settings {
    struct broker_config broker; /* with a client id, and without prefix and node */
    struct connection_options options;
    char *strings;
    size_t strings_size;
};

/* A client id, if one is needed, is made from random. */
MUST_CHECK int settings_copy(struct settings *settings, const struct broker_config *broker,
                             const struct connection_options *options, uint64_t random);
void settings_clear(struct settings *settings);
