#include "twin_watch.h"

#include <stdio.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/hash.h"
#include "base/log.h"
#include "mqtt/topic.h"

void twin_watch_announce(struct twin_watch *watch, struct connection *connection,
                         const struct broker_config *broker)
{
    if (watch->connections++ == 0) {
        sd_id128_t id = {0};
        sd_id128_randomize(&id);
        sd_id128_to_string(id, watch->run_id);
    }

    char token[sizeof(watch->run_id) + 12];
    snprintf(token, sizeof(token), "%s-%u", watch->run_id, watch->connections);
    struct topic topic = topic_make(broker, "instance");
    connection_subscribe(connection, topic.text);
    connection_publish(connection, topic.text, token, DELIVERY_RETAINED);
}

void twin_watch_handle_message(struct twin_watch *watch, const struct broker_config *broker,
                               const struct message *message)
{
    const char *rest = topic_rest(broker, message->topic);
    if (!rest || strcmp(rest, "instance") != 0 || message->size == 0)
        return;
    if (strncmp(message->payload, watch->run_id, strlen(watch->run_id)) == 0) {
        watch->has_seen_own = true;
        return;
    }

    uint64_t hash = hash_bytes(message->payload, message->size);
    if (message->replayed && watch->predecessor == 0 && !watch->has_seen_own)
        watch->predecessor = hash;
    if (hash != watch->predecessor)
        log_error("another ledkeyd uses the node name \"%s\" on this broker; give each its own "
                  "\"node\" in [mqtt]",
                  broker->node);
}
