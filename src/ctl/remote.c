#include "remote.h"

#include <signal.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"
#include "base/topic_filter.h"
#include "mqtt/topic.h"
#include "socket_link.h"

enum {
    FILTERS_MAX = 16 + 4 * PANELS_MAX,
    PAYLOAD_BYTES_MAX = 256 * 1024,
    US_PER_MS = 1000,
    PENDING = 1,
};

/* MQTT does not mark the end of the retained messages, and some brokers send them long after the
 * SUBACK. These are the silences after which no more are expected. */
enum {
    QUIET_MS = 30,  /* where nothing is known to be missing, and none has been late */
    GRACE_MS = 500, /* otherwise */
};

/* Longer than a daemon's, and short enough that the topics made from it fit. */
enum { TOPIC_BYTES_MAX = TOPIC_SIZE - 32 };

struct filter {
    struct topic topic;
    int id;           /* of its SUBSCRIBE while that is unanswered; else 0 */
    bool is_optional; /* the broker may refuse it */
};

struct request {
    char id[33]; /* 128 random bits, in hex */
    unsigned tag;
    const struct entry *daemon;
    int result; /* PENDING, 0 or a negative errno */
    struct error refusal;
};

struct remote {
    const struct profile *profile;
    sd_event *event;
    struct connection *connection; /* At most one of these two is set. */
    struct socket_link *socket;
    struct remote_listener listener;
    struct directory directory;
    struct filter filters[FILTERS_MAX];
    size_t filter_count;
    int fence_id; /* of the request after the SUBSCRIBEs, while that is unanswered; else 0 */
    bool synchronized;
    int64_t retained_ms; /* the last retained message, or the last answer */
    unsigned retained_count;
    unsigned expected_count; /* what that should rise to */
    bool has_late_retained;
    struct error trouble; /* empty unless the link has failed */
    struct request request;
    bool interrupted;
    bool closed;
};

/* An empty name gives a topic of the daemon itself. */
static struct topic topic_of(const struct remote *remote, const char *node, const char *name,
                             const char *leaf)
{
    struct broker_config broker = {.prefix = remote->profile->broker.prefix, .node = (char *)node};
    return topic_make(&broker, "%s%s%s", name, *name ? "/" : "", leaf);
}

static void notify(struct remote *remote)
{
    if (remote->listener.changed)
        remote->listener.changed(remote->listener.userdata);
}

/* Subscribes to the filters from first on. The answer to the UNSUBSCRIBE after them comes behind
 * the retained messages of most brokers, however slow the link is. */
static void subscribe_from(struct remote *remote, size_t first)
{
    remote->synchronized = false;
    if (remote->socket) {
        for (size_t i = first; i < remote->filter_count; i++)
            socket_link_subscribe(remote->socket, remote->filters[i].topic.text);
        remote->fence_id = socket_link_ping(remote->socket);
        return;
    }
    for (size_t i = first; i < remote->filter_count; i++)
        remote->filters[i].id =
            connection_subscribe(remote->connection, remote->filters[i].topic.text, false);
    remote->fence_id =
        connection_unsubscribe(remote->connection, topic_of(remote, "fence", "", "fence").text);
}

static void on_up(void *userdata)
{
    struct remote *remote = userdata;
    remote->trouble.text[0] = '\0';
    subscribe_from(remote, 0);
}

static void on_down(void *userdata, const char *cause)
{
    struct remote *remote = userdata;
    error_set(&remote->trouble, ENOTCONN, "%s", cause);
    remote->synchronized = false;
    directory_forget_presence(&remote->directory);
    notify(remote);
}

static void note_refusal(struct remote *remote, const char *filter)
{
    const char *hint = strpbrk(filter, ". ")          ? "; NATS allows no dot or blank in a topic"
                       : remote->profile->broker.node ? ""
                                                      : "; try --node";
    error_set(&remote->trouble, EACCES, "the broker does not let this user read %s%s", filter,
              hint);
}

