/*
 * Some brokers send a copy for each subscription that matches, and MQTT 3.1.1 cannot tell the
 * copies apart. So filters that overlap are merged, and no topic matches two subscriptions.
 *
 * Replays come in rounds. MQTT does not mark their end, and some brokers send them well after the
 * SUBACK. So a round waits a while between two fences: an UNSUBSCRIBE whose answer shows that the
 * link has caught up.
 *
 *   ASKING     SUBSCRIBEs and a fence are sent
 *   WAITING    for late replays
 *   CLOSING    the second fence is sent
 *
 * RabbitMQ replays nothing to a wildcard. Where no wildcard has had a replay, the round runs a
 * second time, and subscribes for a moment to each exact topic that lies within one.
 *
 * A connect or a reload starts a full round. On 3.1.1 live messages start one too, for their own
 * subscriptions, so that the history learns which of them were retained. That needs a broker that
 * has flagged a replay. ioBroker flags none, so there each replay would start another round.
 */
#include "mqtt/subscriptions.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/timer.h"
#include "base/topic_filter.h"
#include "mqtt/topic.h"

enum {
    WAIT_MS = 500,
    ANSWER_MS = 3000,         /* for the broker to answer all that was sent up to a fence */
    REPLAY_DUE_MS = 2000,     /* MQTT 5: a replay that comes later is taken for a live message */
    PAUSE_MS = 250,           /* 3.1.1: so that a run of live messages shares one round */
    REPLAY_BYTES_PER_MS = 10, /* the pause grows to hold such rounds to this rate */
};

enum phase { PHASE_IDLE, PHASE_PAUSING, PHASE_ASKING, PHASE_WAITING, PHASE_CLOSING };

struct filters {
    char **texts;
    size_t count;
};

/* One that the broker holds. */
struct subscription {
    struct subscription *next;
    char *filter;
    bool learns_retained; /* its owners must know which live messages are retained */
    bool has_unconfirmed;
    int awaited_id; /* of its SUBSCRIBE, until that is answered */
};

struct subscriptions {
    struct subscriptions_listener listener;
    struct filters wanted[OWNER_COUNT];
    struct history *histories[OWNER_COUNT];
    struct timer *timer;

    struct link {
        struct connection *connection; /* NULL while stopped */
        struct topic fence;
        struct subscription *merged;
        struct filters by_name; /* subscribed to until the next fence */
        enum phase phase;
        unsigned awaited_answers; /* amqtt does not give them in order */
        int fence_id;             /* until that is answered */
        bool wants_full_round;
        bool round_asked_by_name;
        bool wildcards_get_replays;
        bool flags_replays;
        bool replays_are_prompt; /* those of our own reports came before the first fence */
        bool is_ready;
        int64_t asked_ms;
        size_t replayed_bytes; /* in the last round */
    } link;
};

static bool learns_retained(enum owner owner)
{
    return owner == OWNER_COMMANDS || owner == OWNER_SOURCES;
}

static void filters_add(struct filters *filters, const char *text)
{
    for (size_t i = 0; i < filters->count; i++)
        if (text_equal(filters->texts[i], text))
            return;
    filters->texts = xreallocarray(filters->texts, filters->count + 1, sizeof(*filters->texts));
    filters->texts[filters->count++] = xstrdup(text);
}

static void filters_clear(struct filters *filters)
{
    while (filters->count > 0)
        free(filters->texts[--filters->count]);
    free(filters->texts);
    filters->texts = NULL;
}

static bool filters_match(const struct filters *filters, const char *topic)
{
    for (size_t i = 0; i < filters->count; i++)
        if (filters_overlap(filters->texts[i], topic))
            return true;
    return false;
}

static struct subscription *find_overlap(struct subscription *list, const char *filter)
{
    while (list && !filters_overlap(list->filter, filter))
        list = list->next;
    return list;
}

static void remove_first(struct subscription **list)
{
    struct subscription *first = *list;
    *list = first->next;
    free(first->filter);
    free(first);
}

