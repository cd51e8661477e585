/*
 * A client that does not read costs a bounded amount of memory. Once the kernel's buffer is full,
 * reports wait as marks, answers wait in a queue of limited size, and events are dropped. The
 * client is told how many lines it has missed, at the place where they are missing or soon after
 * it.
 */
#include "local/server.h"

#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "api/json.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/topic_filter.h"
#include "local/address.h"
#include "local/protocol.h"
#include "node/outbox.h"

enum {
    CLIENTS_MAX = 32,
    FILTERS_MAX = 128,
    QUEUE_BYTES_MAX = 64 * 1024, /* below it, a line of any size is taken */
    READ_BYTES = 512,            /* in one turn of the loop, so that a flood delays nothing else */
    NO_PING = -1,
};

struct server {
    sd_event *event;
    struct node *node;
    const struct config *config;
    bool is_stopping;
    sd_event_source *listener; /* NULL while there is no socket */
    struct stat file;          /* the socket's, which is at config->socket */
    struct client *clients[CLIENTS_MAX];
};

struct client {
    const struct server *server;
    struct client **slot; /* its place in the server's list */
    int fd;
    sd_event_source *source;
    struct outbox *outbox;
    struct line_reader reader;
    bool has_input; /* false once it has shut down its sending side */
    char *filters[FILTERS_MAX];
    size_t filter_count;
    char *queue; /* what the kernel had no room for */
    size_t queued;
    uint64_t missed;
    int ping; /* the last that is not answered yet */
};

static void update_interest(const struct client *client)
{
    sd_event_source_set_io_events(client->source, (client->has_input ? (uint32_t)EPOLLIN : 0) |
                                                      (client->queued ? (uint32_t)EPOLLOUT : 0));
}

/* Returns how many bytes are done with. If the client has gone, that is all of them. */
static size_t write_some(const struct client *client, const char *bytes, size_t size)
{
    ssize_t written = send(client->fd, bytes, size, MSG_NOSIGNAL);
    return written >= 0 ? (size_t)written : errno == EAGAIN || errno == EINTR ? 0 : size;
}

static void write_queue(struct client *client)
{
    size_t written = write_some(client, client->queue, client->queued);
    client->queued -= written;
    memmove(client->queue, client->queue + written, client->queued);
    update_interest(client);
}

/* Frees the line. Returns false if the queue is full. */
static bool try_line(struct client *client, char *line)
{
    size_t size = strlen(line);
    size_t written = client->queued == 0 ? write_some(client, line, size) : 0;
    bool fits = client->queued < QUEUE_BYTES_MAX;
    if (fits && written < size) {
        client->queue = xreallocarray(client->queue, client->queued + size - written, 1);
        memcpy(client->queue + client->queued, line + written, size - written);
        client->queued += size - written;
        update_interest(client);
    }
    free(line);
    return fits;
}

static void send_error(struct client *client, const char *cause, uint64_t missed)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "error", cause);
    if (missed > 0)
        json_add_whole(json, "missed", missed);
    client->missed += !try_line(client, line_from_json(json));
}

static void send_pong(struct client *client)
{
    const struct broker_config *broker = &client->server->config->broker;
    cJSON *json = cJSON_CreateObject();
    json_add_whole(json, "pong", (uint64_t)client->ping);
    cJSON_AddStringToObject(json, "node", broker->node);
    cJSON_AddBoolToObject(json, "mqtt", !broker->disabled);
    if (try_line(client, line_from_json(json)))
        client->ping = NO_PING;
}

static bool is_ready(void *userdata)
{
    return ((struct client *)userdata)->queued == 0;
}

static bool wants(void *userdata, const char *topic)
{
    const struct client *client = userdata;
    for (size_t i = 0; i < client->filter_count; i++)
        if (filters_overlap(client->filters[i], topic))
            return true;
    return false;
}

