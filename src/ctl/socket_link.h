/*
 * A link to this host's daemon over its socket, shaped like a connection to a broker: it takes and
 * gives whole topics, calls the same listener, and comes back by itself.
 */
#pragma once

#include "mqtt/connection.h"

struct socket_link;

/* Fails at once if the socket cannot be opened. path and prefix must outlive the link. */
MUST_CHECK int socket_link_new(struct socket_link **out, sd_event *event, const char *path,
                               const char *prefix, const struct connection_listener *listener,
                               struct error *error);
void socket_link_free(struct socket_link *link);

/* What the daemon has said of itself, from the first "up" on. */
const char *socket_link_node(const struct socket_link *link);
bool socket_link_has_broker(const struct socket_link *link);

/* A filter for other nodes brings nothing. */
void socket_link_subscribe(struct socket_link *link, const char *filter);

/* Returns an id, which "answered" gets once all that the subscriptions retain has come. */
int socket_link_ping(struct socket_link *link);

/* Returns -ENOTCONN while down. */
int socket_link_publish(struct socket_link *link, const char *topic, const char *payload);
