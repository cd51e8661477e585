/*
 * All that the daemon publishes under its node. Reports (status, info, state, stats and frame) are
 * kept as marks and rendered when they are sent, so a flood or a slow link costs no memory and what
 * goes out is the latest. Events are sent at once or never. Main thread only.
 */
#pragma once

#include <cjson/cJSON.h>
#include <systemd/sd-event.h>

#include "config/config.h"
#include "mqtt/connection.h"
#include "panel/panels.h"
#include "scan/scanner.h"

/* A configuration, and what runs it. */
struct runtime {
    const struct config *config;
    struct panels *panels;
    struct scanner *scanner;
};

struct outbox;

MUST_CHECK int outbox_new(struct outbox **out, sd_event *event);
void outbox_free(struct outbox *outbox);

/* Comes before any call below. Panels keep their counters by name. The outbox keeps the
 * configuration alive, and borrows the rest until the next call. connection may be NULL. */
void outbox_configure(struct outbox *outbox, const struct runtime *runtime,
                      struct connection *connection);

/* Each is counted in dropped_events if it cannot be sent. Then the sender's display is told too. */
void outbox_send_key_event(struct outbox *outbox, const struct key_event *event);
void outbox_send_display_event(struct outbox *outbox, struct sender sender,
                               const struct display_event *event);
void outbox_send_action(struct outbox *outbox, struct sender sender, const char *topic,
                        const char *payload);

/* Answers a command on NAME/result. refusal is NULL for success; id may be NULL. */
void outbox_send_result(struct outbox *outbox, const char *name, const char *refusal,
                        const cJSON *id);

/* Marked reports are sent by outbox_flush, or as soon after it as they can be. */
void outbox_mark_state(struct outbox *outbox, size_t display);
void outbox_mark_online(struct outbox *outbox, size_t panel, bool online);
/* For stats/get, which also brings the report on the sources. */
void outbox_mark_stats(struct outbox *outbox, size_t panel);
void outbox_mark_shown(struct outbox *outbox, size_t panel);

/* Marks every display's retained reports. */
void outbox_mark_displays(struct outbox *outbox);

/* Marks the node's "online", which waits for the panels' statuses. Clients send commands as soon
 * as they see any "online", so with false that and the panels' are held back. */
void outbox_mark_node_online(struct outbox *outbox, bool takes_commands);

/* Marks the frame now, and on each change for a while. */
void outbox_watch_frame(struct outbox *outbox, size_t panel);

void outbox_flush(struct outbox *outbox);

/* Before a stop: also sends the states that a flood has held back. */
void outbox_flush_all(struct outbox *outbox);

/* Call once a second. */
void outbox_tick(struct outbox *outbox);

/* For the connection's up and event_lost. After the latter, advance the panels. */
void outbox_count_connect(struct outbox *outbox);
void outbox_count_lost_event(struct outbox *outbox, unsigned tag);

/* Clears a display's retained reports. Both fail as connection_publish does. */
int outbox_withdraw(struct outbox *outbox, const char *name);

/* For a retained info or stats on the broker: clears what the configuration has no place for. */
MUST_CHECK int outbox_withdraw_if_stale(struct outbox *outbox, const char *topic);
