#include "mqtt/service.h"

#include <errno.h>
#include <string.h>

#include "api/json.h"
#include "base/hash.h"
#include "base/log.h"
#include "base/text.h"
#include "inbox.h"
#include "key_feed.h"
#include "leftovers.h"
#include "mqtt/discovery.h"
#include "mqtt/topic.h"
#include "outbox.h"
#include "subscriber.h"
#include "twin_watch.h"

/* The parts that belong to one configuration. */
struct binding {
    struct service_target target;
    struct connection *connection; /* handed on while the broker's settings stay the same */
    struct key_feed keys;
    struct outbox *outbox;
    struct inbox inbox;
    struct leftovers leftovers;
};

struct service {
    sd_event *event;
    struct service_listener listener;
    struct binding *current;
    struct binding *prepared;
    struct replay_guard *guard;
    struct subscriber *subscriber;
    struct discovery *discovery;
    struct twin_watch twins;
    struct report_counters counters;
    struct {
        uint64_t hash;
        int64_t arrived_ms;
    } last[1024]; /* payload, by the hash of its topic */
    bool has_connected;
    bool is_deaf;
    struct error description;
};

static bool is_followed(const struct config *config, size_t count, const char *topic)
{
    for (size_t i = 0; i < count; i++)
        if (config->sources[i].type == SOURCE_TOPIC && text_equal(config->sources[i].origin, topic))
            return true;
    return false;
}

static void subscribe_sources(const struct binding *binding)
{
    const struct config *config = binding->target.config;
    for (size_t i = 0; i < config->source_count; i++) {
        const struct source_config *source = &config->sources[i];
        if (source->type == SOURCE_TOPIC && !is_followed(config, i, source->origin))
            connection_subscribe(binding->connection, source->origin);
    }
}

static void unsubscribe_sources(const struct binding *old, const struct config *config)
{
    for (size_t i = 0; i < old->target.config->source_count; i++) {
        const struct source_config *source = &old->target.config->sources[i];
        if (source->type == SOURCE_TOPIC &&
            !is_followed(config, config->source_count, source->origin))
            connection_unsubscribe(old->connection, source->origin);
    }
}

/* A dead sensor's retained value comes again with each reconnect, and must not count as new. */
static bool feed_sources(struct service *service, const struct message *message)
{
    uint64_t hash = hash_bytes(message->payload, message->size);
    size_t slot = hash_bytes(message->topic, strlen(message->topic)) % ARRAY_LENGTH(service->last);
    bool is_new = !message->replayed || hash != service->last[slot].hash;
    if (is_new) {
        service->last[slot].hash = hash;
        service->last[slot].arrived_ms = clock_monotonic_ms();
    }
    const struct source_message arrival = {message->topic, message->payload, message->size,
                                           service->last[slot].arrived_ms, is_new};
    return sources_handle_message(panels_sources(service->current->target.panels), &arrival);
}

/* Sends all that a configuration says about itself, and subscribes to what it needs. */
static void announce(struct service *service)
{
    struct binding *binding = service->current;
    subscribe_sources(binding);
    leftovers_seek(&binding->leftovers);
    outbox_announce(binding->outbox);
    outbox_flush(binding->outbox);
    discovery_start(service->discovery, binding->connection, binding->target.config);
}

static void on_up(void *userdata)
{
    struct service *service = userdata;
    struct connection *connection = service->current->connection;
    const struct broker_config *broker = &service->current->target.config->broker;
    error_set(&service->description, 0, "connected to %s", connection_describe(connection));
    log_info("%s; topics are under %s/%s/", service->description.text, broker->prefix,
             broker->node);
    if (service->has_connected)
        service->counters.reconnects++;
    service->has_connected = true;

    subscriber_start(service->subscriber, connection, broker);
    connection_subscribe(connection, topic_make(broker, "+/+/get").text);
    twin_watch_announce(&service->twins, connection, broker);
    announce(service);
}

