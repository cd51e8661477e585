/* One attempt at one address and, if the broker accepts it, the link until that ends. */
#pragma once

#include <systemd/sd-event.h>

#include "client.h"

struct session;

/* Neither is called from inside a session_ function. */
struct session_owner {
    void (*up)(void *userdata);
    /* The last call; it may free the session. failure has no kind after a clean close. */
    void (*ended)(void *userdata, const struct failure *failure);
    void *userdata;
};

/* listener gets message, answered, event_lost and drained, and must outlive the session. An
 * attempt that fails at once is reported through ended, like any other. */
struct session *session_new(sd_event *event, const struct attempt *attempt,
                            const struct session_owner *owner,
                            const struct connection_listener *listener);
void session_free(struct session *session);

/* False for NULL. */
bool session_is_up(const struct session *session);

/* As their connection_ namesakes. All but session_close need a session that is up. */
void session_close(struct session *session);
int session_publish(struct session *session, const char *topic, const char *payload, bool retain);
int session_publish_event(struct session *session, const char *topic, const char *payload,
                          unsigned tag);
int session_subscribe(struct session *session, const char *filter, bool marks_retained);
int session_unsubscribe(struct session *session, const char *filter);