/* Adds a filter to the end of the list, merged with all that overlap it. */
static void merge_into(struct subscription **list, const char *wanted, bool learns)
{
    char *filter = xstrdup(wanted);
    struct subscription **link = list;
    while (*link) {
        if (!filters_overlap((*link)->filter, filter)) {
            link = &(*link)->next;
            continue;
        }
        AUTO_FREE char *narrower = filter;
        filter = filters_merge((*link)->filter, narrower);
        learns |= (*link)->learns_retained;
        remove_first(link);
        link = list; /* the wider filter may overlap one that was passed */
    }
    *link = xmalloc(sizeof(**link));
    **link = (struct subscription){.filter = filter, .learns_retained = learns};
}

/* Takes the result of connection_subscribe or connection_unsubscribe, and returns it. */
static int await_answer(struct link *link, int id)
{
    link->awaited_answers += id > 0;
    return id;
}

/* Also unsubscribes where only the option for MQTT 5 changes, as mosquitto keeps the old one. */
static void follow_wanted(struct subscriptions *subscriptions)
{
    struct link *link = &subscriptions->link;
    struct subscription *merged = NULL;
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        for (size_t i = 0; i < subscriptions->wanted[owner].count; i++)
            merge_into(&merged, subscriptions->wanted[owner].texts[i], learns_retained(owner));

    for (; link->merged; remove_first(&link->merged)) {
        const struct subscription *old = link->merged;
        const struct subscription *kept = find_overlap(merged, old->filter);
        if (!kept || !text_equal(kept->filter, old->filter) ||
            (kept->learns_retained != old->learns_retained &&
             connection_is_mqtt5(link->connection)))
            await_answer(link, connection_unsubscribe(link->connection, old->filter));
    }
    link->merged = merged;
}

static void send_fence(struct subscriptions *subscriptions, enum phase phase)
{
    struct link *link = &subscriptions->link;
    timer_set_in(subscriptions->timer, ANSWER_MS);
    link->phase = phase;
    link->fence_id = await_answer(link, connection_unsubscribe(link->connection, link->fence.text));
}

static void begin_round(struct subscriptions *subscriptions)
{
    struct link *link = &subscriptions->link;
    bool is_full = link->wants_full_round;
    link->wants_full_round = link->round_asked_by_name = false;
    link->replayed_bytes = 0;
    if (is_full)
        follow_wanted(subscriptions);
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        history_begin_round(subscriptions->histories[owner], is_full, clock_monotonic_ms());

    for (struct subscription *each = link->merged; each; each = each->next) {
        if (is_full || each->has_unconfirmed)
            each->awaited_id = await_answer(
                link, connection_subscribe(link->connection, each->filter, each->learns_retained));
        each->has_unconfirmed = false;
    }
    send_fence(subscriptions, PHASE_ASKING);
}

static void ask_by_name(struct subscriptions *subscriptions)
{
    struct link *link = &subscriptions->link;
    link->round_asked_by_name = true;
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++) {
        for (size_t i = 0; i < subscriptions->wanted[owner].count; i++) {
            const char *topic = subscriptions->wanted[owner].texts[i];
            const struct subscription *wide = find_overlap(link->merged, topic);
            if (wide && filter_has_wildcard(wide->filter) && !filter_has_wildcard(topic) &&
                history_awaits_replay(subscriptions->histories[owner], topic))
                filters_add(&link->by_name, topic);
        }
    }
    for (size_t i = 0; i < link->by_name.count; i++)
        await_answer(link, connection_subscribe(link->connection, link->by_name.texts[i], true));
    send_fence(subscriptions, PHASE_ASKING);
}

static void pause_for_round(struct subscriptions *subscriptions)
{
    struct link *link = &subscriptions->link;
    link->phase = PHASE_PAUSING;
    timer_set_in(subscriptions->timer,
                 PAUSE_MS + (int64_t)(link->replayed_bytes / REPLAY_BYTES_PER_MS));
}

static void end_round(struct subscriptions *subscriptions)
{
    subscriptions->link.phase = PHASE_IDLE;
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        history_end_round(subscriptions->histories[owner]);
    for (const struct subscription *each = subscriptions->link.merged; each; each = each->next)
        if (each->has_unconfirmed)
            pause_for_round(subscriptions);
}

static void become_ready(struct subscriptions *subscriptions)
{
    if (subscriptions->link.is_ready)
        return;
    subscriptions->link.is_ready = true;
    subscriptions->listener.ready(subscriptions->listener.userdata);
}

