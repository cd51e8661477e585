#include "broker.h"

#include "unit.h"

#include <errno.h>
#include <mosquitto.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/timer.h"
#include "mqtt/connection.h"
#include "mqtt/topic.h"

enum { LIST_MAX = 512 };

/* A retained message, a subscription, or a packet on its way to the daemon. */
struct item {
    char *topic; /* NULL in an answer */
    char *payload;
    bool retain;
    int id;
    int64_t due_ms;
};

struct list {
    struct item items[LIST_MAX];
    size_t count;
};

struct connection {
    struct connection_listener listener;
    struct timer *timer;
    bool is_up;
    bool is_closing;
    int last_id;
    struct list subscriptions;
    struct list packets;
};

static struct broker_habits habits;
static struct list retained;
static struct connection *client;
static unsigned event_count;
static unsigned packet_count;
static bool is_frozen;
static unsigned unacknowledged[LIST_MAX];
static size_t unacknowledged_count;

static struct item *add(struct list *list, const char *topic, const char *payload, bool retain)
{
    assert_true(list->count < LIST_MAX);
    list->items[list->count] = (struct item){
        .topic = topic ? strdup(topic) : NULL, .payload = strdup(payload), .retain = retain};
    return &list->items[list->count++];
}

static struct item take(struct list *list, size_t index)
{
    struct item item = list->items[index];
    memmove(&list->items[index], &list->items[index + 1], (--list->count - index) * sizeof(item));
    return item;
}

static void item_free(struct item item)
{
    free(item.topic);
    free(item.payload);
}

/* Removes the items with that topic, or all for NULL. */
static void remove_items(struct list *list, const char *topic)
{
    for (size_t i = list->count; i-- > 0;)
        if (!topic || strcmp(list->items[i].topic, topic) == 0)
            item_free(take(list, i));
}

static struct item *send_packet(const char *topic, const char *payload, bool retain)
{
    timer_set_in(client->timer, 0);
    return add(&client->packets, topic, payload, retain);
}

static int send_answer(void)
{
    packet_count++;
    return send_packet(NULL, "", false)->id = ++client->last_id;
}

static bool matches(const char *filter, const char *topic)
{
    bool result;
    assert_int_equal(mosquitto_topic_matches_sub(filter, topic, &result), MOSQ_ERR_SUCCESS);
    return result;
}

/* Hands over the first packet that is due. */
static void deliver(void)
{
    const struct connection_listener *listener = &client->listener;
    struct list *packets = &client->packets;
    for (size_t i = 0; i < packets->count; i++) {
        if (packets->items[i].due_ms > clock_monotonic_ms())
            continue;
        timer_set_in(client->timer, 0);
        struct item packet = take(packets, i);
        const struct message message = {packet.topic, packet.payload, strlen(packet.payload),
                                        packet.retain};
        if (packet.topic)
            listener->message(listener->userdata, &message);
        else
            listener->answered(listener->userdata, packet.id, true);
        item_free(packet);
        return;
    }
    if (packets->count > 0)
        timer_set_at(client->timer, packets->items[0].due_ms);
}

static void on_timer(void *userdata)
{
    struct connection *connection = userdata;
    if (connection->is_closing) {
        connection->listener.closed(connection->listener.userdata);
    } else if (connection->is_up) {
        deliver();
    } else {
        connection->is_up = true;
        connection->listener.up(connection->listener.userdata);
    }
}

static void end_link(struct connection *connection)
{
    connection->is_up = false;
    remove_items(&connection->subscriptions, NULL);
    remove_items(&connection->packets, NULL);
    timer_set_in(connection->timer, 0);
}

void broker_reset(struct broker_habits new_habits)
{
    habits = new_habits;
    remove_items(&retained, NULL);
    event_count = 0;
}

