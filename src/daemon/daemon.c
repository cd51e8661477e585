#include "daemon.h"

#include <sys/epoll.h>
#include <systemd/sd-daemon.h>
#include <time.h>

#include "api/command.h"
#include "api/json.h"
#include "api/state_file.h"
#include "base/hash.h"
#include "base/log.h"
#include "base/text.h"
#include "base/time_format.h"
#include "base/timer.h"
#include "base/utf8.h"
#include "build_config.h"
#include "local/server.h"
#include "mqtt/service.h"
#include "panel/legibility.h"
#include "run/runner.h"
#include "source/poller.h"
#include "state_saver.h"

enum {
    STOP_POLL_MS = 5,
    STOP_WAIT_MS = 400,
    STATUS_SIZE = 2048,
};

struct daemon {
    const char *config_path;
    sd_event *event;
    struct runtime runtime; /* The daemon owns its config, panels and scanner. */
    struct node *node;
    struct service *service;
    struct server *server;
    struct poller *poller;
    struct runner *runner;
    struct state_saver *saver;
    sd_event_source *scan_source;
    struct timer *deadline; /* of the panels */
    struct timer *tick;
    struct timer *stop_poll;
    struct frame sent[PANELS_MAX];
    int64_t stopped_ms; /* 0 while running */
    uint64_t heartbeat; /* the scan thread's, when the watchdog was last fed */
    uint64_t status_hash;
    struct error reload_failure; /* empty unless the last reload failed */
};

static void on_frame(void *userdata, size_t panel, const struct frame *frame)
{
    struct daemon *daemon = userdata;
    daemon->sent[panel] = *frame;
    scanner_submit(daemon->runtime.scanner, panel, frame);
}

static void on_beeps(void *userdata, size_t panel, const struct beeps *beeps)
{
    struct daemon *daemon = userdata;
    scanner_beep(daemon->runtime.scanner, panel, beeps);
}

static void on_state_changed(void *userdata, size_t display)
{
    struct daemon *daemon = userdata;
    state_saver_note_change(daemon->saver, display);
    node_mark_state(daemon->node, display);
}

static void on_key_event(void *userdata, const struct key_event *event)
{
    struct daemon *daemon = userdata;
    node_send_key_event(daemon->node, event);
}

static void on_publish(void *userdata, struct sender sender, const char *topic, const char *payload)
{
    struct daemon *daemon = userdata;
    node_publish(daemon->node, sender, topic, payload);
}

static void on_display_event(void *userdata, struct sender sender,
                             const struct display_event *event)
{
    struct daemon *daemon = userdata;
    node_send_display_event(daemon->node, sender, event);
    if (!event->keypad)
        state_saver_note_countdown_end(daemon->saver, event);
}

static void on_run(void *userdata, const struct run_request *request)
{
    struct daemon *daemon = userdata;
    runner_run(daemon->runner, request);
}

/* Call after changing the panels. */
static void advance(void *userdata)
{
    struct daemon *daemon = userdata;
    int64_t deadline = panels_advance(daemon->runtime.panels, moment_now());
    if (deadline == DEADLINE_NEVER)
        timer_cancel(daemon->deadline);
    else
        timer_set_at(daemon->deadline, deadline);
    node_flush(daemon->node);
}

static struct moment moment_of(const struct scan_event *event)
{
    struct moment now = moment_now();
    int64_t then_ms = event->monotonic_ns / NS_PER_MS;
    return (struct moment){.monotonic_ms = then_ms,
                           .wall_ms = now.wall_ms - (now.monotonic_ms - then_ms)};
}

static void handle_scan_event(struct daemon *daemon, const struct scan_event *event)
{
    const struct runtime *runtime = &daemon->runtime;
    const char *name = runtime->config->panels[event->panel].name;
    switch (event->type) {
    case SCAN_EVENT_KEYS:
        if (daemon->stopped_ms == 0)
            panels_set_keys(runtime->panels, event->panel, event->keys, moment_of(event),
                            clock_monotonic_ms());
        break;
    case SCAN_EVENT_ONLINE: {
        char pins[1024];
        scanner_describe_pins(runtime->scanner, event->panel, pins, sizeof(pins));
        log_info("panel %s is online: %s", name, pins);
        node_mark_online(daemon->node, event->panel, true);
        break;
    }
    case SCAN_EVENT_OFFLINE: {
        const char *problem = scanner_problem(runtime->scanner, event->panel);
        log_error("panel %s is offline: %s", name, problem ? problem : "it did not answer");
        panels_drop_keys(runtime->panels, event->panel, ~event->keys, moment_of(event));
        node_mark_online(daemon->node, event->panel, false);
        break;
    }
    case SCAN_EVENT_SHOWN:
        node_mark_shown(daemon->node, event->panel);
        break;
    }
}

