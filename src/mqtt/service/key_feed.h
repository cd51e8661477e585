/* Key events out. Each is sent now or never, and the ones that are lost are counted. */
#pragma once

#include <stdint.h>

#include "config/config.h"
#include "mqtt/connection.h"
#include "panel/panels.h"

/* Starts zeroed, but for the first two. */
struct key_feed {
    const struct config *config;
    struct connection *connection;
    uint64_t dropped[PANELS_MAX];
    uint64_t unsent_presses[PANELS_MAX]; /* bit n: key n's last press was dropped */
};

void key_feed_take_over(struct key_feed *feed, const struct key_feed *old);
void key_feed_send_event(struct key_feed *feed, const struct key_event *event);
void key_feed_send_action(struct key_feed *feed, size_t panel, const char *topic,
                          const char *payload);

/* For connection_listener's event_lost. */
void key_feed_count_lost(struct key_feed *feed, unsigned tag);
