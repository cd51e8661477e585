/* A broker in memory, behind mqtt/connection.h. It has one client, the daemon. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Where real brokers differ. */
struct broker_habits {
    bool mqtt5;
    bool ignores_wildcards;     /* replays only to exact filters, as RabbitMQ does */
    bool sends_copies;          /* one for each subscription that matches */
    bool replays_all_unflagged; /* each topic's last value, retained or not, as ioBroker does */
    int64_t replay_delay_ms;
    const char *unanswered; /* a SUBSCRIBE or UNSUBSCRIBE with this in its filter is ignored */
    const char *counted;    /* if set, only events with this in their topic are counted */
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

/* The same for all that it has sent to the broker. */
unsigned broker_take_packet_count(void);

/* Stops taking the daemon's packets, and keeps the link. broker_drop_link ends that. */
void broker_freeze(void);
