/* Home Assistant's device discovery: announces each panel and withdraws what has left the
 * configuration. Main thread only. */
#pragma once

#include <cjson/cJSON.h>
#include <systemd/sd-event.h>

#include "config/config.h"
#include "mqtt/subscriptions.h"

struct discovery;

/* memory is what discovery_save gave before a restart, or NULL; it comes from a file, so it may
 * have any shape. It is not kept. */
struct discovery *discovery_new(sd_event *event, const cJSON *memory);
void discovery_free(struct discovery *discovery);

/* The link is up, or the configuration has changed while it is. Sets OWNER_DISCOVERY's filters.
 * connection stays valid until the next discovery_start or discovery_stop. */
void discovery_start(struct discovery *discovery, struct connection *connection,
                     struct subscriptions *subscriptions, const struct config *config);

/* The link is down. */
void discovery_stop(struct discovery *discovery);

/* The connection has room again. */
void discovery_resume(struct discovery *discovery);

void discovery_handle_message(struct discovery *discovery, const struct arrival *message);

/* Adds its fields to the object that the state file keeps for MQTT. */
void discovery_save(const struct discovery *discovery, cJSON *memory);