void broker_publish(const char *topic, const char *payload, bool retain)
{
    bool keeps = retain || habits.replays_all_unflagged;
    if (keeps)
        remove_items(&retained, topic);
    if (keeps && *payload)
        add(&retained, topic, payload, true);
    for (size_t i = 0; client && i < client->subscriptions.count; i++) {
        const struct item *subscription = &client->subscriptions.items[i];
        if (!matches(subscription->topic, topic))
            continue;
        send_packet(topic, payload, retain && subscription->retain);
        if (!habits.sends_copies)
            break;
    }
}

const char *broker_retained(const char *topic)
{
    for (size_t i = 0; i < retained.count; i++)
        if (strcmp(retained.items[i].topic, topic) == 0)
            return retained.items[i].payload;
    return NULL;
}

void broker_drop_link(void)
{
    end_link(client);
    is_frozen = false;
    while (unacknowledged_count > 0)
        client->listener.event_lost(client->listener.userdata,
                                    unacknowledged[--unacknowledged_count]);
    client->listener.down(client->listener.userdata, "dropped");
}

unsigned broker_take_event_count(void)
{
    unsigned count = event_count;
    event_count = 0;
    return count;
}

unsigned broker_take_packet_count(void)
{
    unsigned count = packet_count;
    packet_count = 0;
    return count;
}

void broker_freeze(void)
{
    is_frozen = true;
}

int connection_new(struct connection **out, sd_event *event, const struct broker_config *broker,
                   const struct connection_options *options,
                   const struct connection_listener *listener, struct error *error)
{
    (void)broker;
    (void)options;
    (void)error;
    assert_null(client);
    client = *out = calloc(1, sizeof(*client));
    assert_non_null(client);
    client->listener = *listener;
    client->timer = timer_new(event, on_timer, client);
    timer_set_in(client->timer, 0);
    return 0;
}

void connection_free(struct connection *connection)
{
    end_link(connection);
    timer_free(connection->timer);
    free(connection);
    client = NULL;
}

void connection_close(struct connection *connection)
{
    connection->is_closing = true;
    end_link(connection);
}

bool connection_is_up(const struct connection *connection)
{
    return connection->is_up;
}

bool connection_is_mqtt5(const struct connection *connection)
{
    (void)connection;
    return habits.mqtt5;
}

const char *connection_describe(const struct connection *connection)
{
    (void)connection;
    return "memory";
}

int connection_publish(struct connection *connection, const char *topic, const char *payload,
                       bool retain)
{
    if (!connection->is_up)
        return -ENOTCONN;
    packet_count++;
    broker_publish(topic, payload, retain);
    return 0;
}

int connection_publish_event(struct connection *connection, const char *topic, const char *payload,
                             unsigned tag)
{
    if (is_frozen) {
        unacknowledged[unacknowledged_count++] = tag;
        return 0;
    }
    event_count += connection->is_up && (!habits.counted || strstr(topic, habits.counted));
    return connection_publish(connection, topic, payload, false);
}

int connection_subscribe(struct connection *connection, const char *filter, bool marks_retained)
{
    assert_true(connection->is_up);
    if (habits.unanswered && strstr(filter, habits.unanswered))
        return ++connection->last_id;
    remove_items(&connection->subscriptions, filter);
    add(&connection->subscriptions, filter, "", marks_retained && habits.mqtt5);
    int id = send_answer();
    if (habits.ignores_wildcards && strpbrk(filter, "+#"))
        return id;
    /* The newest first, so that the order of replays is no help. */
    for (size_t i = retained.count; i-- > 0;)
        if (matches(filter, retained.items[i].topic))
            send_packet(retained.items[i].topic, retained.items[i].payload,
                        !habits.replays_all_unflagged)
                ->due_ms = clock_monotonic_ms() + habits.replay_delay_ms;
    return id;
}

int connection_unsubscribe(struct connection *connection, const char *filter)
{
    assert_true(connection->is_up);
    if (habits.unanswered && strstr(filter, habits.unanswered))
        return ++connection->last_id;
    remove_items(&connection->subscriptions, filter);
    return send_answer();
}
