/*
 * Detects another daemon with our node name. The broker only cuts the older one off, and may not
 * say why, so each daemon leaves a retained token when it connects and looks at the one it finds.
 */
#pragma once

#include "config/config.h"
#include "mqtt/connection.h"
#include "mqtt/history.h"

/* Zero it at first, and for another broker or node. */
struct twin_watch {
    char run_id[33];
    unsigned connections;
    unsigned own_seen_on; /* the connection on which our token first came back; 0: none yet */
    uint64_t predecessor; /* the hash of the token that an earlier run left */
};

/* Call on each connect, once subscribed to PREFIX/NODE/instance. */
void twin_watch_announce(struct twin_watch *watch, struct connection *connection,
                         const struct broker_config *broker);

/* Takes a message on that topic, and logs an error if a second daemon sent it. */
void twin_watch_handle_message(struct twin_watch *watch, const struct broker_config *broker,
                               const struct arrival *message);
