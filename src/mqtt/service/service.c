/* Routes between the broker's connection and the node, the sources and discovery. */
#include "mqtt/service.h"

#include "api/command.h"
#include "api/json.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "mqtt/topic.h"
#include "state.h"

static struct topic own_topic(const struct service *service, const char *rest)
{
    return topic_make(&service->runtime.config->broker, "%s", rest);
}

static bool is_ready(void *userdata)
{
    return connection_is_up(((struct service *)userdata)->connection);
}

static int send_report(void *userdata, const char *rest, const char *payload, bool is_retained)
{
    struct service *service = userdata;
    struct topic topic = own_topic(service, rest);
    int result = connection_publish(service->connection, topic.text, payload, is_retained);
    if (result != -EMSGSIZE)
        return result;
    /* A report that is too large must not block the others. */
    log_warning("cannot publish %s: it is larger than the broker allows", topic.text);
    return 0;
}

static int publish_event(void *userdata, const char *topic, const char *payload, unsigned tag)
{
    return connection_publish_event(((struct service *)userdata)->connection, topic, payload, tag);
}

static void list_command_filters(const struct config *config, struct subscriptions *subscriptions)
{
    const struct broker_config *broker = &config->broker;
    /* The wildcards let a command to a misspelt name be refused. */
    subscriptions_add(subscriptions, OWNER_REQUESTS, topic_make(broker, "+/+/get").text);
    subscriptions_add(subscriptions, OWNER_COMMANDS, topic_make(broker, "+/+/set").text);
    for (size_t display = 0; display < config->display_count; display++)
        for (enum command_type type = 0; type < COMMAND_TYPE_COUNT; type++)
            if (config_panel_of(config, display) || !command_needs_panel(type))
                subscriptions_add(subscriptions, OWNER_COMMANDS,
                                  topic_make(broker, "%s/%s/set", config->displays[display].name,
                                             command_type_name(type))
                                      .text);
}

static void list_filters(struct service *service)
{
    struct subscriptions *subscriptions = service->subscriptions;
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        subscriptions_clear(subscriptions, owner);

    list_command_filters(service->runtime.config, subscriptions);
    subscriptions_forget_stale_commands(subscriptions);
    const struct sources *sources = panels_sources(service->runtime.panels);
    for (size_t i = 0; i < sources_count(sources); i++)
        if (sources_filter(sources, i))
            subscriptions_add(subscriptions, OWNER_SOURCES, sources_filter(sources, i));
    subscriptions_add(subscriptions, OWNER_REPORTS, own_topic(service, "+/info").text);
    subscriptions_add(subscriptions, OWNER_REPORTS, own_topic(service, "+/stats").text);
    subscriptions_add(subscriptions, OWNER_NODE, own_topic(service, "status").text);
    subscriptions_add(subscriptions, OWNER_NODE, own_topic(service, "instance").text);
}

static void subscribe(struct service *service)
{
    service->has_stale_reports = false;
    subscriptions_send(service->subscriptions, service->connection,
                       own_topic(service, "fence").text);
}

/* The node is online only once commands can reach it. */
static void publish_reports(struct service *service)
{
    outbox_mark_retained(service->outbox, "#");
    outbox_set_takes_commands(service->outbox, subscriptions_are_ready(service->subscriptions));
    outbox_flush(service->outbox);
}

/* Takes NAME/info or NAME/stats, which the broker retains, and clears the reports of NAME that the
 * configuration has no place for. Returns false if the connection is full. */
static bool clear_if_stale(struct service *service, const char *topic)
{
    const struct config *config = service->runtime.config;
    size_t length = topic ? strcspn(topic, "/") : 0;
    if (length == 0 || length > NAME_LENGTH_MAX)
        return true;

    AUTO_FREE char *name = xstrndup(topic, length);
    int display = node_find_display(config, name);
    if (display < 0 && strcmp(topic + length, "/info") == 0)
        return outbox_withdraw(service->outbox, name, WITHDRAW_ALL) != -ENOBUFS;
    if (display >= 0 && config->displays[display].panel < 0 &&
        strcmp(topic + length, "/stats") == 0)
        return outbox_withdraw(service->outbox, name, WITHDRAW_PANEL) != -ENOBUFS;
    return true;
}

