/*
 * Puts right what the broker retains about this node and is no longer true: the topics of displays
 * that have left the configuration, and an "offline" that a twin or an earlier link's will sent.
 */
#pragma once

#include <stdbool.h>

#include "config/config.h"
#include "mqtt/connection.h"
#include "outbox.h"

/* All borrowed. */
struct leftovers {
    const struct config *config;
    struct connection *connection;
    struct outbox *outbox;
    bool is_unfinished; /* a full socket refused a withdrawal */
};

/* Asks the broker what it retains. Call before announcing, which replaces some of the answers. */
void leftovers_seek(struct leftovers *leftovers);

/* Call when the connection has room again. */
void leftovers_resume(struct leftovers *leftovers);

/* Is shown every message. */
void leftovers_handle_message(struct leftovers *leftovers, const struct message *message);
