/* The devices that are announced, and those that are not yet known to be gone. */
#pragma once

#include <cjson/cJSON.h>

#include "config/config.h"
#include "device.h"

struct roster {
    struct device *first; /* the oldest */
};

void roster_clear(struct roster *roster);

/* Adds the configuration's panels, and makes all else leave. */
int roster_follow(struct roster *roster, const struct config *config);

/* Forgets the devices of which nothing remains, and the oldest that have left if they are many. */
void roster_prune(struct roster *roster);

/* Forgets the claimed devices, with no withdrawal. */
void roster_yield(struct roster *roster);

/* The union of each set over all devices. */
struct part roster_summary(const struct roster *roster);

/* NULL when memory runs out. */
cJSON *roster_to_json(const struct roster *roster);

/* Takes what it can use, from JSON of any shape. */
void roster_load(struct roster *roster, const cJSON *json);
