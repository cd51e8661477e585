#include "local/server.h"

#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "base/log.h"
#include "base/memory.h"
#include "client.h"
#include "local/address.h"

enum { CLIENTS_MAX = 32 };

struct server {
    struct client_context context;
    sd_event_source *listener; /* NULL while there is no socket */
    struct stat file;          /* the socket's, which is at context.config->socket */
    struct client *clients[CLIENTS_MAX];
};

struct server *server_new(sd_event *event, struct node *node)
{
    struct server *server = xcalloc(1, sizeof(*server));
    server->context = (struct client_context){.event = event, .node = node};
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
        result = client_new(&server->clients[slot], fd, &server->context);
    }
    if (result < 0 && result != -EAGAIN)
        log_warning("cannot take a client of the socket: %s", strerror(-result));
    return 0;
}

/* Someone may have deleted the file, and another daemon may have made its own since. */
static bool owns_file(const struct server *server)
{
    struct stat file;
    return server->listener && lstat(server->context.config->socket, &file) == 0 &&
           file.st_dev == server->file.st_dev && file.st_ino == server->file.st_ino;
}

static void close_socket(struct server *server)
{
    if (owns_file(server))
        unlink(server->context.config->socket);
    server->listener = sd_event_source_disable_unref(server->listener);
}

static int open_socket(struct server *server, const char *path, struct error *error)
{
    int fd = local_listen(path, error);
    if (fd < 0)
        return fd;
    int result =
        sd_event_add_io(server->context.event, &server->listener, fd, EPOLLIN, on_connect, server);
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
    const struct config *old = server->context.config;
    if (!owns_file(server) || strcmp(old->socket, config->socket) != 0)
        close_socket(server);
    server->context.config = config_ref(config);
    for (size_t i = 0; i < CLIENTS_MAX; i++)
        if (server->clients[i])
            announce(client_outbox(server->clients[i]), old, config);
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
    server->context.is_stopping = true;
    close_socket(server);
}

void server_free(struct server *server)
{
    close_socket(server);
    for (size_t i = 0; i < CLIENTS_MAX; i++) {
        if (!server->clients[i])
            continue;
        if (server->context.is_stopping)
            outbox_say_goodbye(client_outbox(server->clients[i]));
        client_free(server->clients[i]);
    }
    config_free(server->context.config);
    free(server);
}
