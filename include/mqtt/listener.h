/* What a connection and its sessions are told, and what they tell their owner. */
#pragma once

#include "base/common.h"

struct message {
    const char *topic;
    const char *payload; /* never NULL; a NUL follows it, and it may hold more */
    size_t size;
    bool retain; /* a replay, sent because of a subscription; see connection_subscribe */
};

/* Only drained may be NULL. The callbacks may publish, subscribe and close, but not free. None is
 * called from inside a connection_ function. */
struct connection_listener {
    void (*up)(void *userdata);
    /* An attempt has failed or the link is lost. cause is in words for the user, and names the
     * broker. Another attempt follows. */
    void (*down)(void *userdata, const char *cause);
    void (*message)(void *userdata, const struct message *message);
    /* The broker has answered connection_subscribe or connection_unsubscribe. */
    void (*answered)(void *userdata, int id, bool granted);
    /* An event was refused by the broker, or not acknowledged before the link went down. */
    void (*event_lost)(void *userdata, unsigned tag);
    /* After -ENOBUFS: there is room again. */
    void (*drained)(void *userdata);
    /* After connection_close. */
    void (*closed)(void *userdata);
    void *userdata;
};

struct connection_options {
    bool has_will;            /* a retained "offline" on PREFIX/NODE/status */
    size_t payload_bytes_max; /* MQTT 5 brokers drop what is much larger; 0: no limit */
};
