/*
 * Connecting goes in rounds: look the host up, then try each address with MQTT 5 and, if the broker
 * may not know that version, with 3.1.1. A round that fails is reported once, and another follows.
 */
#include "mqtt/connection.h"

#include <signal.h>

#include "backoff.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/timer.h"
#include "lookup.h"
#include "session.h"

enum { LOOKUP_MS = 4000, NAME_BYTES = 272 };

enum state { STATE_WAITING, STATE_LOOKING_UP, STATE_TRYING, STATE_UP, STATE_CLOSING, STATE_CLOSED };

struct connection {
    sd_event *event;
    struct broker_config broker; /* a copy, since a connection may outlast a configuration */
    struct connection_options options;
    struct connection_listener listener;
    struct tls *tls;
    char name[NAME_BYTES]; /* host:port */
    char description[NAME_BYTES + 32];

    enum state state;
    struct timer *timer; /* ends the states that have no session */
    struct backoff backoff;
    sd_event_source *lookup; /* one at most; it may outlast its round */
    struct addresses addresses;
    size_t next_address;
    char address[ADDRESS_SIZE]; /* the last one tried */
    char good_address[ADDRESS_SIZE];
    bool mqtt5;
    bool has_refused_3_1_1;    /* so a slow answer to MQTT 5 is waited for */
    struct failure best_cause; /* the most informative failure of this round */
    struct session *session;
    int64_t up_since_ms;
};

static void on_session_ended(void *owner, const struct failure *failure);

static void describe(struct connection *connection)
{
    snprintf(connection->description, sizeof(connection->description), "%s (MQTT %s%s)",
             connection->name, connection->mqtt5 ? "5" : "3.1.1", connection->tls ? ", TLS" : "");
}

static void go_down(struct connection *connection, const char *what, const struct failure *failure)
{
    struct error cause;
    error_set(&cause, 0, "%s the broker at %s: %s", what, connection->name, failure->cause.text);

    connection->state = STATE_WAITING;
    timer_set_at(connection->timer, backoff_next_ms(&connection->backoff, clock_monotonic_ms(),
                                                    (uint32_t)random_number()));
    connection->listener.down(connection->listener.userdata, cause.text);
}

static void on_session_up(void *owner)
{
    struct connection *connection = owner;
    connection->state = STATE_UP;
    connection->up_since_ms = clock_monotonic_ms();
    memcpy(connection->good_address, connection->address, ADDRESS_SIZE);
    describe(connection);
    connection->listener.up(connection->listener.userdata);
}

static void try_address(struct connection *connection, bool mqtt5)
{
    const struct attempt attempt = {
        .broker = &connection->broker,
        .options = &connection->options,
        .tls = connection->tls,
        .address = connection->address,
        .mqtt5 = mqtt5,
        .may_fall_back =
            mqtt5 && connection->broker.protocol == PROTOCOL_AUTO && !connection->has_refused_3_1_1,
        .last_address = connection->next_address == connection->addresses.count,
        .listener = &connection->listener,
        .up = on_session_up,
        .ended = on_session_ended,
        .owner = connection,
    };

    connection->state = STATE_TRYING;
    connection->mqtt5 = mqtt5;
    timer_cancel(connection->timer);
    backoff_note_attempt(&connection->backoff, clock_monotonic_ms());
    connection->session = session_new(connection->event, &attempt);
}

static void try_next_address(struct connection *connection)
{
    if (connection->next_address == connection->addresses.count) {
        go_down(connection, "cannot connect to", &connection->best_cause);
        return;
    }
    memcpy(connection->address, connection->addresses.numeric[connection->next_address++],
           ADDRESS_SIZE);
    try_address(connection, connection->broker.protocol != PROTOCOL_3_1_1);
}

static void on_session_ended(void *owner, const struct failure *failure)
{
    struct connection *connection = owner;
    session_free(connection->session);
    connection->session = NULL;

    if (connection->state == STATE_CLOSING) {
        timer_set_in(connection->timer, 0);
    } else if (connection->state == STATE_UP) {
        backoff_note_link_lost(&connection->backoff, connection->up_since_ms, clock_monotonic_ms());
        go_down(connection, "lost", failure);
    } else if (connection->mqtt5 && connection->broker.protocol == PROTOCOL_AUTO &&
               (failure->kind == FAILURE_VERSION || failure->kind == FAILURE_HANG_UP ||
                failure->kind == FAILURE_NO_CONNACK)) {
        try_address(connection, false);
    } else {
        connection->has_refused_3_1_1 |= !connection->mqtt5 && failure->kind == FAILURE_VERSION;
        if (failure->kind > connection->best_cause.kind)
            connection->best_cause = *failure;
        try_next_address(connection);
    }
}

/* Puts the address that worked last time first. */
static void set_addresses(struct connection *connection, const struct addresses *found)
{
    struct addresses *addresses = &connection->addresses;
    *addresses = *found;
    connection->next_address = 0;
    for (size_t i = 1; i < found->count; i++) {
        if (strcmp(found->numeric[i], connection->good_address) == 0) {
            memcpy(addresses->numeric[0], found->numeric[i], ADDRESS_SIZE);
            memcpy(addresses->numeric[i], found->numeric[0], ADDRESS_SIZE);
        }
    }
}