static void on_fence(struct subscriptions *subscriptions)
{
    struct link *link = &subscriptions->link;
    timer_cancel(subscriptions->timer);
    for (size_t i = 0; i < link->by_name.count; i++)
        await_answer(link, connection_unsubscribe(link->connection, link->by_name.texts[i]));
    filters_clear(&link->by_name);

    /* A round that was put off begins once all of this round's replays are in. */
    if (link->wants_full_round && (link->replays_are_prompt || link->phase == PHASE_CLOSING)) {
        begin_round(subscriptions);
    } else if (link->phase == PHASE_ASKING) {
        link->phase = PHASE_WAITING;
        link->asked_ms = clock_monotonic_ms();
        timer_set_in(subscriptions->timer, WAIT_MS);
        if (link->round_asked_by_name)
            become_ready(subscriptions);
    } else if (!link->wildcards_get_replays && !link->round_asked_by_name) {
        ask_by_name(subscriptions);
    } else {
        end_round(subscriptions);
    }
}

/* With the fence answered, what is missing will not come. Without, the link may only be slow, and
 * replays may still be on their way: the round goes on, but the node does not wait for it. */
static void on_answers_late(struct subscriptions *subscriptions)
{
    struct link *link = &subscriptions->link;
    if (link->fence_id != 0) {
        timer_set_in(subscriptions->timer, ANSWER_MS);
        become_ready(subscriptions);
        return;
    }
    for (struct subscription *each = link->merged; each; each = each->next) {
        if (each->awaited_id > 0)
            log_warning("the broker did not answer a subscription to %s; check its access rules "
                        "for this user",
                        each->filter);
        each->awaited_id = 0;
    }
    link->awaited_answers = 0;
    on_fence(subscriptions);
    become_ready(subscriptions);
}

static void on_timer(void *userdata)
{
    struct subscriptions *subscriptions = userdata;
    if (subscriptions->link.phase == PHASE_PAUSING)
        begin_round(subscriptions);
    else if (subscriptions->link.phase == PHASE_WAITING)
        send_fence(subscriptions, PHASE_CLOSING);
    else
        on_answers_late(subscriptions);
}

void subscriptions_handle_answer(struct subscriptions *subscriptions, int id, bool granted)
{
    struct link *link = &subscriptions->link;
    if (id == link->fence_id)
        link->fence_id = 0;
    for (struct subscription *each = link->merged; each; each = each->next) {
        if (each->awaited_id != id)
            continue;
        each->awaited_id = 0;
        if (!granted)
            log_warning("the broker refused a subscription to %s; check its access rules for this "
                        "user",
                        each->filter);
    }
    if (link->awaited_answers > 0 && --link->awaited_answers == 0 &&
        (link->phase == PHASE_ASKING || link->phase == PHASE_CLOSING))
        on_fence(subscriptions);
}

static enum origin origin_of(const struct link *link, const struct subscription *subscription,
                             const struct message *message)
{
    bool is_mqtt5 = connection_is_mqtt5(link->connection);
    if (!message->retain)
        return is_mqtt5 ? ORIGIN_LIVE : ORIGIN_UNCONFIRMED;
    if (!is_mqtt5 || !subscription->learns_retained)
        return ORIGIN_REPLAY;
    if (subscription->awaited_id != 0)
        return ORIGIN_REPLAY_IF_KNOWN;
    bool may_be_late =
        !link->replays_are_prompt && clock_monotonic_ms() < link->asked_ms + REPLAY_DUE_MS;
    return link->phase != PHASE_IDLE || may_be_late ? ORIGIN_REPLAY_IF_FIRST : ORIGIN_LIVE_RETAINED;
}

static void deliver(struct subscriptions *subscriptions, enum owner owner,
                    const struct message *message, enum origin origin)
{
    struct history *history = subscriptions->histories[owner];
    struct arrival arrival = {
        .topic = message->topic, .payload = message->payload, .size = message->size};
    history_note(history, &arrival, origin, clock_monotonic_ms());
    bool accepted =
        subscriptions->listener.message(subscriptions->listener.userdata, owner, &arrival);
    if (arrival.is_new && arrival.size > 0)
        history_note_outcome(history, accepted);

    if (owner == OWNER_REPORTS && arrival.replayed) {
        subscriptions->link.wildcards_get_replays = true;
        subscriptions->link.replays_are_prompt = subscriptions->link.phase == PHASE_ASKING;
        become_ready(subscriptions);
    }
}

