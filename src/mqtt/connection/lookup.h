/* A host's addresses, found without blocking the loop. */
#pragma once

#include <systemd/sd-event.h>

#include "base/common.h"

enum {
    ADDRESSES_MAX = 8,
    ADDRESS_SIZE = 64, /* IPv6 with an interface's name */
};

struct addresses {
    size_t count;
    char numeric[ADDRESSES_MAX][ADDRESS_SIZE];
};

/* Fills out and returns true for a host that needs no lookup: an address, or localhost. */
bool lookup_literal(const char *host, struct addresses *out);

/* Asks the resolver on a thread of its own. Freeing *out does not wait for that thread. */
MUST_CHECK int lookup_start(sd_event_source **out, sd_event *event, const char *host,
                            sd_event_io_handler_t on_answer, void *userdata);

/* Call it once, from on_answer. If no address was found, the result says why. */
const char *lookup_read(int fd, struct addresses *found);
