#include "session.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "backlog.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/timer.h"
#include "mqtt/topic.h"

enum {
    CONNECT_MS = 8000,
    TCP_CONNECT_MS = 2500, /* if there is another address to try; allows for one lost SYN */
    FALL_BACK_MS = 2500,   /* for the answer to MQTT 5, if 3.1.1 is still to be tried */
    CLOSE_MS = 800,
    READ_BATCH_US = 150,          /* then the loop's other sources get their turn */
    UNSENT_BYTES_MAX = 64 * 1024, /* or megabytes could wait in the kernel ahead of a key event */
};

/* In order; any phase may go straight to the last. */
enum session_phase {
    PHASE_TCP_CONNECT,
    PHASE_HANDSHAKE, /* TLS, then CONNECT */
    PHASE_ACCEPTED,  /* CONNACK has come, and the connection does not know yet */
    PHASE_UP,
    PHASE_AWAITING_ACKS,  /* closing: until the events are acknowledged */
    PHASE_DISCONNECTING,  /* until DISCONNECT is written */
    PHASE_AWAITING_CLOSE, /* until the broker closes: if we did first, packets could be lost */
    PHASE_ENDED,          /* until the deadline timer tells the connection */
};

struct session {
    struct attempt attempt;

    enum session_phase phase;
    bool was_accepted;
    bool in_library; /* its callbacks are running, so what is published is only queued */
    int64_t started_ms;
    struct failure failure;

    struct mosquitto *client;
    int fd;
    sd_event_source *source;
    struct timer *deadline; /* of the phase; while up, of the oldest event */
    struct timer *housekeeping;
    struct backlog backlog;
};

static void end(struct session *session)
{
    session->phase = PHASE_ENDED;
    if (session->source)
        sd_event_source_set_enabled(session->source, SD_EVENT_OFF);
    timer_cancel(session->housekeeping);
    timer_set_in(session->deadline, 0);
}

/* Ends the session, for the reason that libmosquitto gives unless a better one is known. */
static void fail(struct session *session, int mosquitto_code, int errnum)
{
    if (session->phase == PHASE_ENDED)
        return;
    failure_set_mosquitto(&session->failure, mosquitto_code, errnum);
    end(session);
}

/* During a TLS handshake libmosquitto claims that it wants to write while it waits to read, and
 * the loop would spin. So before the CONNACK, EPOLLOUT serves only to see TCP connect. */
static bool wants_to_write(struct session *session)
{
    switch (session->phase) {
    case PHASE_TCP_CONNECT:
        return true;
    case PHASE_UP:
        return mosquitto_want_write(session->client) || backlog_is_drained(&session->backlog);
    case PHASE_AWAITING_ACKS:
        return mosquitto_want_write(session->client) || session->backlog.event_count == 0;
    case PHASE_DISCONNECTING:
        return mosquitto_want_write(session->client);
    default:
        return false;
    }
}

/* After a libmosquitto call that may have written: detects a lost link, and awaits the socket. */
static void note_output(struct session *session)
{
    if (session->in_library || session->phase == PHASE_ENDED)
        return;
    if (session->phase < PHASE_AWAITING_CLOSE && mosquitto_socket(session->client) < 0) {
        fail(session, MOSQ_ERR_CONN_LOST, 0);
        return;
    }
    if (!mosquitto_want_write(session->client))
        backlog_note_flushed(&session->backlog);
    sd_event_source_set_io_events(session->source,
                                  EPOLLIN | EPOLLRDHUP | (wants_to_write(session) ? EPOLLOUT : 0));
}

static void on_connect(struct mosquitto *client, void *userdata, int code)
{
    (void)client;
    struct session *session = userdata;

    if (code != 0) {
        failure_set_connack(&session->failure, code, session->attempt.broker);
        fail(session, MOSQ_ERR_CONN_REFUSED, 0);
    } else if (session->phase == PHASE_HANDSHAKE) {
        session->phase = PHASE_ACCEPTED;
        session->was_accepted = true;
    }
}

static void on_disconnect(struct mosquitto *client, void *userdata, int code)
{
    (void)client;
    struct session *session = userdata;

    if (session->phase == PHASE_DISCONNECTING && code == MOSQ_ERR_SUCCESS)
        session->phase = PHASE_AWAITING_CLOSE;
    else
        fail(session, code, errno);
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
    const struct connection_listener *listener = session->attempt.listener;
    const struct message message = {
        .topic = received->topic,
        .payload = received->payload ? received->payload : "",
        .size = (size_t)received->payloadlen,
        .retain = received->retain,
    };

    if (session->phase == PHASE_UP)
        listener->message(listener->userdata, &message);
    clear_errno();
}

