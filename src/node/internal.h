/* What the files of this folder share. */
#pragma once

#include "node/outbox.h"

/* In the order of sending, so that a client has a panel's info and state before its "online". */
enum report { REPORT_INFO, REPORT_STATE, REPORT_STATS, REPORT_STATUS, REPORT_FRAME, REPORT_COUNT };

enum { AWAITED_EVENTS_MAX = 512 }; /* as many as a connection awaits at once */

/* What the node knows of a panel. A reload moves it to the new panel of the same name. */
struct panel_record {
    bool has_status; /* the scan thread has tried it under this configuration */
    bool is_offline;
    int64_t watch_until_ms; /* 0: nobody watches its frames */
    uint64_t dropped_events;
    uint64_t dropped_presses; /* bit n: the broker did not get key n's last press */
};

/* Where an event came from. It has names, because a reload may come before the broker's answer. */
struct event_origin {
    char panel[NAME_SIZE];
    char pressed_key[NAME_SIZE]; /* empty unless it is a press */
    char display[NAME_SIZE];     /* that is told of a loss; may be empty */
};

struct node {
    sd_event *event;
    struct runtime runtime;
    struct outbox *outboxes; /* a list */
    struct panel_record records[PANELS_MAX];
    uint64_t refused_commands;
    uint64_t connects;
    int64_t stats_due_ms;
    unsigned ticks; /* since the last configuration, up to STATUS_WAIT_TICKS */
    const struct carrier *broker;
    unsigned next_tag;
    struct event_origin origins[AWAITED_EVENTS_MAX]; /* a ring, by tag */
};

/* node.c */

/* The caller frees the payload. */
char *node_render(const struct node *node, size_t display, enum report report);

/* Until a panel has been tried, a broker may retain an "online" for it from the last run. */
bool node_awaits_a_status(const struct node *node);

/* outbox.c: each of these acts on all of the node's outboxes. */

void outboxes_clear_marks(struct node *node);
void outboxes_mark(struct node *node, size_t display, enum report report);
void outboxes_mark_sources(struct node *node);
void outboxes_send_result(struct node *node, const char *topic, const char *payload);
void outboxes_send_event(struct node *node, const char *topic, const char *payload);