void subscriptions_handle_message(struct subscriptions *subscriptions,
                                  const struct message *message)
{
    struct link *link = &subscriptions->link;
    struct subscription *subscription = find_overlap(link->merged, message->topic);
    if (!subscription)
        return;
    enum origin origin = origin_of(link, subscription, message);
    link->flags_replays |= message->retain;
    if (origin == ORIGIN_REPLAY)
        link->replayed_bytes += message->size;

    for (enum owner owner = 0; owner < OWNER_COUNT; owner++) {
        if (!filters_match(&subscriptions->wanted[owner], message->topic))
            continue;
        bool is_unconfirmed = origin == ORIGIN_UNCONFIRMED;
        subscription->has_unconfirmed |=
            is_unconfirmed && learns_retained(owner) && link->flags_replays;
        deliver(subscriptions, owner, message,
                is_unconfirmed && !learns_retained(owner) ? ORIGIN_LIVE : origin);
    }
    if (subscription->has_unconfirmed && link->phase == PHASE_IDLE)
        pause_for_round(subscriptions);
}

struct subscriptions *subscriptions_new(sd_event *event,
                                        const struct subscriptions_listener *listener,
                                        const cJSON *commands, const cJSON *sources)
{
    struct subscriptions *subscriptions = xcalloc(1, sizeof(*subscriptions));
    subscriptions->listener = *listener;
    subscriptions->timer = timer_new(event, on_timer, subscriptions);
    const cJSON *saved[OWNER_COUNT] = {[OWNER_COMMANDS] = commands, [OWNER_SOURCES] = sources};
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        subscriptions->histories[owner] = history_new(saved[owner], moment_now());
    return subscriptions;
}

void subscriptions_free(struct subscriptions *subscriptions)
{
    subscriptions_stop(subscriptions);
    timer_free(subscriptions->timer);
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++) {
        filters_clear(&subscriptions->wanted[owner]);
        history_free(subscriptions->histories[owner]);
    }
    free(subscriptions);
}

const struct history *subscriptions_history(const struct subscriptions *subscriptions,
                                            enum owner owner)
{
    return subscriptions->histories[owner];
}

void subscriptions_clear(struct subscriptions *subscriptions, enum owner owner)
{
    filters_clear(&subscriptions->wanted[owner]);
}

void subscriptions_add(struct subscriptions *subscriptions, enum owner owner, const char *filter)
{
    filters_add(&subscriptions->wanted[owner], filter);
}

void subscriptions_forget_stale_commands(struct subscriptions *subscriptions)
{
    const struct filters *wanted = &subscriptions->wanted[OWNER_COMMANDS];
    history_keep_only(subscriptions->histories[OWNER_COMMANDS], wanted->texts, wanted->count);
    history_forget_refused(subscriptions->histories[OWNER_COMMANDS]);
}

void subscriptions_send(struct subscriptions *subscriptions, struct connection *connection,
                        const char *fence)
{
    struct link *link = &subscriptions->link;
    link->connection = connection;
    snprintf(link->fence.text, sizeof(link->fence.text), "%s", fence);
    link->wants_full_round = true;
    /* With two rounds on the wire, the second's replays would look like live messages. */
    bool has_asked = link->phase == PHASE_WAITING || link->phase == PHASE_CLOSING;
    bool awaits_replays = link->phase == PHASE_ASKING || (has_asked && !link->replays_are_prompt);
    if (!awaits_replays)
        begin_round(subscriptions);
}

void subscriptions_stop(struct subscriptions *subscriptions)
{
    struct link *link = &subscriptions->link;
    timer_cancel(subscriptions->timer);
    while (link->merged)
        remove_first(&link->merged);
    filters_clear(&link->by_name);
    *link = (struct link){0};
}

bool subscriptions_are_ready(const struct subscriptions *subscriptions)
{
    return subscriptions->link.is_ready;
}
