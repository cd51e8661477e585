/*
 * The link to the daemons, through a broker or this host's socket. It is written as calls that
 * wait: each runs the event loop until it has its answer. The link comes back by itself, with its
 * subscriptions.
 */
#pragma once

#include <systemd/sd-event.h>

#include "directory.h"
#include "mqtt/connection.h"
#include "profile.h"

#define NO_DEADLINE INT64_MAX

struct remote;

/* Any may be NULL. */
struct remote_listener {
    /* Every message, as it came. */
    void (*message)(void *userdata, const struct message *message);
    /* A key event, or one from a display's event topic. It is an object. */
    void (*key)(void *userdata, const struct entry *panel, const cJSON *event);
    /* Any message, or a change of the link. */
    void (*changed)(void *userdata);
    void *userdata;
};

/* Does not connect yet. profile must outlive the remote. Free *out even after a failure. */
int remote_new(struct remote **out, const struct profile *profile);
void remote_free(struct remote *remote);

const struct profile *remote_profile(const struct remote *remote);
const struct directory *remote_directory(const struct remote *remote);
sd_event *remote_event(const struct remote *remote);

/* NULL for none. It is called only from inside a function that waits, and never by remote_free. */
void remote_listen(struct remote *remote, const struct remote_listener *listener);

/* Connects to the socket or else to the broker, and subscribes to status and info for the
 * directory. After a failure it may be called again. */
int remote_connect(struct remote *remote, struct error *error);

/* Subscribes to LEAF of the display or of all its node's displays, and awaits what is retained. */
int remote_follow(struct remote *remote, const struct entry *display, const char *leaf,
                  struct error *error);
int remote_follow_node(struct remote *remote, const struct entry *display, const char *leaf,
                       struct error *error);

/* The same for a retained LEAF of each panel that the display is, or has a digit on. */
int remote_follow_panels(struct remote *remote, const struct entry *display, const char *leaf,
                         struct error *error);

/* The same for any filter. */
int remote_follow_filter(struct remote *remote, const char *filter, struct error *error);

/* Some brokers send retained messages late. This waits until done or, if that is NULL or never
 * true, until they seem to have ended. Fails only as remote_wait does for a signal. */
MUST_CHECK int remote_await_retained(struct remote *remote, bool (*done)(void *userdata),
                                     void *userdata);

/* Tests whether wildcards get retained messages, as on RabbitMQ they do not. The node's status
 * must be retained. */
bool remote_wildcards_get_retained(struct remote *remote, const char *node);

/* For the words of a message. What a verb does never depends on it. */
bool remote_uses_socket(const struct remote *remote);

/* NULL while the link is up and subscribed; else why it is not. */
const char *remote_trouble(const struct remote *remote);

/* When an answer that is asked for now is overdue, on the monotonic clock. */
int64_t remote_deadline_ms(const struct remote *remote);

/* Runs the loop until done, which may be NULL. Returns 0, -ETIMEDOUT, or -EINTR for a signal. */
int remote_wait(struct remote *remote, bool (*done)(void *userdata), void *userdata,
                int64_t deadline_ms);

/* A condition for remote_wait, whose userdata then points to a bool. */
bool flag_is_set(void *flag);

/* From now on SIGINT, SIGTERM, SIGHUP and SIGQUIT end a wait, and not the program. */
int remote_catch_signals(struct remote *remote);

/* Publishes to LEAF of the display, and waits for nothing. */
int remote_send(struct remote *remote, const struct entry *display, const char *leaf,
                const char *payload);

/* Likewise, an empty retained message. */
int remote_clear_retained(struct remote *remote, const char *topic);

/* Adds an id to command, sends it to LEAF and waits for the daemon's result, which the remote must
 * be following. Returns -EBADMSG if the daemon refuses it. */
int remote_command(struct remote *remote, const struct entry *display, const char *leaf,
                   cJSON *command, struct error *error);