static void note_announced(struct service *service, const char *name, const char *report)
{
    AUTO_FREE char *topic = xasprintf("%s/%s", name, report);
    json_add(service->announced, NULL, cJSON_CreateString(topic));
}

/* Clears what is stale among the announced reports, and then lists this configuration's instead.
 * A full connection leaves the list as it is. It comes from a file, so it may have any shape. */
static void replace_announced(struct service *service)
{
    const struct config *config = service->runtime.config;
    for (const cJSON *each = service->announced ? service->announced->child : NULL; each;
         each = each->next)
        if (!clear_if_stale(service, cJSON_GetStringValue(each)))
            return;
    cJSON_Delete(service->announced);
    service->announced = cJSON_CreateArray();
    for (size_t i = 0; i < config->display_count; i++) {
        note_announced(service, config->displays[i].name, "info");
        if (config_panel_of(config, i))
            note_announced(service, config->displays[i].name, "stats");
    }
}

/* For a new link, and for a new configuration on the same link. The reports go first: their replays
 * show whether this broker replays to wildcards. */
static void announce(struct service *service)
{
    /* OWNER_REPORTS finds stale reports too, but RabbitMQ replays nothing to its wildcards. */
    replace_announced(service);
    publish_reports(service);
    discovery_start(service->discovery, service->connection, service->subscriptions,
                    service->runtime.config);
    subscribe(service);
}

static void stop_listening(struct service *service)
{
    subscriptions_stop(service->subscriptions);
    discovery_stop(service->discovery);
}

static void on_subscriptions_ready(void *userdata)
{
    struct service *service = userdata;
    outbox_mark_retained(service->outbox, "status");
    outbox_set_takes_commands(service->outbox, true);
    outbox_flush(service->outbox);
}

static void feed_sources(struct service *service, const struct arrival *arrival)
{
    const struct source_message message = {
        .topic = arrival->topic,
        .payload = arrival->payload,
        .size = arrival->size,
        .arrived_ms = arrival->first_ms,
        .is_new = arrival->is_new,
        .is_replay = arrival->replayed,
    };
    if (sources_handle_message(panels_sources(service->runtime.panels), &message))
        service->runtime.advance(service->runtime.userdata);
}

static void handle_node_message(struct service *service, const struct arrival *arrival)
{
    if (strcmp(arrival->topic, own_topic(service, "instance").text) == 0)
        twin_watch_handle_message(&service->twins, &service->runtime.config->broker, arrival);
    /* From the will of our last link, or from a second daemon that has overwritten our reports. */
    else if (!arrival->replayed && strcmp(arrival->payload, "offline") == 0)
        publish_reports(service);
}

static bool on_arrival(void *userdata, enum owner owner, const struct arrival *arrival)
{
    struct service *service = userdata;
    const struct broker_config *broker = &service->runtime.config->broker;
    const char *rest =
        text_after_levels(text_after_levels(arrival->topic, broker->prefix), broker->node);
    switch (owner) {
    case OWNER_SOURCES:
        feed_sources(service, arrival);
        return true;
    case OWNER_REPORTS:
        if (arrival->replayed && !clear_if_stale(service, rest))
            service->has_stale_reports = true;
        return true;
    case OWNER_NODE:
        handle_node_message(service, arrival);
        return true;
    case OWNER_DISCOVERY:
        discovery_handle_message(service->discovery, arrival);
        return true;
    default:
        return !arrival->is_new ||
               node_handle_command(service->node, rest, arrival->payload, arrival->size) != -EINVAL;
    }
}

static void on_up(void *userdata)
{
    struct service *service = userdata;
    const struct broker_config *broker = &service->runtime.config->broker;
    error_set(&service->description, 0, "connected to %s",
              connection_describe(service->connection));
    log_info("%s; topics are under %s/%s/", service->description.text, broker->prefix,
             broker->node);
    node_count_connect(service->node);
    if (service->is_stopping)
        return;
    announce(service);
    twin_watch_announce(&service->twins, service->connection, broker);
}

static void on_down(void *userdata, const char *cause)
{
    struct service *service = userdata;
    stop_listening(service);
    if (strcmp(cause, service->description.text) != 0)
        log_warning("%s (will keep trying)", cause);
    error_set(&service->description, 0, "%s", cause);
}

