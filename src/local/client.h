/* One client of the socket: its lines in, its subscriptions, and its lines out. */
#pragma once

#include "node/outbox.h"

struct client;

/* What all clients share. The server owns it, and keeps it up to date. */
struct client_context {
    sd_event *event;
    struct node *node;
    const struct config *config;
    bool is_stopping;
};

/* Takes fd, also after a failure. The client lives in *slot, and empties that when it has gone. */
MUST_CHECK int client_new(struct client **slot, int fd, const struct client_context *context);
void client_free(struct client *client);

struct outbox *client_outbox(const struct client *client);
