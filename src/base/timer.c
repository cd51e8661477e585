#include "base/timer.h"

#include "base/clock.h"

/* sd-event reads an accuracy of 0 as 250 ms. */
enum { ACCURACY_US = 1, US_PER_MS = 1000 };

struct timer {
    sd_event_source *source;
    void (*callback)(void *userdata);
    void *userdata;
};

static int on_time(sd_event_source *source, uint64_t time_us, void *userdata)
{
    (void)source;
    (void)time_us;
    struct timer *timer = userdata;
    timer->callback(timer->userdata);
    return 0;
}

struct timer *timer_new(sd_event *event, void (*callback)(void *userdata), void *userdata)
{
    struct timer *timer = xmalloc(sizeof(*timer));
    *timer = (struct timer){.callback = callback, .userdata = userdata};
    sd_event_add_time(event, &timer->source, CLOCK_MONOTONIC, 0, ACCURACY_US, on_time, timer);
    timer->source = check_allocation(timer->source);
    timer_cancel(timer);
    return timer;
}

void timer_free(struct timer *timer)
{
    if (!timer)
        return;
    sd_event_source_disable_unref(timer->source);
    free(timer);
}

void timer_set_at(struct timer *timer, int64_t monotonic_ms)
{
    sd_event_source_set_time(timer->source, (uint64_t)monotonic_ms * US_PER_MS);
    sd_event_source_set_enabled(timer->source, SD_EVENT_ONESHOT);
}

void timer_set_in(struct timer *timer, int64_t delay_ms)
{
    timer_set_at(timer, clock_monotonic_ms() + delay_ms);
}

void timer_set_next_second(struct timer *timer)
{
    timer_set_at(timer, (clock_monotonic_ms() / MS_PER_SECOND + 1) * MS_PER_SECOND);
}

void timer_cancel(struct timer *timer)
{
    sd_event_source_set_enabled(timer->source, SD_EVENT_OFF);
}

bool timer_is_set(const struct timer *timer)
{
    return sd_event_source_get_enabled(timer->source, NULL) > 0;
}
