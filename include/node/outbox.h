/*
 * Schedules the reports (status, info, state, stats, frame and sources) for one carrier: the
 * broker, or one client of the socket. Reports are kept as marks and rendered when they are sent,
 * so a flood or a slow carrier costs no memory, and what goes out is the latest. Main thread only.
 */
#pragma once

#include "node/node.h"

/* Topics come without PREFIX/NODE/. No function here may free an outbox. */
struct carrier {
    /* Whether it is worth rendering a report now. If not, call outbox_flush when that changes. */
    bool (*is_ready)(void *userdata);
    /* NULL if it wants every topic. */
    bool (*wants)(void *userdata, const char *topic);
    /* For reports and results. After a negative errno, a report stays marked. */
    int (*send)(void *userdata, const char *topic, const char *payload, bool is_retained);
    /* For a client of the socket; NULL for the broker. */
    void (*send_event)(void *userdata, const char *topic, const char *payload);
    /* For the broker alone, with a whole topic. Returns a negative errno, or else may later give
     * the tag to node_count_lost_event. */
    int (*publish_event)(void *userdata, const char *topic, const char *payload, unsigned tag);
    void *userdata;
};

struct outbox;

struct outbox *outbox_new(struct node *node, const struct carrier *carrier);
void outbox_free(struct outbox *outbox);

/* Marks each retained report whose topic matches the filter. */
void outbox_mark_retained(struct outbox *outbox, const char *filter);

/* Clients send commands as soon as they see an "online". So until this is true, the node's and the
 * panels' are held back. */
void outbox_set_takes_commands(struct outbox *outbox, bool takes_commands);

/* Sends what is marked. Returns false if something waits for the carrier or for a panel's first
 * status. A state that a flood holds back follows by itself. */
bool outbox_flush(struct outbox *outbox);

/* Before a stop: sends the states that a flood has held back, and then "offline". */
int outbox_say_goodbye(struct outbox *outbox);

enum withdrawal { WITHDRAW_ALL, WITHDRAW_PANEL };

/* Clears the retained reports of a display: all, or those that a panel has and a [display] has
 * not. Fails as the carrier's send does. */
int outbox_withdraw(struct outbox *outbox, const char *name, enum withdrawal which);