static int send_message(void *userdata, const char *topic, const char *payload, bool is_retained)
{
    struct client *client = userdata;
    /* A report can wait as a mark. The clearing of one cannot. */
    if (is_retained && *payload && !is_ready(client))
        return -ENOBUFS;
    client->missed += !try_line(client, line_from_message(topic, payload));
    /* Just after a start, a pong may be waiting for the node's "online". */
    if (client->ping != NO_PING && strcmp(topic, "status") == 0)
        send_pong(client);
    return 0;
}

static void send_event(void *userdata, const char *topic, const char *payload)
{
    struct client *client = userdata;
    if (is_ready(client))
        send_message(client, topic, payload, false);
    else
        client->missed++;
}

/* Sends what has waited for room. A pong comes after all that the lines before its ping brought. */
static void catch_up(struct client *client)
{
    if (client->missed > 0 && is_ready(client)) {
        uint64_t missed = client->missed;
        client->missed = 0;
        send_error(client, "events or answers were missed, because they were not read in time",
                   missed);
    }
    if (outbox_flush(client->outbox) && client->ping != NO_PING)
        send_pong(client);
}

static int subscribe(struct client *client, const char *filter, struct error *error)
{
    size_t i = 0;
    while (i < client->filter_count && strcmp(client->filters[i], filter) != 0)
        i++;
    if (i == FILTERS_MAX)
        return error_set(error, ENOSPC, "a client may have at most %d subscriptions", FILTERS_MAX);
    if (i == client->filter_count)
        client->filters[client->filter_count++] = xstrdup(filter);
    outbox_mark_retained(client->outbox, filter);
    return 0;
}

static int serve(struct client *client, const struct request *request, struct error *error)
{
    if (request->type == REQUEST_SUBSCRIBE)
        return subscribe(client, request->topic, error);
    if (request->type == REQUEST_PING)
        client->ping = request->ping;
    if (request->type == REQUEST_MESSAGE &&
        node_handle_command(client->server->node, request->topic, request->payload,
                            strlen(request->payload)) == -ENOENT)
        return error_set(error, ENOENT,
                         "nothing can be sent to \"%s\"; use a set or get topic without "
                         "PREFIX/NODE/, such as desk/display/set",
                         request->topic);
    return 0;
}

static void take_lines(struct client *client, struct span input)
{
    while (!client->server->is_stopping && input.size > 0 &&
           line_reader_take(&client->reader, &input)) {
        struct request request;
        struct error error;
        if (request_parse(&request, &client->reader, &error) < 0 ||
            serve(client, &request, &error) < 0)
            send_error(client, error.text, 0);
        free(request.payload);
        catch_up(client);
    }
}

static void read_some(struct client *client)
{
    char bytes[READ_BYTES];
    ssize_t size = read(client->fd, bytes, sizeof(bytes));
    if (size > 0) {
        take_lines(client, (struct span){bytes, (size_t)size});
    } else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
        take_lines(client, (struct span){"\n", 1}); /* the last line may lack one */
        client->has_input = false;
        update_interest(client);
    }
}

static void client_free(struct client *client)
{
    *client->slot = NULL;
    sd_event_source_disable_unref(client->source);
    close(client->fd);
    outbox_free(client->outbox);
    line_reader_clear(&client->reader);
    for (size_t i = 0; i < client->filter_count; i++)
        free(client->filters[i]);
    free(client->queue);
    free(client);
}

static int on_io(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    (void)fd;
    struct client *client = userdata;
    if (client->queued > 0) {
        write_queue(client);
        catch_up(client);
    }
    if (client->has_input)
        read_some(client);

    /* One that has only stopped sending, as socat does, still gets what it has subscribed to. */
    bool expects_more = client->filter_count > 0 || client->queued > 0;
    if (!client->has_input && (!expects_more || (events & (EPOLLHUP | EPOLLERR))))
        client_free(client);
    return 0;
}