static void on_answered(void *userdata, int id, bool granted)
{
    struct remote *remote = userdata;
    if (id == remote->fence_id)
        remote->fence_id = 0;
    bool awaits_more = remote->fence_id != 0;
    for (size_t i = 0; i < remote->filter_count; i++) {
        struct filter *filter = &remote->filters[i];
        if (filter->id == id && !granted && !filter->is_optional)
            note_refusal(remote, filter->topic.text);
        if (filter->id == id)
            filter->id = 0;
        awaits_more |= filter->id != 0;
    }
    if (awaits_more)
        return;
    remote->retained_ms = clock_monotonic_ms();
    remote->synchronized = !remote->trouble.text[0];
    notify(remote);
}

static void take_result(struct request *request, const cJSON *result)
{
    if (request->result != PENDING || strcmp(json_text(result, "id"), request->id) != 0)
        return;
    request->result = 0;
    if (!json_is_true(result, "ok"))
        request->result =
            error_set(&request->refusal, EBADMSG, "refused: %s", json_text(result, "error"));
}

/* amqtt greets each client with the retained messages that other clients have subscribed to. */
static bool is_followed(const struct remote *remote, const char *topic)
{
    for (size_t i = 0; i < remote->filter_count; i++)
        if (filters_overlap(remote->filters[i].topic.text, topic))
            return true;
    return false;
}

static void on_message(void *userdata, const struct message *message)
{
    struct remote *remote = userdata;
    if (!is_followed(remote, message->topic))
        return;
    if (message->retain) {
        remote->retained_ms = clock_monotonic_ms();
        remote->retained_count++;
        remote->has_late_retained |= remote->synchronized;
    }
    if (remote->listener.message)
        remote->listener.message(remote->listener.userdata, message);

    const char *rest = text_after_levels(message->topic, remote->profile->broker.prefix);
    if (!rest || message->size > PAYLOAD_BYTES_MAX || strlen(message->topic) > TOPIC_BYTES_MAX)
        return;

    const char *leaf;
    const struct entry *entry = directory_update(&remote->directory, rest, message->payload, &leaf);
    if (!entry)
        return;

    bool is_key = strncmp(leaf, "key/", strlen("key/")) == 0;
    bool is_event = is_key || strcmp(leaf, "event") == 0;
    if ((is_event || strcmp(leaf, "result") == 0) && !message->retain) {
        AUTO_DELETE cJSON *json = json_parse_object(message->payload);
        if (!is_event)
            take_result(&remote->request, json);
        else if (remote->listener.key && (!is_key || *json_text(json, "key")) &&
                 *json_text(json, "event_type"))
            remote->listener.key(remote->listener.userdata, entry, json);
    }
    notify(remote);
}

static void on_event_lost(void *userdata, unsigned tag)
{
    struct request *request = &((struct remote *)userdata)->request;
    if (request->result == PENDING && request->tag == tag)
        request->result = -EACCES;
}

static void on_closed(void *userdata)
{
    ((struct remote *)userdata)->closed = true;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *userdata)
{
    (void)source;
    (void)info;
    ((struct remote *)userdata)->interrupted = true;
    return 0;
}

int remote_new(struct remote **out, const struct profile *profile)
{
    struct remote *remote = *out = xcalloc(1, sizeof(*remote));
    remote->profile = profile;
    return sd_event_new(&remote->event);
}

bool flag_is_set(void *flag)
{
    return *(const bool *)flag;
}

void remote_free(struct remote *remote)
{
    if (!remote)
        return;
    remote_listen(remote, NULL);
    if (connection_is_up(remote->connection)) {
        connection_close(remote->connection);
        remote_wait(remote, flag_is_set, &remote->closed, remote_deadline_ms(remote));
    }
    connection_free(remote->connection);
    socket_link_free(remote->socket);
    directory_clear(&remote->directory);
    sd_event_unref(remote->event);
    free(remote);
}

const struct profile *remote_profile(const struct remote *remote)
{
    return remote->profile;
}

const struct directory *remote_directory(const struct remote *remote)
{
    return &remote->directory;
}

sd_event *remote_event(const struct remote *remote)
{
    return remote->event;
}

void remote_listen(struct remote *remote, const struct remote_listener *listener)
{
    remote->listener = listener ? *listener : (struct remote_listener){0};
}

bool remote_uses_socket(const struct remote *remote)
{
    return remote->socket != NULL;
}

