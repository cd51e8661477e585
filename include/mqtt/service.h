/* The broker as a carrier of the node's topics, and all else that the daemon does on MQTT: sources
 * and discovery. It works the same whether or not the broker is there. Main thread only. */
#pragma once

#include <cjson/cJSON.h>
#include <systemd/sd-event.h>

#include "base/error.h"
#include "node/node.h"

struct service;

/* Borrows node. memory is what service_memory gave before a restart, in any shape, or NULL. */
struct service *service_new(sd_event *event, struct node *node, const cJSON *memory);
void service_free(struct service *service);

/* A new configuration takes two steps, with no turn of the event loop between them. The first may
 * fail, and changes nothing. The second follows node_configure, and borrows as that does. The
 * calls below need one commit before them. */
MUST_CHECK int service_prepare(struct service *service, const struct broker_config *broker,
                               struct error *error);
void service_commit(struct service *service, const struct runtime *runtime);

/* Takes no more messages; reports and events still go out. */
void service_stop_listening(struct service *service);

/* Publishes offline, disconnects, and then makes the event loop exit. */
void service_close(struct service *service);

/* "connected to ...", or why not. */
const char *service_describe(const struct service *service);

/* What must outlive a restart, with or without the ages of sources' messages. The caller deletes
 * it. */
cJSON *service_memory(struct service *service, bool with_sources);
