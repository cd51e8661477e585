/* What a buzzer is to do. Whether it sounds follows from this and the time alone. */
#pragma once

#include "base/common.h"

/* Time is divided into slots, and every second slot has a beep. A ring leaves out some of those. */
enum { BEEP_SLOT_MS = 100, RING_SLOTS = 10, RING_BEEPS = 3 };

/* Zeroed, it is silent. Times are monotonic. */
struct beeps {
    int64_t started_ms;
    int64_t ends_ms;
    bool is_ring;
};