const char *remote_trouble(const struct remote *remote)
{
    if (remote->synchronized)
        return NULL;
    if (remote->trouble.text[0])
        return remote->trouble.text;
    return remote->socket ? "connecting to the daemon" : "connecting to the broker";
}

int64_t remote_deadline_ms(const struct remote *remote)
{
    return clock_monotonic_ms() + remote->profile->timeout_ms;
}

int remote_wait(struct remote *remote, bool (*done)(void *userdata), void *userdata,
                int64_t deadline_ms)
{
    for (;;) {
        if (remote->interrupted) {
            remote->interrupted = false;
            return -EINTR;
        }
        if (done && done(userdata))
            return 0;
        int64_t left_ms = deadline_ms - clock_monotonic_ms();
        if (left_ms <= 0)
            return -ETIMEDOUT;
        int result = sd_event_run(
            remote->event, deadline_ms == NO_DEADLINE ? UINT64_MAX : (uint64_t)left_ms * US_PER_MS);
        if (result < 0)
            return result;
    }
}

int remote_await_retained(struct remote *remote, bool (*done)(void *userdata), void *userdata)
{
    if (remote->socket) /* They have all come before the answer to the ping. */
        return 0;
    int64_t limit_ms = remote_deadline_ms(remote);
    for (;;) {
        int64_t end_ms =
            remote->retained_ms + (done || remote->has_late_retained ? GRACE_MS : QUIET_MS);
        unsigned count = remote->retained_count;
        int result = remote_wait(remote, done, userdata, end_ms < limit_ms ? end_ms : limit_ms);
        /* It may be this process that was held up, with more waiting in the socket. */
        while (result == -ETIMEDOUT && count == remote->retained_count &&
               clock_monotonic_ms() < limit_ms && sd_event_run(remote->event, 0) > 0)
            continue;
        if (result != -ETIMEDOUT || count == remote->retained_count)
            return result == -ETIMEDOUT ? 0 : result;
    }
}

int remote_catch_signals(struct remote *remote)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    int result = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(signals) && result >= 0; i++)
        result = sd_event_add_signal(remote->event, NULL, signals[i] | SD_EVENT_SIGNAL_PROCMASK,
                                     on_signal, remote);
    return result;
}

static bool is_settled(void *userdata)
{
    struct remote *remote = userdata;
    return remote->synchronized || remote->trouble.text[0];
}

static int synchronize(struct remote *remote, struct error *error)
{
    const struct broker_config *broker = &remote->profile->broker;
    double timeout_s = (double)remote->profile->timeout_ms / MS_PER_SECOND;
    int result = remote_wait(remote, is_settled, remote, remote_deadline_ms(remote));
    if (result == -ETIMEDOUT && remote->socket)
        return error_set(error, ETIMEDOUT, "no answer from the daemon at %s in %g s: it is stuck",
                         remote->profile->socket, timeout_s);
    if (result == -ETIMEDOUT)
        return error_set(error, ETIMEDOUT, "no answer from the broker at %s:%u in %g s",
                         broker->host, broker->port, timeout_s);
    if (result >= 0 && !remote->synchronized)
        return error_set(error, ENOTCONN, "%s", remote->trouble.text);
    return result;
}

static void add_filter(struct remote *remote, const struct topic topic, bool is_optional)
{
    for (size_t i = 0; i < remote->filter_count; i++)
        if (strcmp(remote->filters[i].topic.text, topic.text) == 0)
            return;
    if (remote->filter_count < FILTERS_MAX)
        remote->filters[remote->filter_count++] = (struct filter){topic, 0, is_optional};
    else
        error_set(&remote->trouble, ENOSPC, "too many topics to follow");
}

/* RabbitMQ sends retained messages only to exact filters, so each name that is known gets those.
 * The wildcards find the rest. */
static void add_directory_filters(struct remote *remote)
{
    const struct profile *profile = remote->profile;
    const char *node = profile->broker.node;
    const char *likely_node = node ? node : profile->home_node;
    if (likely_node)
        add_filter(remote, topic_of(remote, likely_node, "", "status"), !node);
    if (likely_node && profile->panel) {
        add_filter(remote, topic_of(remote, likely_node, profile->panel, "info"), !node);
        add_filter(remote, topic_of(remote, likely_node, profile->panel, "status"), !node);
    }
    bool is_named = node && profile->panel;
    add_filter(remote, topic_of(remote, node ? node : "+", "+", "info"), is_named);
    add_filter(remote, topic_of(remote, node ? node : "+", "+", "status"), is_named);
    add_filter(remote, topic_of(remote, node ? node : "+", "", "status"), is_named);
}

