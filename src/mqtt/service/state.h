/* The inside of struct service. */
#pragma once

#include "mqtt/discovery.h"
#include "mqtt/service.h"
#include "node/outbox.h"
#include "twin_watch.h"

struct service {
    sd_event *event;
    struct node *node;
    struct outbox *outbox;
    struct runtime runtime;
    struct connection *connection; /* NULL with enabled = no */
    struct connection *prepared;   /* the same one while the broker's settings stay the same */
    struct subscriptions *subscriptions;
    struct discovery *discovery;
    struct twin_watch twins;
    bool has_stale_reports; /* a full socket kept them from being cleared */
    cJSON *announced; /* NAME/info and NAME/stats, of the last configuration that was announced */
    bool is_stopping;
    struct error description;
};

/* Makes the parts that the state file has a memory for. */
void service_recall(struct service *service, const cJSON *memory,
                    const struct subscriptions_listener *arrivals);
