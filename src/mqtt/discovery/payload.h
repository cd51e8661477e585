/* Discovery messages. The caller frees each text; NULL means that memory ran out. */
#pragma once

#include <stdbool.h>

#include "component.h"
#include "config/config.h"
#include "device.h"

char *payload_device_topic(const struct device *device);

/* The components that are present, and if asked a removal stub for each that is leaving. */
char *payload_device(const struct device *device, const struct config *config, bool with_stubs);

/* A topic for one component, which Home Assistant takes for the same one as in the device's. */
char *payload_recall_topic(const struct device *device, struct component component);

/* The component with its old ids and no function. While its panel remains, it is on a device
 * apart, which can be removed. */
char *payload_recall(const struct device *device, struct component component);
