/* Messages on the set and get topics: checks each, applies it and answers it. */
#pragma once

#include "mqtt/connection.h"
#include "mqtt/replay_guard.h"
#include "mqtt/service.h"
#include "outbox.h"
#include "subscriber.h"

/* All borrowed. */
struct inbox {
    const struct service_target *target;
    const struct service_listener *listener;
    struct connection *connection;
    struct outbox *outbox;
    struct replay_guard *guard;
    struct subscriber *subscriber;
    struct report_counters *counters;
};

/* Is shown every message. */
void inbox_handle_message(const struct inbox *inbox, const struct message *message);
