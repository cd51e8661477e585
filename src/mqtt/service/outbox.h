/*
 * The topics that tell how things stand: status, info, state, stats and frame. The outbox holds
 * marks, not payloads, so a flood or a slow link costs no memory and what goes out is the latest.
 */
#pragma once

#include <systemd/sd-event.h>

#include "api/report.h"
#include "key_feed.h"
#include "mqtt/connection.h"
#include "mqtt/service.h"

struct outbox;

/* Borrows its arguments; the last two are read for stats. */
int outbox_new(struct outbox **out, sd_event *event, struct connection *connection,
               const struct service_target *target, const struct key_feed *keys,
               const struct report_counters *counters);
void outbox_free(struct outbox *outbox);
void outbox_take_over(struct outbox *outbox, const struct outbox *old);

/* Marks all that is retained, with the node's online last. */
void outbox_announce(struct outbox *outbox);

void outbox_mark_state(struct outbox *outbox, size_t display);
void outbox_mark_online(struct outbox *outbox, size_t panel, bool online);
void outbox_mark_stats(struct outbox *outbox, size_t panel);
void outbox_mark_shown(struct outbox *outbox, size_t panel);

/* Sends the frame now, and on each change for a while. */
void outbox_watch_frame(struct outbox *outbox, size_t panel);

void outbox_flush(struct outbox *outbox);

/* Before a stop: sends also the states that a flood has held back. */
void outbox_flush_all(struct outbox *outbox);

void outbox_tick(struct outbox *outbox);

/* Clears the retained topics under a display's name, or those that only a panel has. They fail as
 * connection_publish does. */
int outbox_withdraw(struct outbox *outbox, const char *name);
int outbox_withdraw_panel(struct outbox *outbox, const char *name);
