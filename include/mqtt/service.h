/* The daemon's face on MQTT: commands and pages' values in; state, events and discovery out. It
 * works the same whether or not the broker is there. Main thread only. */
#pragma once

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>
#include <systemd/sd-event.h>

#include "base/clock.h"
#include "base/error.h"
#include "config/config.h"
#include "panel/panels.h"
#include "scan/scanner.h"

/* What the service serves. All three stay valid until the next service_commit. */
struct service_target {
    const struct config *config;
    struct panels *panels;
    struct scanner *scanner;
};

struct service_listener {
    /* A message has changed the panels: advance them before returning. */
    void (*panels_changed)(void *userdata);
    /* After service_close. */
    void (*closed)(void *userdata);
    void *userdata;
};

struct service;

static inline struct moment moment_now(void)
{
    return (struct moment){.monotonic_ms = clock_monotonic_ms(), .wall_ms = clock_wall_ms()};
}

/* memory is what service_memory gave before a restart, in any shape, or NULL. It is not kept. */
int service_new(struct service **out, sd_event *event, const struct service_listener *listener,
                const cJSON *memory);
void service_free(struct service *service);

/* A change of target has two steps, with no turn of the event loop between them. The first may
 * fail, and changes nothing; the second cannot. The calls below need one commit before them. */
int service_prepare(struct service *service, const struct service_target *target,
                    struct error *error);
void service_commit(struct service *service);

/* Takes no more commands; events and state still go out. */
void service_stop_listening(struct service *service);

/* Publishes offline and disconnects. */
void service_close(struct service *service);

/* These are sent at once, or counted as dropped. */
void service_send_key_event(struct service *service, const struct key_event *event);
void service_send_action(struct service *service, size_t panel, const char *topic,
                         const char *payload);

/* These are sent by service_flush, or as soon after it as they can be. */
void service_note_state(struct service *service, size_t display);
void service_note_online(struct service *service, size_t panel, bool online);
void service_note_shown(struct service *service, size_t panel);
void service_flush(struct service *service);

/* Call once a second. */
void service_tick(struct service *service);

/* "connected to ...", or why not. */
const char *service_describe(const struct service *service);

/* What must outlive a restart. The caller deletes it. */
cJSON *service_memory(const struct service *service);
