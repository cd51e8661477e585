/* One attempt at one address and, if the broker accepts it, the link until that ends. */
#pragma once

#include <systemd/sd-event.h>

#include "config/broker.h"
#include "mqtt/listener.h"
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
    void (*up)(void *owner);
    /* The last call; it may free the session. failure has no kind after a clean close. */
    void (*ended)(void *owner, const struct failure *failure);
    void *owner;
};

/* An attempt that fails at once is reported through ended, like any other. */
struct session *session_new(sd_event *event, const struct attempt *attempt);
void session_close(struct session *session);
void session_free(struct session *session);

/* These do the work of the connection_ functions with the same names. session may be NULL. */
bool session_is_up(const struct session *session);
int session_publish(struct session *session, const char *topic, const char *payload, bool retain);
int session_publish_event(struct session *session, const char *topic, const char *payload,
                          unsigned tag);
int session_subscribe(struct session *session, const char *filter, bool marks_retained);
int session_unsubscribe(struct session *session, const char *filter);

/* Makes a libmosquitto client, which begins to connect unless this sets *failure. The caller
 * destroys it in either case. */
struct mosquitto *client_connect(const struct attempt *attempt, void *userdata,
                                 struct failure *failure);
