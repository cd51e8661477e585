/*
 * The node's topics: commands come in, and reports, events and results go out. The broker's link
 * and the local socket are two carriers of them, and nothing here knows either. Topics are named
 * without PREFIX/NODE/. Main thread only.
 */
#pragma once

#include <systemd/sd-event.h>

#include "config/config.h"
#include "panel/panels.h"
#include "scan/scanner.h"

/* A configuration, and what runs it. */
struct runtime {
    const struct config *config;
    struct panels *panels;
    struct scanner *scanner;
    /* Whoever changes the panels calls this. It advances them before it returns. */
    void (*advance)(void *userdata);
    void *userdata;
};

struct node;

struct node *node_new(sd_event *event);

/* Comes after its outboxes are freed. */
void node_free(struct node *node);

/* Comes before any call below. Panels keep their counters by name, and every outbox loses its
 * marks. The node keeps the configuration alive, and borrows the rest until the next call. */
void node_configure(struct node *node, const struct runtime *runtime);

/* Call once a second. */
void node_tick(struct node *node);

/* The display with this name in its topics, or -ENOENT. Unlike the configuration, topics mind
 * case. */
int node_find_display(const struct config *config, const char *name);

/* Applies and answers a message on a set or get topic. A NUL follows the payload. Returns -EINVAL
 * if it is refused, and -ENOENT, with no answer, for a topic of another shape. */
int node_handle_command(struct node *node, const char *topic, const char *payload, size_t size);

/* These mark a report in every outbox. It is sent by node_flush, or as soon after as it can be. */
void node_mark_state(struct node *node, size_t display);
void node_mark_online(struct node *node, size_t panel, bool online);
void node_mark_shown(struct node *node, size_t panel);
void node_flush(struct node *node);

/* Events go out at once or never. Unless [mqtt] has "enabled = no", one that the broker does not
 * get is counted in dropped_events, and the sender's display is told. */
void node_send_key_event(struct node *node, const struct key_event *event);
void node_send_display_event(struct node *node, struct sender sender,
                             const struct display_event *event);

/* For a publish action, which only a broker carries. This topic is a whole one. */
void node_publish(struct node *node, struct sender sender, const char *topic, const char *payload);

void node_count_connect(struct node *node);

/* The broker has not acknowledged this event. The tag stays good over a reload. */
void node_count_lost_event(struct node *node, unsigned tag);
