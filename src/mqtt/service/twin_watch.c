#include "twin_watch.h"

#include "base/hash.h"
#include "base/log.h"
#include "base/random.h"
#include "mqtt/topic.h"

void twin_watch_announce(struct twin_watch *watch, struct connection *connection,
                         const struct broker_config *broker)
{
    if (watch->connections++ == 0)
        snprintf(watch->run_id, sizeof(watch->run_id), "%016" PRIx64 "%016" PRIx64, random_number(),
                 random_number());

    char token[sizeof(watch->run_id) + 12];
    snprintf(token, sizeof(token), "%s-%u", watch->run_id, watch->connections);
    connection_publish(connection, topic_make(broker, "instance").text, token, true);
}

void twin_watch_handle_message(struct twin_watch *watch, const struct broker_config *broker,
                               const struct arrival *message)
{
    if (message->size == 0)
        return;
    if (strncmp(message->payload, watch->run_id, strlen(watch->run_id)) == 0) {
        if (watch->own_seen_on == 0)
            watch->own_seen_on = watch->connections;
        return;
    }

    uint64_t hash = hash_bytes(message->payload, message->size);
    /* An earlier run's token is replayed until ours replaces it, and that replay may be late. */
    bool may_be_predecessor = watch->own_seen_on == 0 || watch->own_seen_on == watch->connections;
    if (message->replayed && watch->predecessor == 0 && may_be_predecessor)
        watch->predecessor = hash;
    if (hash != watch->predecessor)
        log_error("another ledkeyd uses the node name \"%s\" on this broker; give each its own "
                  "\"node\" in [mqtt]",
                  broker->node);
}
