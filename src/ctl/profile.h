/* Which socket, broker and panel to use: from options, then LEDKEY_* variables, then the daemon's
 * file. */
#pragma once

#include "arguments.h"
#include "config/config.h"

#define WAIT_FOR_EVER INT64_MAX

struct profile {
    struct broker_config broker;   /* its node is the one asked for, or NULL */
    char *home_node;               /* the node of the daemon's file, tried first; or NULL */
    char *panel;                   /* NULL: not named */
    char socket[SOCKET_PATH_SIZE]; /* tried before the broker; empty: none */
    bool has_only_socket;
    bool wants_all_nodes; /* so the socket will do only if its daemon has no broker */
    int64_t timeout_ms;
    int64_t wait_ms; /* --wait: 0 without it, WAIT_FOR_EVER without a time */
};

/* Returns -EINVAL for anything that the user must mend. The caller clears *out, even on failure. */
MUST_CHECK int profile_load(struct profile *out, const struct arguments *arguments,
                            struct error *error);
void profile_clear(struct profile *profile);
