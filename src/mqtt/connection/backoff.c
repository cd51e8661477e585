#include "backoff.h"

enum {
    DELAY_MS_MIN = 50,
    WINDOW_MS_FIRST = 200,
    WINDOW_MS_MAX = 8000,
    APART_MS_MAX = 9500,
    /* Longer than any delay, or two clients with one id would keep each other at full speed. */
    HEALTHY_MS = 10000,
};

void backoff_note_attempt(struct backoff *backoff, int64_t now_ms)
{
    backoff->attempt_ms = now_ms;
}

void backoff_note_link_lost(struct backoff *backoff, int64_t up_since_ms, int64_t now_ms)
{
    if (now_ms - up_since_ms >= HEALTHY_MS)
        backoff->failures = 0;
    backoff->attempt_ms = now_ms;
}

int64_t backoff_next_ms(struct backoff *backoff, int64_t now_ms, uint32_t random)
{
    int64_t window_ms = (int64_t)WINDOW_MS_FIRST << backoff->failures;
    if (window_ms < WINDOW_MS_MAX)
        backoff->failures++;
    else
        window_ms = WINDOW_MS_MAX;

    int64_t left_ms = backoff->attempt_ms + APART_MS_MAX - now_ms;
    if (window_ms > left_ms)
        window_ms = left_ms;
    if (window_ms <= DELAY_MS_MIN)
        return now_ms + DELAY_MS_MIN;
    return now_ms + DELAY_MS_MIN + random % (window_ms - DELAY_MS_MIN);
}
