/* Finds out which spi-gpio or i2c-gpio device holds a line. The kernel names only the holder's use
 * of it, such as "sck", so the device is looked up in the device tree. */
#pragma once

#include "bus/pins.h"

struct bus_device {
    const char *kind; /* "spi-gpio" or "i2c-gpio" */
    char name[128];   /* as in /sys/bus/platform/devices */
};

/* sys is "/sys", except in tests. */
MUST_CHECK bool device_tree_find_holder(const char *sys, const struct line_place *place,
                                        struct bus_device *out);
