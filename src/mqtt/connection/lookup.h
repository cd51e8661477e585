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

/* With no addresses, cause says why. It may free the lookup. */
typedef void lookup_callback(void *userdata, const struct addresses *found, const char *cause);

struct lookup;

/* Asks the resolver on a thread of its own, and calls back once. */
MUST_CHECK int lookup_new(struct lookup **out, sd_event *event, const char *host,
                          lookup_callback *callback, void *userdata);

/* Does not wait: the thread ends by itself. */
void lookup_free(struct lookup *lookup);
