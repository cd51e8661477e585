/* Messages on the set and get topics: checks each, applies it and answers it. */
#pragma once

#include "mqtt/outbox.h"
#include "mqtt/subscriptions.h"

/* All borrowed. */
struct inbox {
    const struct runtime *runtime;
    struct outbox *outbox;
    /* Called before the answer, so that a client has the new state by then. */
    void (*panels_changed)(void *userdata);
    void *userdata;
};

/* Adds the filters of OWNER_COMMANDS and OWNER_REQUESTS. */
void inbox_subscribe(const struct config *config, struct subscriptions *subscriptions);

/* Ignores a message that is not new. Returns false if it refuses one. */
bool inbox_handle_message(const struct inbox *inbox, const struct arrival *message);
