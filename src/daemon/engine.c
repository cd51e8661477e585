#include "engine.h"

#include <errno.h>
#include <string.h>
#include <sys/epoll.h>

#include "base/log.h"
#include "base/timer.h"
#include "source/poller.h"

struct engine {
    struct service *service;
    struct scanner *scanner;
    sd_event_source *scan_source;
    struct timer *deadline;
    struct poller *poller;
    const struct config *config;
    struct panels *panels;
    struct frame sent[PANELS_MAX];
    uint64_t state_changes;
    bool is_shut_down;
};

static void on_frame(void *userdata, size_t panel, const struct frame *frame)
{
    struct engine *engine = userdata;
    engine->sent[panel] = *frame;
    scanner_submit(engine->scanner, panel, frame);
}

static void on_state_changed(void *userdata, size_t display)
{
    struct engine *engine = userdata;
    engine->state_changes++;
    service_note_state(engine->service, display);
}

static void on_key_event(void *userdata, const struct key_event *event)
{
    struct engine *engine = userdata;
    service_send_key_event(engine->service, event);
}

static void on_publish(void *userdata, size_t panel, const char *topic, const char *payload)
{
    struct engine *engine = userdata;
    service_send_action(engine->service, panel, topic, payload);
}

static struct moment moment_of(const struct scan_event *event)
{
    struct moment now = moment_now();
    int64_t then_ms = event->monotonic_ns / NS_PER_MS;
    return (struct moment){.monotonic_ms = then_ms,
                           .wall_ms = now.wall_ms - (now.monotonic_ms - then_ms)};
}

static void handle_scan_event(struct engine *engine, const struct scan_event *event)
{
    const char *name = engine->config->panels[event->panel].name;
    switch (event->type) {
    case SCAN_EVENT_KEYS:
        if (!engine->is_shut_down)
            panels_set_keys(engine->panels, event->panel, event->keys, moment_of(event));
        break;
    case SCAN_EVENT_ONLINE: {
        char pins[256];
        scanner_describe_pins(engine->scanner, event->panel, pins, sizeof(pins));
        log_info("panel %s is online: %s", name, pins);
        service_note_online(engine->service, event->panel, true);
        break;
    }
    case SCAN_EVENT_OFFLINE: {
        const char *problem = scanner_problem(engine->scanner, event->panel);
        log_error("panel %s is offline: %s", name, problem ? problem : "it did not answer");
        panels_drop_keys(engine->panels, event->panel, moment_of(event));
        service_note_online(engine->service, event->panel, false);
        break;
    }
    case SCAN_EVENT_SHOWN:
        service_note_shown(engine->service, event->panel);
        break;
    }
}

/* Keys that have been read come before timers: a release just in time is not a long press. */
static void take_scan_events(struct engine *engine)
{
    struct scan_event event;
    while (scanner_next_event(engine->scanner, &event))
        handle_scan_event(engine, &event);
}

void engine_advance(struct engine *engine)
{
    int64_t deadline = panels_advance(engine->panels, moment_now());
    if (deadline == DEADLINE_NEVER)
        timer_cancel(engine->deadline);
    else
        timer_set_at(engine->deadline, deadline);
    service_flush(engine->service);
}

static void on_deadline(void *userdata)
{
    take_scan_events(userdata);
    engine_advance(userdata);
}

static int on_scan_events(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    (void)fd;
    (void)events;
    on_deadline(userdata);
    return 0;
}

int engine_new(struct engine **out, sd_event *event, struct service *service)
{
    struct engine *engine = calloc(1, sizeof(*engine));
    if (!engine)
        return -ENOMEM;
    engine->service = service;

    int result = scanner_new(&engine->scanner);
    if (result >= 0)
        result = timer_new(&engine->deadline, event, on_deadline, engine);
    if (result >= 0)
        result = poller_new(&engine->poller, event, on_deadline, engine);
    if (result >= 0)
        result = sd_event_add_io(event, &engine->scan_source, scanner_fd(engine->scanner), EPOLLIN,
                                 on_scan_events, engine);
    if (result < 0) {
        engine_free(engine);
        return result;
    }
    *out = engine;
    return 0;
}

void engine_free(struct engine *engine)
{
    if (!engine)
        return;
    sd_event_source_disable_unref(engine->scan_source);
    timer_free(engine->deadline);
    poller_free(engine->poller);
    scanner_free(engine->scanner);
    panels_free(engine->panels);
    free(engine);
}

static int configure_scanner(struct scanner *scanner, const struct config *config)
{
    struct scan_panel panels[PANELS_MAX];
    for (size_t i = 0; i < config->panel_count; i++) {
        const struct panel_config *panel = &config->panels[i];
        panels[i] = (struct scan_panel){
            .name = panel->name,
            .chip = panel->board->chip,
            .mode = panel->board->mode,
            .keys = board_chip_keys(panel->board),
            .wiring = panel->wiring,
        };
    }
    const struct scan_options options = {.realtime_priority = config->realtime_priority,
                                         .cpu = config->cpu};
    return scanner_configure(scanner, panels, config->panel_count, &options);
}

int engine_configure(struct engine *engine, const struct config *config, struct error *error)
{
    const struct panels_listener listener = {
        .frame = on_frame,
        .state_changed = on_state_changed,
        .key_event = on_key_event,
        .publish = on_publish,
        .userdata = engine,
    };
    struct service_target target = {.config = config, .scanner = engine->scanner};
    if (panels_new(&target.panels, config, &listener, moment_now()) < 0)
        return error_set(error, ENOMEM, "out of memory");
    int result = service_prepare(engine->service, &target, error);
    if (result < 0) {
        panels_free(target.panels);
        return result;
    }

    /* Until the commit, events still carry the old configuration's numbers. */
    if (engine->panels) {
        take_scan_events(engine);
        panels_take_over(target.panels, engine->panels, moment_now());
        panels_free(engine->panels);
    }
    engine->panels = target.panels;
    engine->config = config;
    poller_serve(engine->poller, panels_sources(engine->panels));
    result = configure_scanner(engine->scanner, config);
    if (result < 0)
        return error_set(error, ENOTRECOVERABLE, "cannot start the scan thread: %s",
                         strerror(-result));
    service_commit(engine->service);
    return 0;
}

void engine_shut_down(struct engine *engine)
{
    engine->is_shut_down = true;
    panels_shut_down(engine->panels, moment_now());
    engine_advance(engine);
}

bool engine_is_settled(const struct engine *engine)
{
    for (size_t panel = 0; panel < engine->config->panel_count; panel++) {
        struct frame shown = scanner_shown(engine->scanner, panel);
        if (!scanner_problem(engine->scanner, panel) &&
            memcmp(&shown, &engine->sent[panel], sizeof(shown)) != 0)
            return false;
    }
    return true;
}

struct panels *engine_panels(const struct engine *engine)
{
    return engine->panels;
}

struct scanner *engine_scanner(const struct engine *engine)
{
    return engine->scanner;
}

uint64_t engine_state_changes(const struct engine *engine)
{
    return engine->state_changes;
}