/* Takes fd, also after a failure. */
static int client_new(const struct server *server, struct client **slot, int fd)
{
    struct client *client = *slot = xmalloc(sizeof(*client));
    *client = (struct client){
        .server = server,
        .slot = slot,
        .fd = fd,
        .reader.size_max = REQUEST_BYTES_MAX,
        .has_input = true,
        .ping = NO_PING,
    };
    const struct carrier carrier = {is_ready, wants, send_message, send_event, NULL, client};
    client->outbox = outbox_new(server->node, &carrier);
    outbox_set_takes_commands(client->outbox, true);
    int result = sd_event_add_io(server->event, &client->source, fd, EPOLLIN, on_io, client);
    if (result < 0)
        client_free(client);
    return result;
}

struct server *server_new(sd_event *event, struct node *node)
{
    struct server *server = xcalloc(1, sizeof(*server));
    server->event = event;
    server->node = node;
    return server;
}

static int on_connect(sd_event_source *source, int listener, uint32_t events, void *userdata)
{
    (void)source;
    (void)events;
    struct server *server = userdata;
    int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    int result = fd < 0 ? -errno : 0;
    size_t slot = 0;
    while (slot < CLIENTS_MAX && server->clients[slot])
        slot++;
    if (fd >= 0 && slot == CLIENTS_MAX) {
        log_warning("refused a client of the socket: there may be at most %d", CLIENTS_MAX);
        dprintf(fd, "{\"error\":\"too many clients: the limit is %d\"}\n", CLIENTS_MAX);
        close(fd);
    } else if (fd >= 0) {
        result = client_new(server, &server->clients[slot], fd);
    }
    if (result < 0 && result != -EAGAIN)
        log_warning("cannot take a client of the socket: %s", strerror(-result));
    return 0;
}

/* Someone may have deleted the file, and another daemon may have made its own since. */
static bool owns_file(const struct server *server)
{
    struct stat file;
    return server->listener && lstat(server->config->socket, &file) == 0 &&
           file.st_dev == server->file.st_dev && file.st_ino == server->file.st_ino;
}

static void close_socket(struct server *server)
{
    if (owns_file(server))
        unlink(server->config->socket);
    server->listener = sd_event_source_disable_unref(server->listener);
}

static int open_socket(struct server *server, const char *path, struct error *error)
{
    int fd = local_listen(path, error);
    if (fd < 0)
        return fd;
    int result = sd_event_add_io(server->event, &server->listener, fd, EPOLLIN, on_connect, server);
    if (result < 0) {
        close(fd);
        return error_set(error, -result, "%s", strerror(-result));
    }
    sd_event_source_set_io_fd_own(server->listener, true);
    lstat(path, &server->file);
    return 0;
}

static void announce(struct outbox *outbox, const struct config *old, const struct config *config)
{
    for (size_t i = 0; i < old->display_count; i++) {
        int display = node_find_display(config, old->displays[i].name);
        if (display < 0)
            outbox_withdraw(outbox, old->displays[i].name, WITHDRAW_ALL);
        else if (config_panel_of(old, i) && !config_panel_of(config, (size_t)display))
            outbox_withdraw(outbox, old->displays[i].name, WITHDRAW_PANEL);
    }
    outbox_mark_retained(outbox, "#");
}

void server_configure(struct server *server, const struct config *config)
{
    const struct config *old = server->config;
    if (!owns_file(server) || strcmp(old->socket, config->socket) != 0)
        close_socket(server);
    server->config = config_ref(config);
    for (size_t i = 0; i < CLIENTS_MAX; i++)
        if (server->clients[i])
            announce(server->clients[i]->outbox, old, config);
    config_free(old);

    if (server->listener || !*config->socket)
        return;
    struct error error;
    if (open_socket(server, config->socket, &error) < 0)
        log_error("cannot make the socket %s: %s", config->socket, error.text);
    else
        log_info("listening on %s", config->socket);
}

void server_stop_listening(struct server *server)
{
    server->is_stopping = true;
    close_socket(server);
}

void server_free(struct server *server)
{
    close_socket(server);
    for (size_t i = 0; i < CLIENTS_MAX; i++) {
        if (!server->clients[i])
            continue;
        if (server->is_stopping)
            outbox_say_goodbye(server->clients[i]->outbox);
        client_free(server->clients[i]);
    }
    config_free(server->config);
    free(server);
}