static void on_subscribe(struct mosquitto *client, void *userdata, int id, int count,
                         const int *codes)
{
    (void)client;
    struct session *session = userdata;
    const struct connection_listener *listener = session->attempt.listener;

    if (session->phase == PHASE_UP)
        listener->answered(listener->userdata, id, count > 0 && codes[0] < MQTT_RC_UNSPECIFIED);
    clear_errno();
}

static void on_unsubscribe(struct mosquitto *client, void *userdata, int id)
{
    on_subscribe(client, userdata, id, 1, &(int){MQTT_RC_SUCCESS});
}

static void on_publish(struct mosquitto *client, void *userdata, int id, int code,
                       const mosquitto_property *properties)
{
    (void)client;
    (void)properties;
    struct session *session = userdata;
    const struct connection_listener *listener = session->attempt.listener;
    unsigned tag;

    if (!backlog_settle(&session->backlog, id, &tag))
        return;
    if (session->phase == PHASE_UP && session->backlog.event_count == 0)
        timer_cancel(session->deadline);
    if (code >= MQTT_RC_UNSPECIFIED)
        listener->event_lost(listener->userdata, tag);
    clear_errno();
}

/* Runs loop_read or loop_write. Returns whether it is worth running again at once. */
static bool run(struct session *session, int (*step)(struct mosquitto *, int))
{
    if (session->phase >= PHASE_AWAITING_CLOSE)
        return false;
    session->in_library = true;
    errno = 0;
    int code = step(session->client, 1);
    int errnum = errno;
    session->in_library = false;

    if (session->phase < PHASE_AWAITING_CLOSE &&
        (code != MOSQ_ERR_SUCCESS || session->failure.kind != FAILURE_NONE))
        fail(session, code, errnum);
    return errnum != EAGAIN;
}

static void flush(struct session *session)
{
    if (mosquitto_want_write(session->client))
        run(session, mosquitto_loop_write);
    if (!mosquitto_want_write(session->client))
        backlog_note_flushed(&session->backlog);
}

static void read_batch(struct session *session)
{
    int64_t until_ns = clock_monotonic_ns() + READ_BATCH_US * NS_PER_US;
    bool more;
    do {
        more = run(session, mosquitto_loop_read);
        flush(session);
    } while (more && session->phase == PHASE_UP && clock_monotonic_ns() < until_ns);
    /* A broker that uses Nagle's algorithm sends nothing more until it has our ACK. */
    setsockopt(session->fd, IPPROTO_TCP, TCP_QUICKACK, &(int){1}, sizeof(int));
}

/* Moves to the next phase. This must not happen inside libmosquitto's callbacks. */
static void advance(struct session *session)
{
    const struct connection_listener *listener = session->attempt.listener;

    if (session->phase == PHASE_ACCEPTED) {
        session->phase = PHASE_UP;
        timer_cancel(session->deadline);
        session->attempt.up(session->attempt.owner);
    }
    if (session->phase == PHASE_UP && backlog_take_drained(&session->backlog) && listener->drained)
        listener->drained(listener->userdata);
    if (session->phase == PHASE_AWAITING_ACKS && session->backlog.event_count == 0) {
        session->phase = PHASE_DISCONNECTING;
        mosquitto_disconnect(session->client);
    }
    if (session->phase == PHASE_AWAITING_CLOSE)
        shutdown(session->fd, SHUT_WR);
    note_output(session);
}

static void finish_tcp_connect(struct session *session)
{
    int errnum = 0;
    getsockopt(session->fd, SOL_SOCKET, SO_ERROR, &errnum, &(socklen_t){sizeof(errnum)});
    if (errnum != 0) {
        fail(session, MOSQ_ERR_ERRNO, errnum);
        return;
    }
    session->phase = PHASE_HANDSHAKE;
    if (session->attempt.may_fall_back)
        timer_set_in(session->deadline, FALL_BACK_MS);
    else
        timer_set_at(session->deadline, session->started_ms + CONNECT_MS);
}

