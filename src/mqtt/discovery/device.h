/* What Home Assistant has been told of one panel, which may have left the configuration since. */
#pragma once

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdint.h>

#include "component.h"
#include "config/config.h"

/* The components that bear one name, as sets of kinds. discovery.c has the steps between them. */
struct part {
    char name[NAME_SIZE];
    uint32_t present;  /* in the configuration */
    uint32_t leaving;  /* no longer there, but perhaps still in the retained announcement */
    uint32_t left;     /* withdrawn, but perhaps while Home Assistant was not listening */
    uint32_t recalled; /* announced once more, in order to be removed */
};

/* Adds each of the part's sets to that of all. */
void part_merge(struct part *all, const struct part *part);

struct device {
    char *discovery_prefix;
    char *id;
    char *node;
    char name[NAME_SIZE];
    int panel; /* its index in the configuration, or -1 */
    bool announcement_due;
    bool is_claimed; /* its node is online, and is no longer this daemon's */
    struct part *parts;
    size_t part_count;
    struct device *next; /* the roster's */
};

/* Has no parts yet. NULL when memory runs out. */
struct device *device_new(const struct config *config, size_t panel);
void device_free(struct device *device);

/* Whether Home Assistant knows both on the same topic. */
bool device_is_same(const struct device *a, const struct device *b);

/* Makes all its components leave. */
void device_retire(struct device *device);

/* Makes the panel's components present, also those that were on their way out. */
int device_follow(struct device *device, const struct config *config, size_t panel);

/* Forgets the parts of which nothing remains, and the oldest that have left if they are many. */
void device_prune(struct device *device);

/* The union of each set over all its parts. */
struct part device_summary(const struct device *device);

/* NULL when memory runs out, or the JSON is not what device_to_json gives. */
cJSON *device_to_json(const struct device *device);
struct device *device_from_json(const cJSON *json);