static void take_scan_events(struct daemon *daemon)
{
    struct scan_event event;
    while (scanner_next_event(daemon->runtime.scanner, &event))
        handle_scan_event(daemon, &event);
}

/* Keys that have been read come before timers: a release just in time is not a long press. */
static void on_deadline(void *userdata)
{
    take_scan_events(userdata);
    advance(userdata);
}

static int on_scan_events(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    (void)fd;
    (void)events;
    on_deadline(userdata);
    return 0;
}

static void describe_panels(struct error *out, const struct config *config, struct scanner *scanner)
{
    size_t offline = 0;
    size_t first = 0;
    for (size_t panel = 0; panel < config->panel_count; panel++)
        if (scanner_problem(scanner, panel) && offline++ == 0)
            first = panel;

    if (config->panel_count == 0)
        error_set(out, 0, "no panel yet: name its pins in %s", config->path);
    else if (offline == 0)
        error_set(out, 0, "%zu panel%s online", config->panel_count,
                  text_plural(config->panel_count));
    else if (offline == 1)
        error_set(out, 0, "panel %s is offline: %s", config->panels[first].name,
                  scanner_problem(scanner, first));
    else
        error_set(out, 0, "%zu panels are offline, first %s: %s", offline,
                  config->panels[first].name, scanner_problem(scanner, first));
}

/* Feeds systemd's watchdog if the scan thread has made progress, and updates the line that
 * `systemctl status` shows. */
static void report_status(struct daemon *daemon)
{
    uint64_t heartbeat = scanner_heartbeat(daemon->runtime.scanner);
    if (heartbeat != daemon->heartbeat)
        sd_notify(false, "WATCHDOG=1");
    daemon->heartbeat = heartbeat;

    struct error panels;
    describe_panels(&panels, daemon->runtime.config, daemon->runtime.scanner);
    const char *failure = daemon->reload_failure.text;
    char text[STATUS_SIZE];
    snprintf(text, sizeof(text), "%s; %s%s%s", panels.text, service_describe(daemon->service),
             *failure ? "; the last reload failed: " : "", failure);

    uint64_t hash = hash_bytes(text, strlen(text));
    if (hash != daemon->status_hash) {
        char escaped[STATUS_SIZE]; /* a newline would start another notification */
        utf8_escape(escaped, sizeof(escaped), text);
        sd_notifyf(false, "STATUS=%s", escaped);
    }
    daemon->status_hash = hash;
}

static void on_tick(void *userdata)
{
    struct daemon *daemon = userdata;
    timer_set_next_second(daemon->tick);
    tzset(); /* follows a change of the time zone */
    scanner_maintain(daemon->runtime.scanner);
    node_tick(daemon->node);
    report_status(daemon);
    state_saver_tick(daemon->saver);
}

static struct scan_panel scan_panel_of(const struct panel_config *panel)
{
    return (struct scan_panel){
        .name = panel->name,
        .chip = panel->board->chip,
        .mode = panel->board->mode,
        .keys = board_chip_keys(panel->board),
        .wiring = panel->wiring,
    };
}

static int configure_scanner(struct scanner *scanner, const struct config *config)
{
    struct scan_panel panels[PANELS_MAX];
    for (size_t i = 0; i < config->panel_count; i++)
        panels[i] = scan_panel_of(&config->panels[i]);
    const struct scan_options options = {.realtime_priority = config->realtime_priority,
                                         .cpu = config->cpu};
    return scanner_configure(scanner, panels, config->panel_count, &options);
}

