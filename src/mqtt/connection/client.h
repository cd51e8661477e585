/* A libmosquitto client for one attempt. A reused one would replay old messages over new. */
#pragma once

#include <mosquitto.h>

#include "failure.h"
#include "mqtt/listener.h"
#include "tls.h"

/* What it points to must outlive the client. */
struct attempt {
    const struct broker_config *broker;
    const struct connection_options *options;
    struct tls *tls; /* NULL: plain TCP */
    const char *address;
    bool mqtt5;
    bool last_address;
    bool may_fall_back; /* to 3.1.1, so silence is not waited out */
};

/* Returns a client that has begun to connect, or NULL with failure set. */
struct mosquitto *client_connect(const struct attempt *attempt, void *userdata,
                                 struct failure *failure);
