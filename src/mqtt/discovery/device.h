/* What Home Assistant has been told of one panel, which may have left the configuration since. */
#pragma once

#include <cjson/cJSON.h>

#include "component.h"
#include "config/config.h"

/* The components that bear one name, as sets of kinds. */
struct part {
    char name[NAME_SIZE];
    uint32_t present; /* in the configuration */
    uint32_t leaving; /* no longer there, but perhaps still in the retained announcement */
};

/* What is to be done next. */
enum step { STEP_NONE, STEP_PUBLISH, STEP_DROP_STUBS };

struct device {
    char *discovery_prefix;
    char *id;
    char *node;
    char name[NAME_SIZE];
    int panel; /* its index in the running configuration, or -1; discovery_start sets it anew */
    enum step step;
    bool is_claimed; /* its node is online, and is no longer this daemon's */
    struct part *parts;
    size_t part_count;
    struct device *next;
};

/* Has no parts yet. */
struct device *device_new(const struct config *config, size_t panel);
void device_free(struct device *device);

/* Whether Home Assistant knows both on the same topic. */
bool device_is_same(const struct device *a, const struct device *b);

/* Makes all its components leave. */
void device_retire(struct device *device);

/* Makes the panel's components present, also those that were on their way out. */
void device_follow(struct device *device, const struct config *config, size_t panel);

bool device_has_leaving(const struct device *device);

/* Once their removal has been published. */
void device_forget_leaving(struct device *device);

/* Its discovery message: the components that are present, and a stub for each that is leaving. The
 * caller frees each text. */
char *device_topic(const struct device *device);
char *device_payload(const struct device *device, const struct config *config);

cJSON *device_to_json(const struct device *device);

/* NULL if the JSON is not what device_to_json gives. */
struct device *device_from_json(const cJSON *json);