/* Throws some input away. Returns whether the broker has closed. */
static bool discard_input(int fd)
{
    char bytes[16384];
    ssize_t size = recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT);
    return size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    struct session *session = userdata;

    if (session->phase == PHASE_AWAITING_CLOSE) {
        if (discard_input(fd))
            end(session);
        return 0;
    }
    if (session->phase == PHASE_TCP_CONNECT)
        finish_tcp_connect(session);

    /* libmosquitto 2.0.11 drives the TLS handshake from loop_read alone. */
    if (events != EPOLLOUT || session->phase == PHASE_HANDSHAKE)
        read_batch(session);
    else
        flush(session);
    advance(session);

    int unread_bytes = 0;
    if (events & (EPOLLERR | EPOLLHUP | EPOLLRDHUP) && session->phase < PHASE_AWAITING_CLOSE &&
        (ioctl(fd, FIONREAD, &unread_bytes) < 0 || unread_bytes == 0))
        fail(session, MOSQ_ERR_CONN_LOST, 0);
    return 0;
}

static void on_housekeeping(void *userdata)
{
    struct session *session = userdata;
    timer_set_next_second(session->housekeeping);

    /* For a handshake that did not fit into the socket. */
    if (session->phase == PHASE_HANDSHAKE)
        read_batch(session);
    if (session->phase == PHASE_UP)
        mosquitto_loop_misc(session->client);
    advance(session);
}

static void check_acknowledgements(struct session *session)
{
    /* It may be this process that was held up, with the answer waiting in the socket. */
    read_batch(session);
    advance(session);
    if (session->phase != PHASE_UP || session->backlog.event_count == 0)
        return;

    int64_t deadline_ms = session->backlog.events[0].deadline_ms;
    if (clock_monotonic_ms() < deadline_ms) {
        timer_set_at(session->deadline, deadline_ms);
        return;
    }
    failure_set(&session->failure, FAILURE_SILENCE, "an event was not acknowledged within %d s",
                ACKNOWLEDGE_MS / 1000);
    end(session);
}

/* Leaves nothing in the library or the kernel that could still reach the broker. */
static void release_socket(struct session *session)
{
    session->source = sd_event_source_disable_unref(session->source);
    if (session->fd >= 0) {
        /* A reset drops what the kernel has not yet delivered. */
        const struct linger reset = {.l_onoff = 1, .l_linger = 0};
        if (session->failure.kind != FAILURE_NONE || session->backlog.event_count > 0)
            setsockopt(session->fd, SOL_SOCKET, SO_LINGER, &reset, sizeof(reset));
        close(session->fd);
        session->fd = -1;
    }
    mosquitto_destroy(session->client);
    session->client = NULL;
}

/* Why a broker may have hung up without a CONNACK. */
static const char *hang_up_hint(const struct attempt *attempt)
{
    if (attempt->options->has_will && strpbrk(topic_make(attempt->broker, "status").text, ". "))
        return "NATS does that if node or prefix has a dot or a blank; otherwise check port and "
               "tls";
    if (attempt->broker->protocol == PROTOCOL_5)
        return "it may not know MQTT 5, so try protocol = auto; otherwise check port and tls";
    return attempt->tls ? tls_hang_up_hint(attempt->tls)
                        : "is that an MQTT port, and does it need TLS?";
}

static void report_end(struct session *session)
{
    const struct connection_listener *listener = session->attempt.listener;

    release_socket(session);
    for (size_t i = 0; i < session->backlog.event_count; i++)
        listener->event_lost(listener->userdata, session->backlog.events[i].tag);

    struct failure failure = session->failure;
    if (failure.kind == FAILURE_HANG_UP && !session->was_accepted)
        error_set(&failure.cause, 0, "%s; %s", session->failure.cause.text,
                  hang_up_hint(&session->attempt));
    session->attempt.ended(session->attempt.owner, &failure);
}

static void on_deadline(void *userdata)
{
    struct session *session = userdata;

    if (session->phase == PHASE_ENDED) {
        report_end(session);
    } else if (session->phase == PHASE_UP) {
        check_acknowledgements(session);
    } else if (session->phase == PHASE_TCP_CONNECT) {
        failure_set(&session->failure, FAILURE_SILENCE, "no answer from that host");
        end(session);
    } else {
        failure_set(&session->failure, FAILURE_NO_CONNACK, "the port is open, but no answer came%s",
                    session->attempt.broker->protocol == PROTOCOL_5 ? "; try protocol = auto" : "");
        end(session);
    }
}

