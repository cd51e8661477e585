/* One attempt at one address and, if the broker accepts it, the link until that ends. */
#pragma once

#include "mqtt/connection.h"
#include "tls.h"

/* What it points to must outlive the session. */
struct attempt {
    const struct broker_config *broker;
    const struct connection_options *options;
    struct tls *tls; /* NULL: plain TCP */
    const char *address;
    bool mqtt5;
    bool last_address;
    bool may_fall_back; /* to 3.1.1, so silence is not waited out */

    /* It gets message, answered, event_lost and drained. */
    const struct connection_listener *listener;
    /* Neither of these is called from inside a session_ function. */
    void (*up)(struct connection *connection);
    /* The last call; it may free the session. failure has no kind after a clean close. */
    void (*ended)(struct connection *connection, const struct failure *failure);
    struct connection *connection;
};

/* An attempt that fails at once is reported through ended, like any other. */
struct session *session_new(sd_event *event, const struct attempt *attempt);
void session_close(struct session *session);
void session_free(struct session *session);

/* For the functions of mqtt/connection.h that session.c has: connection_is_up, and those that
 * send. NULL if there is no session, or no connection. */
struct session *connection_session(const struct connection *connection);

/* Makes a libmosquitto client, which begins to connect unless this sets *failure. The caller
 * destroys it in either case. */
struct mosquitto *client_connect(const struct attempt *attempt, void *userdata,
                                 struct failure *failure);
