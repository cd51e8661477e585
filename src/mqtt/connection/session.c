#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "session_private.h"
#include "tcp.h"

enum {
    CONNECT_MS = 8000,
    DIAL_MS = 2500, /* for TCP alone, while another address waits; covers a lost SYN */
    CLOSE_MS = 800,
    READ_BATCH_US = 150, /* then the loop's other sources get their turn */
};

static void end(struct session *session)
{
    session->phase = PHASE_ENDED;
    if (session->source)
        sd_event_source_set_enabled(session->source, SD_EVENT_OFF);
    timer_cancel(session->housekeeping);
    timer_set_in(session->deadline, 0);
}

static bool tls_has_failed(const struct session *session)
{
    return session->attempt.tls && tls_failure(session->attempt.tls)->kind != FAILURE_NONE;
}

void session_fail(struct session *session, int mosquitto_code, int errnum)
{
    if (session->phase == PHASE_ENDED)
        return;
    if (session->failure.kind == FAILURE_NONE && tls_has_failed(session))
        session->failure = *tls_failure(session->attempt.tls);
    failure_set_mosquitto(&session->failure, mosquitto_code, errnum);
    end(session);
}

/* During a TLS handshake libmosquitto wants to write while it waits to read, so until the CONNACK
 * room to write is awaited only as the sign that TCP has connected. */
static bool awaits_room(struct session *session)
{
    switch (session->phase) {
    case PHASE_DIALLING:
        return true;
    case PHASE_UP:
        return mosquitto_want_write(session->client) || backlog_is_drained(&session->backlog);
    case PHASE_SETTLING:
        return mosquitto_want_write(session->client) || session->backlog.event_count == 0;
    case PHASE_LEAVING:
        return mosquitto_want_write(session->client);
    default:
        return false;
    }
}

void session_note_output(struct session *session)
{
    if (session->in_library || session->phase == PHASE_ENDED)
        return;
    if (session->phase < PHASE_LINGERING && mosquitto_socket(session->client) < 0) {
        session_fail(session, MOSQ_ERR_CONN_LOST, 0);
        return;
    }
    if (!mosquitto_want_write(session->client))
        backlog_note_flushed(&session->backlog);
    sd_event_source_set_io_events(session->source,
                                  EPOLLIN | EPOLLRDHUP | (awaits_room(session) ? EPOLLOUT : 0));
}

/* Runs loop_read or loop_write. Returns whether it stopped short of an empty or full socket. */
static bool run(struct session *session, int (*step)(struct mosquitto *, int))
{
    if (session->phase >= PHASE_LINGERING)
        return false;
    session->in_library = true;
    errno = 0;
    int code = step(session->client, 1);
    int errnum = errno;
    session->in_library = false;

    if (session->phase < PHASE_LINGERING && (code != MOSQ_ERR_SUCCESS || tls_has_failed(session)))
        session_fail(session, code, errnum);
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
    tcp_acknowledge_now(session->fd);
}

/* What must not happen inside libmosquitto's callbacks. */
static void advance(struct session *session)
{
    const struct connection_listener *listener = session->listener;

    if (session->phase == PHASE_ACCEPTED) {
        session->phase = PHASE_UP;
        timer_cancel(session->deadline);
        session->owner.up(session->owner.userdata);
    }
    if (session->phase == PHASE_UP && backlog_take_drained(&session->backlog) && listener->drained)
        listener->drained(listener->userdata);
    if (session->phase == PHASE_SETTLING && session->backlog.event_count == 0) {
        session->phase = PHASE_LEAVING;
        mosquitto_disconnect(session->client);
    }
    if (session->phase == PHASE_LINGERING)
        shutdown(session->fd, SHUT_WR);
    session_note_output(session);
}

