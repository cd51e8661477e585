/* Publishing JSON. */
#pragma once

#include <errno.h>

#include "api/json.h"
#include "base/common.h"
#include "mqtt/connection.h"
#include "mqtt/topic.h"

/* Deletes json. */
static inline int publish_json(struct connection *connection, const struct topic *topic,
                               cJSON *json, enum delivery delivery)
{
    AUTO_FREE char *payload = json_finish(json);
    return payload ? connection_publish(connection, topic->text, payload, delivery) : -ENOMEM;
}
