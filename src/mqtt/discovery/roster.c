#include "roster.h"

#include <errno.h>

#include "base/log.h"

/* Room to rename every panel. Without Home Assistant, nothing else ends a device. */
enum { DEVICES_MAX = 2 * PANELS_MAX };

void roster_clear(struct roster *roster)
{
    while (roster->first) {
        struct device *device = roster->first;
        roster->first = device->next;
        device_free(device);
    }
}

/* Takes the device, and returns it or the same one that was there before. */
static struct device *enroll(struct roster *roster, struct device *device)
{
    struct device **link = &roster->first;
    while (*link && !device_is_same(*link, device))
        link = &(*link)->next;
    if (*link)
        device_free(device);
    else
        *link = device;
    return *link;
}

int roster_follow(struct roster *roster, const struct config *config)
{
    for (struct device *device = roster->first; device; device = device->next)
        device_retire(device);

    for (size_t i = 0; config->discovery && i < config->panel_count; i++) {
        struct device *device = device_new(config, i);
        if (!device)
            return -ENOMEM;
        int result = device_follow(enroll(roster, device), config, i);
        if (result < 0)
            return result;
    }
    return 0;
}

void roster_prune(struct roster *roster)
{
    size_t count = 0;
    for (const struct device *device = roster->first; device; device = device->next)
        count++;

    for (struct device **link = &roster->first; *link;) {
        struct device *device = *link;
        device_prune(device);
        struct part all = device_summary(device);
        if (all.present || all.leaving || all.recalled || (all.left && count <= DEVICES_MAX)) {
            link = &device->next;
            continue;
        }
        *link = device->next;
        device_free(device);
        count--;
    }
}

void roster_yield(struct roster *roster)
{
    for (struct device **link = &roster->first; *link;) {
        struct device *device = *link;
        if (!device->is_claimed) {
            link = &device->next;
            continue;
        }
        log_info("the node \"%s\" is online elsewhere, so its panel %s stays in Home Assistant",
                 device->node, device->name);
        *link = device->next;
        device_free(device);
    }
}

struct part roster_summary(const struct roster *roster)
{
    struct part all = {0};
    for (const struct device *device = roster->first; device; device = device->next) {
        struct part one = device_summary(device);
        part_merge(&all, &one);
    }
    return all;
}

cJSON *roster_to_json(const struct roster *roster)
{
    cJSON *json = cJSON_CreateArray();
    for (const struct device *device = roster->first; json && device; device = device->next) {
        if (!cJSON_AddItemToArray(json, device_to_json(device))) {
            cJSON_Delete(json);
            return NULL;
        }
    }
    return json;
}

void roster_load(struct roster *roster, const cJSON *json)
{
    if (!cJSON_IsArray(json))
        return;
    size_t count = 0;
    for (const cJSON *item = json->child; item && count < 2 * DEVICES_MAX; item = item->next) {
        struct device *device = device_from_json(item);
        if (device) {
            enroll(roster, device);
            count++;
        }
    }
}