static int open_link(struct remote *remote, bool is_socket, struct error *error)
{
    const struct profile *profile = remote->profile;
    remote->filter_count = 0;
    add_directory_filters(remote);
    connection_free(remote->connection);
    socket_link_free(remote->socket);
    remote->connection = NULL;
    remote->socket = NULL;
    remote->synchronized = false;
    remote->trouble.text[0] = '\0';

    struct connection_options options = {.payload_bytes_max = PAYLOAD_BYTES_MAX};
    struct connection_listener listener = {
        .up = on_up,
        .down = on_down,
        .message = on_message,
        .answered = on_answered,
        .event_lost = on_event_lost,
        .closed = on_closed,
        .userdata = remote,
    };
    int result = is_socket ? socket_link_new(&remote->socket, remote->event, profile->socket,
                                             profile->broker.prefix, &listener, error)
                           : connection_new(&remote->connection, remote->event, &profile->broker,
                                            &options, &listener, error);
    return result < 0 ? result : synchronize(remote, error);
}

/* Whether what is asked for may be another daemon's, which only the broker reaches. */
static bool needs_broker(const struct remote *remote, struct error *cause)
{
    const struct profile *profile = remote->profile;
    if (!socket_link_has_broker(remote->socket))
        return false;
    if (profile->wants_all_nodes)
        return true;
    for (const struct entry *entry = remote->directory.first; entry; entry = entry->next)
        if (entry->info && (!profile->panel || strcmp(entry->name, profile->panel) == 0))
            return false;
    error_set(cause, 0, "this host's daemon, %s, has no %s", socket_link_node(remote->socket),
              profile->panel || profile->broker.node ? "such panel" : "panel");
    return true;
}

int remote_connect(struct remote *remote, struct error *error)
{
    const struct profile *profile = remote->profile;
    struct error passed_over = {""}; /* why the socket will not do */
    if (*profile->socket) {
        int result = open_link(remote, true, &passed_over);
        if (result < 0 && (profile->has_only_socket || result == -ETIMEDOUT))
            return error_set(error, -result, "%s", passed_over.text);
        if (result >= 0 && (profile->has_only_socket || !needs_broker(remote, &passed_over)))
            return 0;
        directory_clear(&remote->directory);
    }

    struct error cause = {""};
    int result = open_link(remote, false, &cause);
    if (result < 0)
        error_set(error, 0, "%s%s%s", cause.text, *passed_over.text ? "; and " : "",
                  passed_over.text);
    return result;
}

static bool has_expected_count(void *userdata)
{
    const struct remote *remote = userdata;
    return remote->retained_count >= remote->expected_count;
}

/* Subscribes to the filters that were added from first on, if any. With are_retained, it also waits
 * for a retained message on each. */
static int follow_from(struct remote *remote, size_t first, bool are_retained, struct error *error)
{
    remote->expected_count = remote->retained_count + (unsigned)(remote->filter_count - first);
    if (first < remote->filter_count)
        subscribe_from(remote, first);
    int result = synchronize(remote, error);
    return result >= 0 && are_retained ? remote_await_retained(remote, has_expected_count, remote)
                                       : result;
}

int remote_follow(struct remote *remote, const struct entry *display, const char *leaf,
                  struct error *error)
{
    size_t first = remote->filter_count;
    add_filter(remote, topic_of(remote, display->node, display->name, leaf), false);
    return follow_from(remote, first, strcmp(leaf, "state") == 0 || strcmp(leaf, "stats") == 0,
                       error);
}

int remote_follow_node(struct remote *remote, const struct entry *display, const char *leaf,
                       struct error *error)
{
    return remote_follow_filter(remote, topic_of(remote, display->node, "+", leaf).text, error);
}