/* The events that this sends still use the old configuration's indices. */
static void hand_over(struct daemon *daemon, const struct runtime *next)
{
    const struct runtime *old = &daemon->runtime;
    take_scan_events(daemon);
    /* A rewired panel starts with no key down. That must not look like the end of a click. */
    for (size_t i = 0; i < next->config->panel_count; i++) {
        struct scan_panel panel = scan_panel_of(&next->config->panels[i]);
        int was = config_find_panel(old->config, panel.name);
        if (was >= 0 && !scanner_keeps(old->scanner, &panel))
            panels_drop_keys(old->panels, (size_t)was, ALL_KEYS, moment_now());
    }
    panels_take_over(next->panels, old->panels, moment_now());
}

/* For a start and a reload. The new panels take over from the old ones, or else from the state
 * file. A failure changes nothing, except that -ENOTRECOVERABLE leaves no scan thread. */
static int configure(struct daemon *daemon, const struct config *config, const cJSON *stored,
                     struct error *error)
{
    const struct panels_listener listener = {
        .frame = on_frame,
        .beeps = on_beeps,
        .state_changed = on_state_changed,
        .key_event = on_key_event,
        .publish = on_publish,
        .display_event = on_display_event,
        .run = on_run,
        .userdata = daemon,
    };
    struct runtime next = {.config = config,
                           .panels = panels_new(config, &listener, moment_now()),
                           .scanner = daemon->runtime.scanner,
                           .advance = advance,
                           .userdata = daemon};
    int result = service_prepare(daemon->service, &config->broker, error);
    if (result < 0) {
        panels_free(next.panels);
        return result;
    }

    struct error misfit;
    if (daemon->runtime.panels)
        hand_over(daemon, &next);
    else if (state_file_restore(stored, next.panels, moment_now(), &misfit) < 0)
        log_warning("part of the state file %s no longer fits: %s", config->state_file,
                    misfit.text);
    panels_free(daemon->runtime.panels);
    config_free(daemon->runtime.config);
    daemon->runtime = next;
    config_ref(config);
    runner_configure(daemon->runner, config);
    time_format_use_locale(config->locale);
    poller_serve(daemon->poller, panels_sources(next.panels));

    result = configure_scanner(next.scanner, config);
    if (result < 0)
        return error_set(error, ENOTRECOVERABLE, "cannot start the scan thread: %s",
                         strerror(-result));
    node_configure(daemon->node, &next);
    service_commit(daemon->service, &next);
    server_configure(daemon->server, config);
    advance(daemon);
    return 0;
}

static void log_config_error(void *userdata, const char *line)
{
    config_keep_first_error(userdata, line);
    log_error("%s", line);
}

static void log_config_warning(void *userdata, const char *line)
{
    (void)userdata;
    log_warning("%s", line);
}

/* Logs every error, and keeps the first. Returns NULL if there is one. */
static struct config *load_config(const char *path, struct error *first_error)
{
    const struct config_reporter reporter = {.report = log_config_error,
                                             .warn = log_config_warning,
                                             .read_command = command_read_action,
                                             .legibility = &legibility_checks,
                                             .userdata = first_error};
    struct config *config = NULL;
    if (config_load(&config, path, &reporter) < 0)
        return NULL;
    if (config->panel_count == 0)
        log_warning("%s has no [panel] yet, so no pin is driven", path);
    return config;
}

void daemon_reload(struct daemon *daemon)
{
    if (daemon->stopped_ms != 0)
        return;
    sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_monotonic_ns() / NS_PER_US);
    struct error *failure = &daemon->reload_failure;
    failure->text[0] = '\0';
    struct config *config = load_config(daemon->config_path, failure);
    int result = config ? configure(daemon, config, NULL, failure) : -EINVAL;
    if (config && result < 0)
        log_error("%s", failure->text);
    config_free(config);

    if (result == -ENOTRECOVERABLE) {
        sd_event_exit(daemon->event, EXIT_FAILURE);
        return;
    }
    if (result < 0)
        log_error("the reload failed; the old configuration keeps running");
    else
        log_info("reloaded %s", daemon->config_path);
    report_status(daemon);
    sd_notify(false, "READY=1");
}

