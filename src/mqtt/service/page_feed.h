/* Other devices' topics in, as pages' values. */
#pragma once

#include <stdint.h>

#include "mqtt/connection.h"
#include "mqtt/service.h"

struct page_record {
    uint64_t last_hash; /* of the last payload; 0: none yet */
    bool is_failing;    /* and has said so */
};

/* Starts zeroed, but for the first two. */
struct page_feed {
    const struct service_target *target;
    struct connection *connection;
    struct page_record records[PAGES_MAX];
};

/* Also unsubscribes from the topics that no page follows any more. */
void page_feed_take_over(struct page_feed *feed, const struct page_feed *old);

void page_feed_subscribe(struct page_feed *feed);

/* Is shown every message. Returns whether it changed the panels. */
bool page_feed_handle_message(struct page_feed *feed, const struct message *message);
