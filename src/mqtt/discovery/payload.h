/* Discovery messages. The caller frees each text; NULL means that memory ran out. */
#pragma once

#include "config/config.h"
#include "device.h"

char *payload_device_topic(const struct device *device);

/* The components that are present, and a removal stub for each that is leaving. */
char *payload_device(const struct device *device, const struct config *config);
