#include "survey.h"

#include <errno.h>

#include "base/timer.h"
#include "mqtt/topic.h"

/* Long enough for the replays of the last subscription to be in. */
enum { PAUSE_MS = 250 };

struct survey {
    struct replay_guard *guard;
    struct timer *pause;
    struct connection *connection;
    struct topic filter;
    int awaited_id; /* 0: none */
    bool requested;
};

static void subscribe(struct survey *survey)
{
    int id = connection_subscribe(survey->connection, survey->filter.text);
    survey->awaited_id = id > 0 ? id : 0;
}

static void on_pause_over(void *userdata)
{
    struct survey *survey = userdata;
    survey->requested = false;
    replay_guard_begin_survey(survey->guard);
    subscribe(survey);
}

int survey_new(struct survey **out, sd_event *event, struct replay_guard *guard)
{
    struct survey *survey = calloc(1, sizeof(*survey));
    if (!survey)
        return -ENOMEM;
    survey->guard = guard;
    int result = timer_new(&survey->pause, event, on_pause_over, survey);
    if (result < 0) {
        free(survey);
        return result;
    }
    *out = survey;
    return 0;
}

void survey_free(struct survey *survey)
{
    if (!survey)
        return;
    timer_free(survey->pause);
    free(survey);
}

void survey_start(struct survey *survey, struct connection *connection,
                  const struct broker_config *broker)
{
    survey_stop(survey);
    survey->connection = connection;
    survey->filter = topic_make(broker, "+/+/set");
    survey->requested = replay_guard_wants_survey(survey->guard);
    replay_guard_connected(survey->guard);
    subscribe(survey);
}

void survey_stop(struct survey *survey)
{
    timer_cancel(survey->pause);
    survey->connection = NULL;
    survey->awaited_id = 0;
}

void survey_request(struct survey *survey)
{
    survey->requested = true;
    if (survey->connection && survey->awaited_id == 0 && !timer_is_set(survey->pause))
        timer_set_in(survey->pause, PAUSE_MS);
}

void survey_handle_answer(struct survey *survey, int id)
{
    if (id != survey->awaited_id)
        return;
    survey->awaited_id = 0;
    if (replay_guard_has_surveyed(survey->guard))
        replay_guard_end_survey(survey->guard);
    if (survey->requested)
        survey_request(survey);
}
