/* The payload that the benchmark's sources follow: 2 KiB, with the 256 fields "00" to "ff". */
#pragma once

#include <stdio.h>

enum { SENSOR_FIELDS = 256, SENSOR_PAYLOAD_SIZE = 8 * SENSOR_FIELDS + 2 };

/* Every field changes from one number to the next. */
static inline void sensor_payload(char out[SENSOR_PAYLOAD_SIZE], long number)
{
    for (int field = 0; field < SENSOR_FIELDS; field++)
        out += sprintf(out, "%c\"%02x\":%d", field ? ',' : '{', field,
                       10 + (int)((number + field) % 90));
    sprintf(out, "}");
}
