#include "socket_link.h"

#include <sys/epoll.h>
#include <sys/socket.h>

#include "base/memory.h"
#include "base/timer.h"
#include "base/utf8.h"
#include "fields.h"
#include "local/address.h"
#include "local/protocol.h"
#include "output.h"

enum { RETRY_MS = 200, LINE_BYTES_MAX = 1024 * 1024, GREETING = 0 };

struct socket_link {
    sd_event *event;
    const char *path;
    const char *prefix;
    struct connection_listener listener;
    sd_event_source *source; /* NULL while down */
    struct timer *retry;
    struct line_reader reader;
    bool is_up; /* the daemon has answered the greeting */
    int last_ping;
    char node[TOPIC_BASE_BYTES_MAX + 1];
    bool has_broker;
    struct error refusal;
};

/* Frees the line. The kernel takes a line of this size whole or not at all. If the daemon has gone,
 * reading finds that out, after the last lines that it sent. */
static int send_line(const struct socket_link *link, char *line)
{
    int result = 0;
    if (!link->source)
        result = -ENOTCONN;
    else if (send(sd_event_source_get_io_fd(link->source), line, strlen(line), MSG_NOSIGNAL) < 0)
        result = errno == EAGAIN ? -ETIMEDOUT : 0;
    free(line);
    return result;
}

static void send_ping(const struct socket_link *link, int id)
{
    send_line(link, line_from_json(json_with("ping", cJSON_CreateNumber(id))));
}

static void take_pong(struct socket_link *link, const cJSON *json)
{
    int id = json_count(json, "pong", INT_MAX);
    if (id != GREETING) {
        link->listener.answered(link->listener.userdata, id, true);
        return;
    }
    /* If a restart has renamed the node, the verb goes on with the name that it knows. */
    if (!*link->node)
        utf8_copy(link->node, sizeof(link->node), json_text(json, "node"));
    link->has_broker = json_is_true(json, "mqtt");
    link->is_up = true;
    link->listener.up(link->listener.userdata);
}

static void take_line(struct socket_link *link, const char *line)
{
    AUTO_DELETE cJSON *json = json_parse_object(line);
    AUTO_FREE char *payload = json ? line_payload(line) : NULL;
    if (payload) {
        AUTO_FREE char *topic =
            xasprintf("%s/%s/%s", link->prefix, link->node, json_text(json, "topic"));
        const struct message message = {topic, payload, strlen(payload), false};
        link->listener.message(link->listener.userdata, &message);
    } else if (json_field(json, "pong")) {
        take_pong(link, json);
    } else if (json_field(json, "missed")) {
        output_stderr("missed %d events, which were not read in time",
                      json_count(json, "missed", INT_MAX));
    } else if (!link->is_up) {
        error_set(&link->refusal, 0, "the daemon refused: %s", json_text(json, "error"));
    }
}

static void lose_daemon(struct socket_link *link)
{
    struct error cause = link->refusal;
    if (!*cause.text && *link->node)
        error_set(&cause, 0, "the daemon on node %s is offline: it has stopped", link->node);
    else if (!*cause.text)
        error_set(&cause, 0, "the daemon closed %s with no answer", link->path);
    link->source = sd_event_source_disable_unref(link->source);
    link->is_up = false;
    link->refusal.text[0] = '\0';
    line_reader_clear(&link->reader);
    timer_set_in(link->retry, RETRY_MS);
    link->listener.down(link->listener.userdata, cause.text);
}

static int on_input(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    (void)events;
    struct socket_link *link = userdata;
    char bytes[4096];
    ssize_t size = read(fd, bytes, sizeof(bytes));
    if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
        lose_daemon(link);
    struct span input = {bytes, size > 0 ? (size_t)size : 0};
    while (input.size > 0 && line_reader_take(&link->reader, &input))
        take_line(link, link->reader.line);
    return 0;
}

static int open_socket(struct socket_link *link)
{
    int fd = local_connect(link->path);
    if (fd < 0)
        return fd;
    int result = sd_event_add_io(link->event, &link->source, fd, EPOLLIN, on_input, link);
    if (result < 0) {
        close(fd);
        return result;
    }
    sd_event_source_set_io_fd_own(link->source, true);
    send_ping(link, GREETING);
    return 0;
}

static void on_retry(void *userdata)
{
    struct socket_link *link = userdata;
    if (open_socket(link) < 0)
        timer_set_in(link->retry, RETRY_MS);
}

static int explain(const char *path, int errnum, struct error *error)
{
    if (errnum == EACCES)
        return error_set(error, EACCES,
                         "this user may not open %s: join the group " SOCKET_GROUP
                         " with \"sudo adduser $USER " SOCKET_GROUP "\", and log in again",
                         path);
    if (errnum == ENOENT || errnum == ECONNREFUSED)
        return error_set(error, ENOTCONN, "no daemon listens on %s: is ledkeyd running?", path);
    return error_set(error, ENOTCONN, "cannot open %s: %s", path, strerror(errnum));
}

int socket_link_new(struct socket_link **out, sd_event *event, const char *path, const char *prefix,
                    const struct connection_listener *listener, struct error *error)
{
    struct socket_link *link = xmalloc(sizeof(*link));
    *link = (struct socket_link){
        .event = event,
        .path = path,
        .prefix = prefix,
        .listener = *listener,
        .reader.size_max = LINE_BYTES_MAX,
    };
    link->retry = timer_new(event, on_retry, link);
    int result = open_socket(link);
    if (result < 0) {
        socket_link_free(link);
        return explain(path, -result, error);
    }
    *out = link;
    return 0;
}

void socket_link_free(struct socket_link *link)
{
    if (!link)
        return;
    sd_event_source_disable_unref(link->source);
    timer_free(link->retry);
    line_reader_clear(&link->reader);
    free(link);
}

const char *socket_link_node(const struct socket_link *link)
{
    return link->node;
}

bool socket_link_has_broker(const struct socket_link *link)
{
    return link->has_broker;
}

/* What follows PREFIX/NODE/ or PREFIX/+/, or NULL. */
static const char *under_node(const struct socket_link *link, const char *topic)
{
    const char *rest = text_after_levels(topic, link->prefix);
    return text_after_levels(rest, rest && *rest == '+' ? "+" : link->node);
}

void socket_link_subscribe(struct socket_link *link, const char *filter)
{
    const char *rest = under_node(link, filter);
    if (rest)
        send_line(link, line_from_json(json_with("subscribe", cJSON_CreateString(rest))));
}

int socket_link_ping(struct socket_link *link)
{
    send_ping(link, ++link->last_ping);
    return link->last_ping;
}

int socket_link_publish(struct socket_link *link, const char *topic, const char *payload)
{
    const char *rest = under_node(link, topic);
    return link->is_up && rest ? send_line(link, line_from_message(rest, payload)) : -ENOTCONN;
}
