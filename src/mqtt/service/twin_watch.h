/*
 * Notices another daemon with our node name. The broker only cuts the older one off, and may not
 * say why, so each daemon leaves a retained token when it connects and looks at the one it finds.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "config/config.h"
#include "mqtt/connection.h"

/* Starts zeroed, and again for another broker or node. */
struct twin_watch {
    char run_id[33];
    unsigned connections;
    bool has_seen_own;    /* until then the broker may still hold an earlier run's token */
    uint64_t predecessor; /* the hash of the token that an earlier run left */
};

void twin_watch_announce(struct twin_watch *watch, struct connection *connection,
                         const struct broker_config *broker);

/* Is shown every message, and logs a twin. */
void twin_watch_handle_message(struct twin_watch *watch, const struct broker_config *broker,
                               const struct message *message);