int remote_follow_panels(struct remote *remote, const struct entry *display, const char *leaf,
                         struct error *error)
{
    size_t first = remote->filter_count;
    const cJSON *cells = json_array(display->info, "cells");
    if (entry_is_panel(display))
        add_filter(remote, topic_of(remote, display->node, display->name, leaf), false);
    for (const cJSON *cell = json_first(cells); cell; cell = cell->next) {
        const char *panel = json_text(cell, "panel");
        if (word_is_name(panel)) /* and so is safe in a topic */
            add_filter(remote, topic_of(remote, display->node, panel, leaf), false);
    }
    return follow_from(remote, first, true, error);
}

int remote_follow_filter(struct remote *remote, const char *filter, struct error *error)
{
    size_t first = remote->filter_count;
    struct topic topic;
    snprintf(topic.text, sizeof(topic.text), "%s", filter);
    add_filter(remote, topic, false);
    return follow_from(remote, first, false, error);
}

bool remote_wildcards_get_retained(struct remote *remote, const char *node)
{
    if (remote->socket)
        return true;
    size_t first = remote->filter_count;
    add_filter(remote, topic_of(remote, node, "", "+"), true);
    int result = follow_from(remote, first, true, NULL);
    remote->filter_count = first; /* so that it can be asked again */
    return result < 0 || has_expected_count(remote);
}

int remote_clear_retained(struct remote *remote, const char *topic)
{
    return connection_publish(remote->connection, topic, "", true);
}

int remote_send(struct remote *remote, const struct entry *display, const char *leaf,
                const char *payload)
{
    struct topic topic = topic_of(remote, display->node, display->name, leaf);
    return remote->socket ? socket_link_publish(remote->socket, topic.text, payload)
                          : connection_publish(remote->connection, topic.text, payload, false);
}

static bool is_answered(void *userdata)
{
    struct remote *remote = userdata;
    return remote->request.result != PENDING || remote->request.daemon->presence != PRESENCE_ONLINE;
}

int remote_command(struct remote *remote, const struct entry *display, const char *leaf,
                   cJSON *command, struct error *error)
{
    struct topic topic = topic_of(remote, display->node, display->name, leaf);
    double timeout_s = (double)remote->profile->timeout_ms / MS_PER_SECOND;
    struct request *request = &remote->request;
    *request =
        (struct request){.tag = request->tag + 1, .daemon = display->daemon, .result = PENDING};
    snprintf(request->id, sizeof(request->id), "%016" PRIx64 "%016" PRIx64, random_number(),
             random_number());
    cJSON_AddStringToObject(command, "id", request->id);
    AUTO_FREE char *payload = cJSON_PrintUnformatted(command);
    if (strlen(payload) > COMMAND_BYTES_MAX)
        return error_set(error, EINVAL, "the command is over %d bytes", COMMAND_BYTES_MAX);

    /* With QoS 1, so that an MQTT 5 broker says when its ACL forbids the topic. */
    int result = remote->socket ? socket_link_publish(remote->socket, topic.text, payload)
                                : connection_publish_event(remote->connection, topic.text, payload,
                                                           request->tag);
    if (result >= 0)
        result = remote_wait(remote, is_answered, remote, remote_deadline_ms(remote));
    if (result >= 0)
        result = request->result;

    if (result == -EBADMSG)
        return error_set(error, EBADMSG, "%s", request->refusal.text);
    if (result != 0 && remote_trouble(remote))
        return error_set(error, ENOTCONN, "%s", remote_trouble(remote));
    if (result == PENDING)
        return error_set(error, EHOSTDOWN, "the daemon on node %s went offline before it answered",
                         display->node);
    if (result == -EACCES)
        return error_set(error, EACCES, "the broker does not let this user write to %s",
                         topic.text);
    if (result == -ETIMEDOUT && remote->socket)
        return error_set(error, ETIMEDOUT,
                         "no answer from the daemon on node %s in %g s: it is stuck", display->node,
                         timeout_s);
    if (result == -ETIMEDOUT)
        return error_set(error, ETIMEDOUT,
                         "no answer from the daemon on node %s in %g s: it is stuck, or the broker "
                         "does not let this user write to %s or read the result",
                         display->node, timeout_s, topic.text);
    return result;
}
