#include "subscriber.h"

#include <errno.h>

#include "base/timer.h"
#include "mqtt/topic.h"

/* So that a run of commands shares one survey. */
enum { PAUSE_MS = 250 };

struct subscriber {
    struct replay_guard *guard;
    struct timer *pause;
    struct connection *connection;
    struct topic filter;
    struct topic fence; /* nothing is published there */
    int awaited_id;     /* 0: none */
    bool requested;
};

static void subscribe(struct subscriber *subscriber, const struct topic *filter)
{
    int id = connection_subscribe(subscriber->connection, filter->text);
    subscriber->awaited_id = id > 0 ? id : 0;
}

static void on_pause_over(void *userdata)
{
    struct subscriber *subscriber = userdata;
    subscriber->requested = false;
    replay_guard_begin_survey(subscriber->guard);
    subscribe(subscriber, &subscriber->filter);
    /* Replays follow their subscription's answer, so only the next answer says that they are in. */
    subscribe(subscriber, &subscriber->fence);
}

int subscriber_new(struct subscriber **out, sd_event *event, struct replay_guard *guard)
{
    struct subscriber *subscriber = calloc(1, sizeof(*subscriber));
    if (!subscriber)
        return -ENOMEM;
    subscriber->guard = guard;
    int result = timer_new(&subscriber->pause, event, on_pause_over, subscriber);
    if (result < 0) {
        free(subscriber);
        return result;
    }
    *out = subscriber;
    return 0;
}

void subscriber_free(struct subscriber *subscriber)
{
    if (!subscriber)
        return;
    timer_free(subscriber->pause);
    free(subscriber);
}

void subscriber_start(struct subscriber *subscriber, struct connection *connection,
                      const struct broker_config *broker)
{
    subscriber_stop(subscriber);
    subscriber->connection = connection;
    subscriber->filter = topic_make(broker, "+/+/set");
    subscriber->fence = topic_make(broker, "fence");
    subscriber->requested = replay_guard_wants_survey(subscriber->guard);
    replay_guard_connected(subscriber->guard);
    subscribe(subscriber, &subscriber->filter);
}

void subscriber_stop(struct subscriber *subscriber)
{
    timer_cancel(subscriber->pause);
    subscriber->connection = NULL;
    subscriber->awaited_id = 0;
}

void subscriber_request_survey(struct subscriber *subscriber)
{
    subscriber->requested = true;
    if (subscriber->connection && subscriber->awaited_id == 0 && !timer_is_set(subscriber->pause))
        timer_set_in(subscriber->pause, PAUSE_MS);
}

void subscriber_handle_answer(struct subscriber *subscriber, int id)
{
    if (id != subscriber->awaited_id)
        return;
    subscriber->awaited_id = 0;
    if (replay_guard_has_surveyed(subscriber->guard))
        replay_guard_end_survey(subscriber->guard);
    if (subscriber->requested)
        subscriber_request_survey(subscriber);
}
