/* When to try again. No I/O and no clock; start zeroed. */
#pragma once

#include "base/common.h"

struct backoff {
    unsigned failures;
    int64_t attempt_ms;
};

void backoff_note_attempt(struct backoff *backoff, int64_t now_ms);

/* The delays start afresh only if the link was up for a while: a broker may accept, then drop. */
void backoff_note_link_lost(struct backoff *backoff, int64_t up_since_ms, int64_t now_ms);

/* Returns the time of the next attempt: a random one in a window that doubles with each call, and
 * within 10 s of the start of the last attempt or the loss of the link. */
int64_t backoff_next_ms(struct backoff *backoff, int64_t now_ms, uint32_t random);
