/* The local socket, as a carrier of the node's topics. It never blocks. Main thread only. */
#pragma once

#include <systemd/sd-event.h>

#include "node/node.h"

struct server;

/* Borrows node. */
struct server *server_new(sd_event *event, struct node *node);

/* Tells the clients that the node is offline, so the node's runtime must still be there. */
void server_free(struct server *server);

/* Follows node_configure. Clients stay, also if the socket moves. If the socket cannot be made,
 * that is logged, and the next call tries again. */
void server_configure(struct server *server, const struct config *config);

/* Takes no more clients or commands; reports and events still go out. */
void server_stop_listening(struct server *server);
