/* A broker in memory, behind mqtt/connection.h. It has one client, the daemon. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Where real brokers differ. */
struct broker_habits {
    bool mqtt5;
    bool ignores_wildcards; /* replays only to exact filters, as RabbitMQ does */
    bool sends_copies;      /* one for each subscription that matches */
    int64_t replay_delay_ms;
    const char *unanswered; /* a SUBSCRIBE or UNSUBSCRIBE with this in its filter is ignored */
};

/* Forgets all that is retained. */
void broker_reset(struct broker_habits habits);

/* From another client. */
void broker_publish(const char *topic, const char *payload, bool retain);

/* NULL if there is none. */
const char *broker_retained(const char *topic);

/* Ends the daemon's link; it connects again at once. */
void broker_drop_link(void);

/* Counts the events that the daemon has published since the last call. */
unsigned broker_take_event_count(void);