static void on_message(void *userdata, const struct message *message)
{
    struct service *service = userdata;
    subscriptions_handle_message(service->subscriptions, message);
}

static void on_answered(void *userdata, int id, bool granted)
{
    struct service *service = userdata;
    subscriptions_handle_answer(service->subscriptions, id, granted);
}

static void on_event_lost(void *userdata, unsigned tag)
{
    struct service *service = userdata;
    node_count_lost_event(service->node, tag);
}

static void on_drained(void *userdata)
{
    struct service *service = userdata;
    outbox_flush(service->outbox);
    if (service->has_stale_reports && !service->is_stopping)
        subscribe(service);
    discovery_resume(service->discovery);
}

static void on_closed(void *userdata)
{
    struct service *service = userdata;
    sd_event_exit(service->event, EXIT_SUCCESS);
}

struct service *service_new(sd_event *event, struct node *node, const cJSON *memory)
{
    struct service *service = xcalloc(1, sizeof(*service));
    service->event = event;
    service->node = node;

    const struct carrier carrier = {.is_ready = is_ready,
                                    .send = send_report,
                                    .publish_event = publish_event,
                                    .userdata = service};
    const struct subscriptions_listener arrivals = {on_arrival, on_subscriptions_ready, service};
    service->outbox = outbox_new(node, &carrier);
    service_recall(service, memory, &arrivals);
    return service;
}

void service_free(struct service *service)
{
    outbox_free(service->outbox);
    discovery_free(service->discovery);
    subscriptions_free(service->subscriptions);
    if (service->prepared != service->connection)
        connection_free(service->prepared);
    connection_free(service->connection);
    config_free(service->runtime.config);
    cJSON_Delete(service->announced);
    free(service);
}

int service_prepare(struct service *service, const struct broker_config *broker,
                    struct error *error)
{
    if (service->runtime.config && broker_config_equal(&service->runtime.config->broker, broker))
        return 0;
    if (broker->disabled) {
        service->prepared = NULL;
        return 0;
    }

    const struct connection_options options = {
        .has_will = true,
        /* The broker drops what is larger in silence, and a page would keep its old value. */
        .payload_bytes_max = 4 * SOURCE_PAYLOAD_BYTES_MAX,
    };
    const struct connection_listener listener = {
        .up = on_up,
        .down = on_down,
        .message = on_message,
        .answered = on_answered,
        .event_lost = on_event_lost,
        .drained = on_drained,
        .closed = on_closed,
        .userdata = service,
    };
    return connection_new(&service->prepared, service->event, broker, &options, &listener, error);
}

/* Without a goodbye, so that the will marks the old node offline. */
static void leave_broker(struct service *service, const struct broker_config *next)
{
    const struct config *config = service->runtime.config;
    bool is_renamed = strcmp(config->broker.prefix, next->prefix) != 0 ||
                      strcmp(config->broker.node, next->node) != 0;
    for (size_t i = 0; i < config->display_count && is_renamed; i++)
        outbox_withdraw(service->outbox, config->displays[i].name, WITHDRAW_ALL);
    stop_listening(service);
    connection_free(service->connection);
    service->twins = (struct twin_watch){0};
}

void service_commit(struct service *service, const struct runtime *runtime)
{
    if (service->prepared != service->connection) {
        if (service->connection)
            leave_broker(service, &runtime->config->broker);
        service->connection = service->prepared;
        if (service->connection)
            error_set(&service->description, 0, "connecting to %s",
                      connection_describe(service->connection));
    }
    config_free(service->runtime.config);
    service->runtime = *runtime;
    config_ref(runtime->config);
    list_filters(service);
    if (connection_is_up(service->connection))
        announce(service);
    else /* the link may have ended with its down callback still to come */
        stop_listening(service);
}

void service_stop_listening(struct service *service)
{
    service->is_stopping = true;
    stop_listening(service);
}

void service_close(struct service *service)
{
    /* If "offline" cannot be sent, leave without a DISCONNECT: the will says the same. */
    if (outbox_say_goodbye(service->outbox) < 0)
        on_closed(service);
    else
        connection_close(service->connection);
}

const char *service_describe(const struct service *service)
{
    return service->connection ? service->description.text : "MQTT is not enabled";
}
