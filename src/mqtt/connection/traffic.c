/* A session's packets, in and out. */
#include <errno.h>
#include <mqtt_protocol.h>
#include <string.h>

#include "base/clock.h"
#include "session_private.h"

static void on_connect(struct mosquitto *client, void *userdata, int code)
{
    (void)client;
    struct session *session = userdata;

    if (code != 0) {
        const struct broker_config *broker = session->attempt.broker;
        failure_set_connack(&session->failure, code, broker->username || broker->password);
        session_fail(session, MOSQ_ERR_CONN_REFUSED, 0);
    } else if (session->phase == PHASE_GREETING) {
        session->phase = PHASE_ACCEPTED;
        session->was_accepted = true;
    }
}

static void on_disconnect(struct mosquitto *client, void *userdata, int code)
{
    (void)client;
    struct session *session = userdata;

    if (session->phase == PHASE_LEAVING && code == MOSQ_ERR_SUCCESS)
        session->phase = PHASE_LINGERING;
    else
        session_fail(session, code, errno);
}

/* libmosquitto reads errno after its callbacks. A stray EAGAIN would make it leave decrypted
 * packets unread, with nothing in the socket to wake us for them. */
static void clear_errno(void)
{
    errno = 0;
}

static void on_message(struct mosquitto *client, void *userdata,
                       const struct mosquitto_message *received)
{
    (void)client;
    struct session *session = userdata;
    const struct connection_listener *listener = session->listener;
    const struct message message = {
        .topic = received->topic,
        .payload = received->payload ? received->payload : "",
        .size = (size_t)received->payloadlen,
        .replayed = received->retain,
    };

    if (session->phase == PHASE_UP && listener->message)
        listener->message(listener->userdata, &message);
    clear_errno();
}

static void on_subscribe(struct mosquitto *client, void *userdata, int id, int count,
                         const int *codes)
{
    (void)client;
    struct session *session = userdata;
    const struct connection_listener *listener = session->listener;

    if (session->phase == PHASE_UP && listener->subscribed)
        listener->subscribed(listener->userdata, id, count > 0 && codes[0] < MQTT_RC_UNSPECIFIED);
    clear_errno();
}

static void on_publish(struct mosquitto *client, void *userdata, int id, int code,
                       const mosquitto_property *properties)
{
    (void)client;
    (void)properties;
    struct session *session = userdata;
    const struct connection_listener *listener = session->listener;
    unsigned tag;

    if (!backlog_settle(&session->backlog, id, &tag))
        return;
    if (session->phase == PHASE_UP && session->backlog.event_count == 0)
        timer_cancel(session->deadline);
    if (code >= MQTT_RC_UNSPECIFIED && listener->event_lost)
        listener->event_lost(listener->userdata, tag);
    clear_errno();
}

void traffic_set_callbacks(struct mosquitto *client)
{
    mosquitto_connect_callback_set(client, on_connect);
    mosquitto_disconnect_callback_set(client, on_disconnect);
    mosquitto_message_callback_set(client, on_message);
    mosquitto_subscribe_callback_set(client, on_subscribe);
    mosquitto_publish_v5_callback_set(client, on_publish);
}

/* Accounts for a packet that libmosquitto answered with code, and turns that into an errno. */
static int finish_packet(struct session *session, int code, size_t size)
{
    if (code == MOSQ_ERR_SUCCESS)
        backlog_note_packet(&session->backlog, size);
    session_note_output(session);

    switch (code) {
    case MOSQ_ERR_SUCCESS:
        return 0;
    case MOSQ_ERR_NOMEM:
        return -ENOMEM;
    case MOSQ_ERR_PAYLOAD_SIZE:
    case MOSQ_ERR_OVERSIZE_PACKET:
        return -EMSGSIZE;
    default:
        return session_is_up(session) ? -EINVAL : -ENOTCONN;
    }
}

int session_publish(struct session *session, const char *topic, const char *payload, bool retain)
{
    if (!backlog_admits_message(&session->backlog))
        return -ENOBUFS;
    size_t size = strlen(payload);
    int code = mosquitto_publish(session->client, NULL, topic, (int)size, payload, 0, retain);
    return finish_packet(session, code, strlen(topic) + size);
}

/* The expiry keeps a broker from saving the event for a subscriber that is away. */
static int send_event(struct session *session, int *id, const char *topic, const char *payload)
{
    mosquitto_property *properties = NULL;
    int code = MOSQ_ERR_SUCCESS;

    if (session->attempt.mqtt5)
        code = mosquitto_property_add_int32(&properties, MQTT_PROP_MESSAGE_EXPIRY_INTERVAL,
                                            ACKNOWLEDGE_MS / 1000);
    if (code == MOSQ_ERR_SUCCESS)
        code = mosquitto_publish_v5(session->client, id, topic, (int)strlen(payload), payload, 1,
                                    false, properties);
    mosquitto_property_free_all(&properties);
    return code;
}

int session_publish_event(struct session *session, const char *topic, const char *payload,
                          unsigned tag)
{
    struct backlog *backlog = &session->backlog;
    if (!backlog_admits_event(backlog))
        return -ENOBUFS;

    int id = 0;
    int code = send_event(session, &id, topic, payload);
    if (code == MOSQ_ERR_QOS_NOT_SUPPORTED)
        return session_publish(session, topic, payload, false);
    int result = finish_packet(session, code, strlen(topic) + strlen(payload));
    if (result < 0)
        return result;

    backlog_await(backlog, id, tag, clock_monotonic_ms());
    if (session_is_up(session) && backlog->event_count == 1)
        timer_set_at(session->deadline, backlog->events[0].deadline_ms);
    return 0;
}

int session_subscribe(struct session *session, const char *filter)
{
    int id = 0;
    int code = mosquitto_subscribe(session->client, &id, filter, 0);
    int result = finish_packet(session, code, strlen(filter));
    return result < 0 ? result : id;
}

int session_unsubscribe(struct session *session, const char *filter)
{
    int code = mosquitto_unsubscribe(session->client, NULL, filter);
    return finish_packet(session, code, strlen(filter));
}