static void finish_dialling(struct session *session)
{
    int errnum = tcp_take_error(session->fd);
    if (errnum != 0) {
        session_fail(session, MOSQ_ERR_ERRNO, errnum);
        return;
    }
    session->phase = PHASE_GREETING;
    timer_set_at(session->deadline, session->started_ms + CONNECT_MS);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    struct session *session = userdata;

    if (session->phase == PHASE_LINGERING) {
        if (tcp_discard_input(fd))
            end(session);
        return 0;
    }
    if (session->phase == PHASE_DIALLING)
        finish_dialling(session);

    /* libmosquitto 2.0.11 drives the TLS handshake from loop_read alone. */
    if (events != EPOLLOUT || session->phase == PHASE_GREETING)
        read_batch(session);
    else
        flush(session);
    advance(session);

    if (events & (EPOLLERR | EPOLLHUP | EPOLLRDHUP) && session->phase < PHASE_LINGERING &&
        !tcp_has_input(fd))
        session_fail(session, MOSQ_ERR_CONN_LOST, 0);
    return 0;
}

static void on_housekeeping(void *userdata)
{
    struct session *session = userdata;
    timer_set_next_second(session->housekeeping);

    /* For a handshake that did not fit into the socket. */
    if (session->phase == PHASE_GREETING)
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
        if (session->failure.kind != FAILURE_NONE || session->backlog.event_count > 0)
            tcp_reset_on_close(session->fd);
        close(session->fd);
        session->fd = -1;
    }
    mosquitto_destroy(session->client);
    session->client = NULL;
}

static void report_end(struct session *session)
{
    const struct connection_listener *listener = session->listener;

    release_socket(session);
    for (size_t i = 0; i < session->backlog.event_count && listener->event_lost; i++)
        listener->event_lost(listener->userdata, session->backlog.events[i].tag);

    struct failure failure = session->failure;
    if (failure.kind == FAILURE_HANG_UP && !session->was_accepted)
        error_set(&failure.cause, 0, "%s; %s", session->failure.cause.text,
                  session->attempt.tls ? tls_hang_up_hint(session->attempt.tls)
                                       : "is that an MQTT port, and does it need TLS?");
    session->owner.ended(session->owner.userdata, &failure);
}

static void on_deadline(void *userdata)
{
    struct session *session = userdata;

    if (session->phase == PHASE_ENDED) {
        report_end(session);
    } else if (session->phase == PHASE_UP) {
        check_acknowledgements(session);
    } else {
        failure_set(&session->failure, FAILURE_SILENCE, "%s",
                    session->phase == PHASE_DIALLING ? "no answer from that host"
                                                     : "the port is open, but no answer came");
        end(session);
    }
}

static void dial(struct session *session, sd_event *event)
{
    session->client = client_connect(&session->attempt, session, &session->failure);
    if (!session->client) {
        end(session);
        return;
    }
    traffic_set_callbacks(session->client);

    int result = session->fd = tcp_adopt(mosquitto_socket(session->client));
    if (result >= 0)
        result = sd_event_add_io(event, &session->source, session->fd, EPOLLIN | EPOLLOUT,
                                 on_socket, session);
    if (result < 0) {
        session_fail(session, MOSQ_ERR_ERRNO, -result);
        return;
    }
    timer_set_in(session->deadline, session->attempt.last_address ? CONNECT_MS : DIAL_MS);
    timer_set_next_second(session->housekeeping);
}

int session_new(struct session **out, sd_event *event, const struct attempt *attempt,
                const struct session_owner *owner, const struct connection_listener *listener)
{
    struct session *session = calloc(1, sizeof(*session));
    if (!session)
        return -ENOMEM;
    session->attempt = *attempt;
    session->owner = *owner;
    session->listener = listener;
    session->started_ms = clock_monotonic_ms();
    session->fd = -1;

    int result = timer_new(&session->deadline, event, on_deadline, session);
    if (result >= 0)
        result = timer_new(&session->housekeeping, event, on_housekeeping, session);
    if (result < 0) {
        session_free(session);
        return result;
    }
    dial(session, event);
    *out = session;
    return 0;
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
        session->phase = PHASE_SETTLING;
        timer_set_in(session->deadline, CLOSE_MS);
        session_note_output(session);
    }
}
