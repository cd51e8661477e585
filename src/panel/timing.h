/* Arithmetic on deadlines, which are monotonic milliseconds or DEADLINE_NEVER. */
#pragma once

#include "panel/panels.h"

/* Due whatever the time is. */
#define DEADLINE_NOW INT64_MIN

/* An entry or a countdown's end that is noticed later than this is not sent. */
enum { LATE_MS = 5000 };

enum { BLINK_PHASE_MS = 500, BLINK_PERIOD_MS = 2 * BLINK_PHASE_MS };

/* A delay of 0 stands for "never". */
static inline int64_t deadline_after(int64_t from_ms, int64_t delay_ms)
{
    return delay_ms > 0 ? from_ms + delay_ms : DEADLINE_NEVER;
}

static inline int64_t steps_since(int64_t start_ms, int64_t step_ms, int64_t now_ms)
{
    return later(now_ms - start_ms, 0) / step_ms;
}

static inline bool blink_is_dark(int64_t start_ms, int64_t now_ms)
{
    return steps_since(start_ms, BLINK_PHASE_MS, now_ms) % 2 == 1;
}

static inline int64_t blink_deadline(int64_t start_ms, int64_t now_ms)
{
    return start_ms + (steps_since(start_ms, BLINK_PHASE_MS, now_ms) + 1) * BLINK_PHASE_MS;
}