static void start_tcp_connect(struct session *session, sd_event *event)
{
    session->client = client_connect(&session->attempt, session, &session->failure);
    if (session->failure.kind != FAILURE_NONE) {
        end(session);
        return;
    }
    mosquitto_connect_callback_set(session->client, on_connect);
    mosquitto_disconnect_callback_set(session->client, on_disconnect);
    mosquitto_message_callback_set(session->client, on_message);
    mosquitto_subscribe_callback_set(session->client, on_subscribe);
    mosquitto_unsubscribe_callback_set(session->client, on_unsubscribe);
    mosquitto_publish_v5_callback_set(session->client, on_publish);

    int library_fd = mosquitto_socket(session->client);
    fcntl(library_fd, F_SETFD, FD_CLOEXEC);
    setsockopt(library_fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){UNSENT_BYTES_MAX}, sizeof(int));
    /* The library closes its descriptor without warning. Our duplicate stays valid in epoll, and
     * decides how the connection ends. */
    session->fd = fcntl(library_fd, F_DUPFD_CLOEXEC, 0);
    int result = session->fd < 0 ? -errno : 0;
    if (result >= 0)
        result = sd_event_add_io(event, &session->source, session->fd, EPOLLIN | EPOLLOUT,
                                 on_socket, session);
    if (result < 0) {
        fail(session, MOSQ_ERR_ERRNO, -result);
        return;
    }
    timer_set_in(session->deadline, session->attempt.last_address ? CONNECT_MS : TCP_CONNECT_MS);
    timer_set_next_second(session->housekeeping);
}

struct session *session_new(sd_event *event, const struct attempt *attempt)
{
    struct session *session = xcalloc(1, sizeof(*session));
    session->attempt = *attempt;
    session->started_ms = clock_monotonic_ms();
    session->fd = -1;
    session->deadline = timer_new(event, on_deadline, session);
    session->housekeeping = timer_new(event, on_housekeeping, session);
    start_tcp_connect(session, event);
    return session;
}

void session_free(struct session *session)
{
    if (!session)
        return;
    release_socket(session);
    timer_free(session->deadline);
    timer_free(session->housekeeping);
    free(session);
}

bool session_is_up(const struct session *session)
{
    return session && session->phase == PHASE_UP;
}

void session_close(struct session *session)
{
    if (session->phase < PHASE_UP) {
        end(session);
    } else if (session->phase == PHASE_UP) {
        session->phase = PHASE_AWAITING_ACKS;
        timer_set_in(session->deadline, CLOSE_MS);
        note_output(session);
    }
}

/* Accounts for a packet that libmosquitto answered with code, and turns that into an errno. */
static int finish_packet(struct session *session, int code, size_t size)
{
    if (code == MOSQ_ERR_SUCCESS)
        backlog_note_packet(&session->backlog, size);
    note_output(session);

    switch (code) {
    case MOSQ_ERR_SUCCESS:
        return 0;
    case MOSQ_ERR_PAYLOAD_SIZE:
    case MOSQ_ERR_OVERSIZE_PACKET:
        return -EMSGSIZE;
    default:
        return session->phase == PHASE_UP ? -EINVAL : -ENOTCONN;
    }
}

int session_publish(struct session *session, const char *topic, const char *payload, bool retain)
{
    if (!session_is_up(session))
        return -ENOTCONN;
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
    if (!session_is_up(session))
        return -ENOTCONN;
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
    if (session->phase == PHASE_UP && backlog->event_count == 1)
        timer_set_at(session->deadline, backlog->events[0].deadline_ms);
    return 0;
}

int session_subscribe(struct session *session, const char *filter, bool marks_retained)
{
    if (!session_is_up(session))
        return -ENOTCONN;
    int id = 0;
    int options = marks_retained && session->attempt.mqtt5 ? MQTT_SUB_OPT_RETAIN_AS_PUBLISHED : 0;
    int code = mosquitto_subscribe_v5(session->client, &id, filter, 0, options, NULL);
    int result = finish_packet(session, code, strlen(filter));
    return result < 0 ? result : id;
}

int session_unsubscribe(struct session *session, const char *filter)
{
    if (!session_is_up(session))
        return -ENOTCONN;
    int id = 0;
    int code = mosquitto_unsubscribe(session->client, &id, filter);
    int result = finish_packet(session, code, strlen(filter));
    return result < 0 ? result : id;
}
