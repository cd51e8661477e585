#include "mqtt/service.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "api/json.h"
#include "base/clock.h"
#include "base/log.h"
#include "inbox.h"
#include "mqtt/discovery.h"
#include "mqtt/topic.h"
#include "twin_watch.h"

/* Sensors change all day. Saving each change would wear out an SD card. */
enum { SOURCES_SAVE_MS = 3600 * 1000 };

struct service {
    sd_event *event;
    struct service_listener listener;
    struct runtime runtime;
    struct connection *connection; /* NULL with enabled = no */
    struct connection *prepared;   /* the same one while the broker's settings stay the same */
    struct subscriptions *subscriptions;
    struct inbox inbox;
    struct outbox *outbox;
    struct discovery *discovery;
    struct twin_watch twins;
    bool has_stale_reports; /* a full socket kept them from being cleared */
    cJSON *announced; /* NAME/info and NAME/stats, of the last configuration that was announced */
    bool is_stopping;
    cJSON *saved_sources;
    int64_t sources_saved_ms;
    struct error description;
};

static struct topic own_topic(const struct service *service, const char *rest)
{
    return topic_make(&service->runtime.config->broker, "%s", rest);
}

static void list_filters(struct service *service)
{
    struct subscriptions *subscriptions = service->subscriptions;
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        subscriptions_clear(subscriptions, owner);

    inbox_subscribe(service->runtime.config, subscriptions);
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
    outbox_mark_displays(service->outbox);
    outbox_mark_node_online(service->outbox, subscriptions_are_ready(service->subscriptions));
    outbox_flush(service->outbox);
}

static void note_announced(struct service *service, const char *name, const char *report)
{
    char rest[NAME_SIZE + sizeof("/stats")];
    snprintf(rest, sizeof(rest), "%s/%s", name, report);
    json_add(service->announced, NULL, cJSON_CreateString(rest));
}

/* The wildcards of OWNER_REPORTS find stale reports too, but RabbitMQ replays nothing to those. */
static void withdraw_former_displays(struct service *service)
{
    const cJSON *each;
    cJSON_ArrayForEach(each, service->announced)
    {
        if (cJSON_IsString(each) &&
            outbox_withdraw_if_stale(service->outbox, own_topic(service, each->valuestring).text) ==
                -ENOBUFS)
            return;
    }
    const struct config *config = service->runtime.config;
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
    withdraw_former_displays(service);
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
    outbox_mark_node_online(service->outbox, true);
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
    };
    if (sources_handle_message(panels_sources(service->runtime.panels), &message))
        service->listener.panels_changed(service->listener.userdata);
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
    switch (owner) {
    case OWNER_SOURCES:
        feed_sources(service, arrival);
        return true;
    case OWNER_REPORTS:
        if (arrival->replayed &&
            outbox_withdraw_if_stale(service->outbox, arrival->topic) == -ENOBUFS)
            service->has_stale_reports = true;
        return true;
    case OWNER_NODE:
        handle_node_message(service, arrival);
        return true;
    case OWNER_DISCOVERY:
        discovery_handle_message(service->discovery, arrival);
        return true;
    default:
        return inbox_handle_message(&service->inbox, arrival);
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
    outbox_count_connect(service->outbox);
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
    outbox_count_lost_event(service->outbox, tag);
    service->listener.panels_changed(service->listener.userdata);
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
    service->listener.closed(service->listener.userdata);
}

int service_new(struct service **out, sd_event *event, struct outbox *outbox,
                const struct service_listener *listener, const cJSON *memory)
{
    struct service *service = calloc(1, sizeof(*service));
    if (!service)
        return -ENOMEM;
    service->event = event;
    service->listener = *listener;
    service->outbox = outbox;
    service->announced = cJSON_Duplicate(json_field(memory, "announced"), true);
    service->inbox =
        (struct inbox){&service->runtime, outbox, listener->panels_changed, listener->userdata};

    const struct subscriptions_listener arrivals = {on_arrival, on_subscriptions_ready, service};
    int result = subscriptions_new(&service->subscriptions, event, &arrivals,
                                   json_field(memory, "commands"), json_field(memory, "sources"));
    if (result >= 0)
        result = discovery_new(&service->discovery, event, json_field(memory, "discovery"));
    if (result < 0)
        service_free(service);
    else
        *out = service;
    return result;
}

void service_free(struct service *service)
{
    if (!service)
        return;
    discovery_free(service->discovery);
    subscriptions_free(service->subscriptions);
    if (service->prepared != service->connection)
        connection_free(service->prepared);
    connection_free(service->connection);
    config_free(service->runtime.config);
    cJSON_Delete(service->announced);
    cJSON_Delete(service->saved_sources);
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
        outbox_withdraw(service->outbox, config->displays[i].name);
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
    outbox_configure(service->outbox, runtime, service->connection);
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
    outbox_flush_all(service->outbox);
    /* If that cannot be sent, leave without a goodbye: the will says the same. */
    if (connection_publish(service->connection, own_topic(service, "status").text, "offline",
                           DELIVERY_RETAINED) < 0)
        on_closed(service);
    else
        connection_close(service->connection);
}

const char *service_describe(const struct service *service)
{
    return service->connection ? service->description.text : "MQTT is not enabled";
}

cJSON *service_memory(struct service *service)
{
    struct moment now = moment_now();
    if (cJSON_GetArraySize(service->saved_sources) == 0 || service->is_stopping ||
        now.monotonic_ms - service->sources_saved_ms >= SOURCES_SAVE_MS) {
        cJSON_Delete(service->saved_sources);
        service->saved_sources =
            history_save(subscriptions_history(service->subscriptions, OWNER_SOURCES), &now);
        service->sources_saved_ms = now.monotonic_ms;
    }
    cJSON *memory = cJSON_CreateObject();
    json_add(memory, "commands",
             history_save(subscriptions_history(service->subscriptions, OWNER_COMMANDS), NULL));
    json_add(memory, "sources", cJSON_Duplicate(service->saved_sources, true));
    json_add(memory, "announced", cJSON_Duplicate(service->announced, true));
    json_add(memory, "discovery", discovery_memory(service->discovery));
    return memory;
}