static bool shows_last_frames(const struct daemon *daemon)
{
    for (size_t panel = 0; panel < daemon->runtime.config->panel_count; panel++) {
        struct frame shown = scanner_shown(daemon->runtime.scanner, panel);
        if (!scanner_problem(daemon->runtime.scanner, panel) &&
            memcmp(&shown, &daemon->sent[panel], sizeof(shown)) != 0)
            return false;
    }
    return true;
}

/* Lets the last frames reach the chips, and whoever watches them, before going offline. */
static void on_stop_poll(void *userdata)
{
    struct daemon *daemon = userdata;
    if (!shows_last_frames(daemon) && clock_monotonic_ms() - daemon->stopped_ms < STOP_WAIT_MS) {
        timer_set_in(daemon->stop_poll, STOP_POLL_MS);
        return;
    }
    for (size_t panel = 0; panel < daemon->runtime.config->panel_count; panel++)
        node_mark_shown(daemon->node, panel);
    service_close(daemon->service);
}

void daemon_stop(struct daemon *daemon)
{
    if (daemon->stopped_ms != 0)
        return;
    daemon->stopped_ms = clock_monotonic_ms();
    log_info("stopping");
    sd_notify(false, "STOPPING=1");
    timer_cancel(daemon->tick);
    service_stop_listening(daemon->service);
    server_stop_listening(daemon->server);
    panels_shut_down(daemon->runtime.panels, moment_now());
    advance(daemon);
    state_saver_flush(daemon->saver);
    timer_set_in(daemon->stop_poll, STOP_POLL_MS);
}

static struct daemon *daemon_new(sd_event *event, const char *config_path, const cJSON *stored)
{
    struct daemon *daemon = xcalloc(1, sizeof(*daemon));
    daemon->config_path = config_path;
    daemon->event = event;
    daemon->node = node_new(event);
    daemon->server = server_new(event, daemon->node);
    daemon->deadline = timer_new(event, on_deadline, daemon);
    daemon->tick = timer_new(event, on_tick, daemon);
    daemon->stop_poll = timer_new(event, on_stop_poll, daemon);
    daemon->poller = poller_new(event, on_deadline, daemon);
    daemon->runner = runner_new(event);
    daemon->service = service_new(event, daemon->node, state_file_service_memory(stored));
    daemon->saver = state_saver_new(&daemon->runtime, daemon->service);
    return daemon;
}

int daemon_start(struct daemon **out, sd_event *event, const char *config_path)
{
    *out = NULL;
    struct error error = {""};
    struct config *config = load_config(config_path, &error);
    if (!config)
        return EXIT_USAGE;
    log_info("ledkeyd %s, with %s", LEDKEY_VERSION, config_path);

    AUTO_DELETE cJSON *stored = config->state_file ? state_saver_load(config->state_file) : NULL;
    struct daemon *daemon = *out = daemon_new(event, config_path, stored);
    int result = scanner_new(&daemon->runtime.scanner);
    if (result >= 0)
        result = sd_event_add_io(event, &daemon->scan_source, scanner_fd(daemon->runtime.scanner),
                                 EPOLLIN, on_scan_events, daemon);
    if (result < 0)
        error_set(&error, 0, "cannot start: %s", strerror(-result));
    else
        result = configure(daemon, config, stored, &error);
    config_free(config);
    if (result < 0) {
        log_error("%s", error.text);
        /* -EINVAL is the configuration's fault, such as a CA file that holds no certificate. */
        return result == -EINVAL ? EXIT_USAGE : EXIT_FAILURE;
    }

    state_saver_note_saved(daemon->saver);
    timer_set_next_second(daemon->tick);
    report_status(daemon);
    sd_notify(false, "READY=1");
    return EXIT_SUCCESS;
}

void daemon_free(struct daemon *daemon)
{
    if (!daemon)
        return;
    sd_event_source_disable_unref(daemon->scan_source);
    server_free(daemon->server);
    poller_free(daemon->poller);
    runner_free(daemon->runner);
    scanner_free(daemon->runtime.scanner);
    service_free(daemon->service);
    node_free(daemon->node);
    panels_free(daemon->runtime.panels);
    config_free(daemon->runtime.config);
    state_saver_free(daemon->saver);
    timer_free(daemon->deadline);
    timer_free(daemon->tick);
    timer_free(daemon->stop_poll);
    free(daemon);
}
