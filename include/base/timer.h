/* A one-shot timer on an sd-event loop, on the monotonic clock and accurate to a millisecond. */
#pragma once

#include <systemd/sd-event.h>

#include "base/memory.h"

struct timer;

/* The timer starts unset. The callback may set, cancel or free it. Like an allocation, this ends
 * the program if it fails. */
NEVER_NULL struct timer *timer_new(sd_event *event, void (*callback)(void *userdata),
                                   void *userdata);
void timer_free(struct timer *timer);

void timer_set_at(struct timer *timer, int64_t monotonic_ms);
void timer_set_in(struct timer *timer, int64_t delay_ms);

/* For housekeeping: all timers set this way share one wake-up a second. */
void timer_set_next_second(struct timer *timer);

void timer_cancel(struct timer *timer);
bool timer_is_set(const struct timer *timer);