/* The addresses of an earlier lookup are still tried: the broker may outlive the name server. */
static void fail_lookup(struct connection *connection, const char *cause)
{
    failure_set(&connection->best_cause, FAILURE_LOOKUP, "the name lookup failed: %s", cause);
    try_next_address(connection);
}

/* A late answer counts too, or a resolver that is always slow would never let us connect. */
static int on_lookup(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)events;
    struct connection *connection = userdata;
    struct addresses found;
    const char *cause = lookup_read(fd, &found);
    connection->lookup = sd_event_source_disable_unref(source);

    if (found.count > 0) {
        set_addresses(connection, &found);
        connection->best_cause.kind = FAILURE_NONE;
        if (connection->state == STATE_LOOKING_UP || connection->state == STATE_WAITING)
            try_next_address(connection);
    } else if (connection->state == STATE_LOOKING_UP) {
        fail_lookup(connection, cause);
    }
    return 0;
}

static void start_round(struct connection *connection)
{
    const char *host = connection->broker.host;
    struct addresses found;

    connection->best_cause.kind = FAILURE_NONE;
    connection->next_address = 0;
    if (lookup_literal(host, &found)) {
        set_addresses(connection, &found);
        try_next_address(connection);
        return;
    }

    connection->state = STATE_LOOKING_UP;
    timer_set_in(connection->timer, LOOKUP_MS);
    backoff_note_attempt(&connection->backoff, clock_monotonic_ms());
    if (connection->lookup)
        return;
    int result = lookup_start(&connection->lookup, connection->event, host, on_lookup, connection);
    if (result < 0)
        fail_lookup(connection, strerror(-result));
}

static void on_timer(void *userdata)
{
    struct connection *connection = userdata;

    if (connection->state == STATE_WAITING) {
        start_round(connection);
    } else if (connection->state == STATE_LOOKING_UP) {
        fail_lookup(connection, "no answer from the name server");
    } else if (connection->state == STATE_CLOSING) {
        connection->state = STATE_CLOSED;
        connection->listener.closed(connection->listener.userdata);
    }
}

int connection_new(struct connection **out, sd_event *event, const struct broker_config *broker,
                   const struct connection_options *options,
                   const struct connection_listener *listener, struct error *error)
{
    struct connection *connection = xcalloc(1, sizeof(*connection));
    connection->event = event;
    connection->options = *options;
    connection->listener = *listener;
    connection->mqtt5 = broker->protocol != PROTOCOL_3_1_1;
    connection->timer = timer_new(event, on_timer, connection);
    broker_config_copy(&connection->broker, broker);
    if (!broker->client_id) /* every broker must take 23 letters and digits */
        connection->broker.client_id = xasprintf("ledkey%016" PRIx64, random_number());

    bool ipv6 = strchr(broker->host, ':');
    snprintf(connection->name, sizeof(connection->name), "%s%s%s:%u", ipv6 ? "[" : "", broker->host,
             ipv6 ? "]" : "", broker->port);
    mosquitto_lib_init();
    /* libmosquitto and OpenSSL write without MSG_NOSIGNAL. */
    signal(SIGPIPE, SIG_IGN);

    int result = broker->tls ? tls_new(&connection->tls, &connection->broker, error) : 0;
    if (result < 0) {
        connection_free(connection);
        return result;
    }
    describe(connection);
    timer_set_in(connection->timer, 0);
    *out = connection;
    return 0;
}

void connection_free(struct connection *connection)
{
    if (!connection)
        return;
    session_free(connection->session);
    sd_event_source_disable_unref(connection->lookup);
    timer_free(connection->timer);
    tls_free(connection->tls);
    broker_config_clear(&connection->broker);
    mosquitto_lib_cleanup();
    free(connection);
}

void connection_close(struct connection *connection)
{
    if (connection->state >= STATE_CLOSING)
        return;
    connection->state = STATE_CLOSING;
    if (connection->session)
        session_close(connection->session);
    else
        timer_set_in(connection->timer, 0);
}

static struct session *session_of(const struct connection *connection)
{
    return connection ? connection->session : NULL;
}

bool connection_is_up(const struct connection *connection)
{
    return session_is_up(session_of(connection));
}

int connection_publish(struct connection *connection, const char *topic, const char *payload,
                       bool retain)
{
    return session_publish(session_of(connection), topic, payload, retain);
}

int connection_publish_event(struct connection *connection, const char *topic, const char *payload,
                             unsigned tag)
{
    return session_publish_event(session_of(connection), topic, payload, tag);
}

int connection_subscribe(struct connection *connection, const char *filter, bool marks_retained)
{
    return session_subscribe(session_of(connection), filter, marks_retained);
}

int connection_unsubscribe(struct connection *connection, const char *filter)
{
    return session_unsubscribe(session_of(connection), filter);
}

bool connection_is_mqtt5(const struct connection *connection)
{
    return connection->mqtt5;
}

const char *connection_describe(const struct connection *connection)
{
    return connection->description;
}
