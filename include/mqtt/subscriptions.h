/*
 * What the daemon subscribes to, and for whom. Each owner gets each of its messages once, however
 * the filters overlap, with what the owner's history knows about it. Main thread only.
 */
#pragma once

#include <cjson/cJSON.h>
#include <systemd/sd-event.h>

#include "mqtt/connection.h"
#include "mqtt/history.h"

enum owner {
    /* These two know every retained message again, also after a restart. */
    OWNER_COMMANDS,
    OWNER_SOURCES,
    OWNER_REQUESTS, /* the get topics */
    OWNER_REPORTS,  /* wildcards over what the daemon has just retained itself */
    OWNER_NODE,
    OWNER_DISCOVERY,
    OWNER_COUNT,
};

struct subscriptions_listener {
    /* Returns false to refuse a new message, which is then new again after a reload or restart. */
    bool (*message)(void *userdata, enum owner owner, const struct arrival *arrival);
    /* subscriptions_are_ready has turned true. */
    void (*ready)(void *userdata);
    void *userdata;
};

struct subscriptions;

/* commands and sources are their saved histories, in any shape, or NULL. */
struct subscriptions *subscriptions_new(sd_event *event,
                                        const struct subscriptions_listener *listener,
                                        const cJSON *commands, const cJSON *sources);
void subscriptions_free(struct subscriptions *subscriptions);

const struct history *subscriptions_history(const struct subscriptions *subscriptions,
                                            enum owner owner);

/* These change an owner's filters. The broker hears of it in subscriptions_send. */
void subscriptions_clear(struct subscriptions *subscriptions, enum owner owner);
void subscriptions_add(struct subscriptions *subscriptions, enum owner owner, const char *filter);

/* For a new configuration, once its filters are added. Forgets the commands that were refused, and
 * those on topics that are not named exactly: a display that returns needs them again. */
void subscriptions_forget_stale_commands(struct subscriptions *subscriptions);

/* Subscribes, and has the broker replay all that it retains. fence is a topic that nobody follows.
 * connection must stay up until subscriptions_stop. */
void subscriptions_send(struct subscriptions *subscriptions, struct connection *connection,
                        const char *fence);
void subscriptions_stop(struct subscriptions *subscriptions);

/* Whether a command published from now on will arrive, and after those that were retained. Also
 * true once the broker has been silent about that for a few seconds. */
bool subscriptions_are_ready(const struct subscriptions *subscriptions);

/* For the connection's listener. */
void subscriptions_handle_message(struct subscriptions *subscriptions,
                                  const struct message *message);
void subscriptions_handle_answer(struct subscriptions *subscriptions, int id, bool granted);