static void on_down(void *userdata, const char *cause)
{
    struct service *service = userdata;
    subscriber_stop(service->subscriber);
    discovery_stop(service->discovery);
    if (strcmp(cause, service->description.text) != 0)
        log_warning("%s (will keep trying)", cause);
    error_set(&service->description, 0, "%s", cause);
}

static void on_message(void *userdata, const struct message *message)
{
    struct service *service = userdata;
    struct binding *binding = service->current;
    if (service->is_deaf)
        return;
    inbox_handle_message(&binding->inbox, message);
    if (feed_sources(service, message))
        service->listener.panels_changed(service->listener.userdata);
    leftovers_handle_message(&binding->leftovers, message);
    twin_watch_handle_message(&service->twins, &binding->target.config->broker, message);
    discovery_handle_message(service->discovery, message);
}

static void on_subscribed(void *userdata, int id, bool granted)
{
    struct service *service = userdata;
    if (!granted)
        log_warning("the broker refused a subscription; check its access rules for this user");
    subscriber_handle_answer(service->subscriber, id);
}

static void on_event_lost(void *userdata, unsigned tag)
{
    struct service *service = userdata;
    key_feed_count_lost(&service->current->keys, tag);
}

static void on_drained(void *userdata)
{
    struct service *service = userdata;
    outbox_flush(service->current->outbox);
    leftovers_resume(&service->current->leftovers);
    discovery_resume(service->discovery);
}

static void on_closed(void *userdata)
{
    struct service *service = userdata;
    service->listener.closed(service->listener.userdata);
}

static int connect_to(struct service *service, const struct broker_config *broker,
                      struct connection **out, struct error *error)
{
    struct topic status = topic_make(broker, "status");
    const struct connection_options options = {
        .will_topic = status.text,
        .will_payload = "offline",
        .payload_bytes_max = SOURCE_PAYLOAD_BYTES_MAX,
    };
    const struct connection_listener listener = {
        .up = on_up,
        .down = on_down,
        .message = on_message,
        .subscribed = on_subscribed,
        .event_lost = on_event_lost,
        .drained = on_drained,
        .closed = on_closed,
        .userdata = service,
    };
    return connection_new(out, service->event, broker, &options, &listener, error);
}

/* Frees the connection too, unless other uses it. */
static void binding_free(struct binding *binding, const struct binding *other)
{
    if (!binding)
        return;
    outbox_free(binding->outbox);
    if (!other || other->connection != binding->connection)
        connection_free(binding->connection);
    free(binding);
}

int service_new(struct service **out, sd_event *event, const struct service_listener *listener,
                const cJSON *memory)
{
    struct service *service = calloc(1, sizeof(*service));
    if (!service)
        return -ENOMEM;
    service->event = event;
    service->listener = *listener;

    int result = replay_guard_new(&service->guard, json_field(memory, "commands"));
    if (result >= 0)
        result = subscriber_new(&service->subscriber, event, service->guard);
    if (result >= 0)
        result = discovery_new(&service->discovery, event, json_field(memory, "discovery"));
    if (result < 0) {
        service_free(service);
        return result;
    }
    *out = service;
    return 0;
}

void service_free(struct service *service)
{
    if (!service)
        return;
    discovery_free(service->discovery);
    subscriber_free(service->subscriber);
    replay_guard_free(service->guard);
    binding_free(service->prepared, service->current);
    binding_free(service->current, NULL);
    free(service);
}

int service_prepare(struct service *service, const struct service_target *target,
                    struct error *error)
{
    struct binding *binding = calloc(1, sizeof(*binding));
    if (!binding)
        return error_set(error, ENOMEM, "out of memory");
    binding->target = *target;

    int result = 0;
    const struct binding *current = service->current;
    if (current && broker_config_equal(&current->target.config->broker, &target->config->broker))
        binding->connection = current->connection;
    else
        result = connect_to(service, &target->config->broker, &binding->connection, error);
    if (result >= 0 && outbox_new(&binding->outbox, service->event, binding->connection, target,
                                  &binding->keys, &service->counters) < 0)
        result = error_set(error, ENOMEM, "out of memory");
    if (result < 0) {
        binding_free(binding, current);
        return result;
    }

