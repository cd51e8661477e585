/*
 * A connection to the broker that keeps itself up, on an sd-event loop. It never blocks, and it
 * keeps nothing across a reconnect: what is published while it is down is refused, and
 * subscriptions are made again in the up callback. It logs nothing. Main thread only.
 */
#pragma once

#include <systemd/sd-event.h>

#include "base/error.h"
#include "config/config.h"
#include "mqtt/listener.h"

struct connection;

/* Copies its arguments and starts to connect. A NULL client_id gets a random one. Fails if a TLS
 * file is unusable. From here on the process ignores SIGPIPE. */
MUST_CHECK int connection_new(struct connection **out, sd_event *event,
                              const struct broker_config *broker,
                              const struct connection_options *options,
                              const struct connection_listener *listener, struct error *error);

/* Without connection_close before it, the broker sends the will. Never waits for a name lookup. */
void connection_free(struct connection *connection);

/* Sends what is queued, disconnects and stays down. closed follows within a second, whatever the
 * broker does. */
void connection_close(struct connection *connection);

/* False for NULL, on which publishing and subscribing fail with -ENOTCONN too. */
bool connection_is_up(const struct connection *connection);
bool connection_is_mqtt5(const struct connection *connection);

/* "localhost:1883 (MQTT 5, TLS)". */
const char *connection_describe(const struct connection *connection);

/* With QoS 0. Returns -ENOTCONN while down, -ENOBUFS while too much waits behind a full socket, and
 * -EMSGSIZE past the size that an MQTT 5 broker has said it takes. */
int connection_publish(struct connection *connection, const char *topic, const char *payload,
                       bool retain);

/* The same with QoS 1, never retained. If the broker has not acknowledged it in 5 s the link is
 * reset, so that it cannot arrive late. */
MUST_CHECK int connection_publish_event(struct connection *connection, const char *topic,
                                        const char *payload, unsigned tag);

/* With QoS 0. Both return an id above 0. Subscribing again makes the broker replay what it retains.
 * With marks_retained, on MQTT 5, live messages have retain set too if they were published so. */
MUST_CHECK int connection_subscribe(struct connection *connection, const char *filter,
                                    bool marks_retained);
MUST_CHECK int connection_unsubscribe(struct connection *connection, const char *filter);