    binding->keys.config = target->config;
    binding->keys.connection = binding->connection;
    binding->inbox = (struct inbox){
        .target = &binding->target,
        .listener = &service->listener,
        .connection = binding->connection,
        .outbox = binding->outbox,
        .guard = service->guard,
        .subscriber = service->subscriber,
        .counters = &service->counters,
    };
    binding->leftovers = (struct leftovers){
        .config = target->config,
        .connection = binding->connection,
        .outbox = binding->outbox,
    };
    service->prepared = binding;
    return 0;
}

/* The will, which follows, marks the old node offline. */
static void leave_connection(struct service *service, struct binding *old)
{
    const struct config *was = old->target.config;
    const struct broker_config *now = &service->current->target.config->broker;
    bool is_renamed =
        strcmp(was->broker.prefix, now->prefix) != 0 || strcmp(was->broker.node, now->node) != 0;
    for (size_t i = 0; i < was->display_count && is_renamed; i++)
        outbox_withdraw(old->outbox, was->displays[i].name);
    subscriber_stop(service->subscriber);
    discovery_stop(service->discovery);
    service->twins = (struct twin_watch){0};
}

void service_commit(struct service *service)
{
    struct binding *old = service->current;
    struct binding *binding = service->current = service->prepared;
    service->prepared = NULL;
    replay_guard_keep_only(service->guard, binding->target.config);
    bool keeps_connection = old && old->connection == binding->connection;
    if (old) {
        key_feed_take_over(&binding->keys, &old->keys);
        unsubscribe_sources(old, binding->target.config);
        outbox_take_over(binding->outbox, old->outbox);
        if (!keeps_connection)
            leave_connection(service, old);
        binding_free(old, binding);
    }

    if (!keeps_connection) {
        error_set(&service->description, 0, "connecting to %s",
                  connection_describe(binding->connection));
    } else if (connection_is_up(binding->connection)) {
        announce(service);
        /* A new panel may have a retained command waiting. */
        subscriber_request_survey(service->subscriber);
    }
}

void service_stop_listening(struct service *service)
{
    service->is_deaf = true;
    subscriber_stop(service->subscriber);
    discovery_stop(service->discovery);
}

void service_close(struct service *service)
{
    struct binding *binding = service->current;
    outbox_flush_all(binding->outbox);
    struct topic status = topic_make(&binding->target.config->broker, "status");
    /* Behind a full socket there is no room for it: then leave without a goodbye, for the will. */
    if (connection_publish(binding->connection, status.text, "offline", DELIVERY_RETAINED) < 0)
        on_closed(service);
    else
        connection_close(binding->connection);
}

void service_send_key_event(struct service *service, const struct key_event *event)
{
    key_feed_send_event(&service->current->keys, event);
}

void service_send_action(struct service *service, size_t panel, const char *topic,
                         const char *payload)
{
    key_feed_send_action(&service->current->keys, panel, topic, payload);
}

void service_note_state(struct service *service, size_t display)
{
    outbox_mark_state(service->current->outbox, display);
}

void service_note_online(struct service *service, size_t panel, bool online)
{
    outbox_mark_online(service->current->outbox, panel, online);
}

void service_note_shown(struct service *service, size_t panel)
{
    outbox_mark_shown(service->current->outbox, panel);
}

void service_flush(struct service *service)
{
    outbox_flush(service->current->outbox);
}

void service_tick(struct service *service)
{
    outbox_tick(service->current->outbox);
}

const char *service_describe(const struct service *service)
{
    return service->description.text;
}

cJSON *service_memory(const struct service *service)
{
    cJSON *memory = cJSON_CreateObject();
    json_add(memory, "commands", replay_guard_memory(service->guard));
    json_add(memory, "discovery", discovery_memory(service->discovery));
    return memory;
}
