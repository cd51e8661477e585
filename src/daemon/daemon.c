#include "daemon.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <time.h>

#include "api/json.h"
#include "api/state_file.h"
#include "base/log.h"
#include "base/timer.h"
#include "build_config.h"
#include "engine.h"
#include "state_store.h"
#include "supervisor.h"
#include "time_slice.h"

enum {
    STATE_CHECK_MS = 15000, /* the service's memory changes without notice */
    SETTLE_STEP_MS = 5,
    SETTLE_LIMIT_MS = 400,
};

struct daemon {
    const char *config_path;
    struct config *config;
    sd_event *event;
    struct service *service;
    struct engine *engine;
    struct state_store *store;
    struct supervisor supervisor;
    struct timer *tick;
    struct timer *settle;
    uint64_t saved_state_changes;
    int64_t state_check_ms;
    int64_t stopping_since_ms; /* 0 while running */
};

static void log_config_error(void *userdata, const char *line)
{
    if (userdata)
        config_keep_first_error(userdata, line);
    log_error("%s", line);
}

static void log_config_warning(void *userdata, const char *line)
{
    (void)userdata;
    log_warning("%s", line);
}

static int load_config(struct config **out, const char *path, struct error *first_error)
{
    const struct config_reporter reporter = {
        .report = log_config_error, .warn = log_config_warning, .userdata = first_error};
    int result = config_load(out, path, &reporter);
    if (result >= 0 && (*out)->panel_count == 0)
        log_warning("%s has no [panel] yet, so no pin is driven", path);
    return result;
}

static void save_state(struct daemon *daemon)
{
    daemon->saved_state_changes = engine_state_changes(daemon->engine);
    daemon->state_check_ms = clock_monotonic_ms() + STATE_CHECK_MS;
    if (daemon->config->state_file)
        state_store_write(daemon->store, daemon->config->state_file,
                          state_file_format(daemon->config, engine_panels(daemon->engine),
                                            service_memory(daemon->service)));
}

static void report_status(struct daemon *daemon)
{
    supervisor_report(&daemon->supervisor, daemon->config, engine_scanner(daemon->engine),
                      daemon->service);
}

static void on_tick(void *userdata)
{
    struct daemon *daemon = userdata;
    timer_set_next_second(daemon->tick);
    tzset(); /* follows a change of the time zone */
    scanner_maintain(engine_scanner(daemon->engine));
    service_tick(daemon->service);
    report_status(daemon);
    if (state_store_may_write(daemon->store) &&
        (engine_state_changes(daemon->engine) != daemon->saved_state_changes ||
         clock_monotonic_ms() >= daemon->state_check_ms))
        save_state(daemon);
}

static int reload(struct daemon *daemon, struct error *failure)
{
    struct config *config = NULL;
    if (load_config(&config, daemon->config_path, failure) < 0)
        return -EINVAL;

    int result = engine_configure(daemon->engine, config, failure);
    if (result < 0) {
        log_error("%s", failure->text);
        config_free(config);
        return result;
    }
    config_free(daemon->config);
    daemon->config = config;
    engine_advance(daemon->engine);
    return 0;
}

static int on_reload_signal(sd_event_source *source, const struct signalfd_siginfo *signal,
                            void *userdata)
{
    (void)source;
    (void)signal;
    struct daemon *daemon = userdata;
    if (daemon->stopping_since_ms != 0)
        return 0;

    supervisor_say_reloading();
    daemon->supervisor.reload_failure.text[0] = '\0';
    int result = reload(daemon, &daemon->supervisor.reload_failure);
    if (result == -ENOTRECOVERABLE)
        return sd_event_exit(daemon->event, EXIT_FAILURE);
    if (result < 0)
        log_error("the reload failed; the old configuration keeps running");
    else
        log_info("reloaded %s", daemon->config_path);
    report_status(daemon);
    supervisor_say_ready();
    return 0;
}

/* Lets the last frames reach the chips, and whoever watches them, before going offline. */
static void on_settle_step(void *userdata)
{
    struct daemon *daemon = userdata;
    bool is_settled = engine_is_settled(daemon->engine);
    if (!is_settled && clock_monotonic_ms() - daemon->stopping_since_ms < SETTLE_LIMIT_MS) {
        timer_set_in(daemon->settle, SETTLE_STEP_MS);
        return;
    }
    for (size_t panel = 0; panel < daemon->config->panel_count; panel++)
        service_note_shown(daemon->service, panel);
    service_close(daemon->service);
}

static int on_stop_signal(sd_event_source *source, const struct signalfd_siginfo *signal,
                          void *userdata)
{
    (void)source;
    (void)signal;
    struct daemon *daemon = userdata;
    if (daemon->stopping_since_ms != 0)
        return 0;

    daemon->stopping_since_ms = clock_monotonic_ms();
    log_info("stopping");
    supervisor_say_stopping();
    timer_cancel(daemon->tick);
    service_stop_listening(daemon->service);
    engine_shut_down(daemon->engine);
    save_state(daemon);
    timer_set_in(daemon->settle, SETTLE_STEP_MS);
    return 0;
}

static void on_panels_changed(void *userdata)
{
    struct daemon *daemon = userdata;
    engine_advance(daemon->engine);
}

static void on_service_closed(void *userdata)
{
    struct daemon *daemon = userdata;
    sd_event_exit(daemon->event, EXIT_SUCCESS);
}

/* Before any thread starts, so that all of them inherit it. */
static void block_signals(void)
{
    sigset_t handled;
    sigemptyset(&handled);
    sigaddset(&handled, SIGTERM);
    sigaddset(&handled, SIGINT);
    sigaddset(&handled, SIGHUP);
    sigprocmask(SIG_BLOCK, &handled, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a size limit on the state file is a warning, like a full disk */
}

static int create_parts(struct daemon *daemon, const cJSON *stored)
{
    const struct service_listener listener = {
        .panels_changed = on_panels_changed,
        .closed = on_service_closed,
        .userdata = daemon,
    };
    int result = sd_event_new(&daemon->event);
    if (result >= 0)
        result = sd_event_add_signal(daemon->event, NULL, SIGTERM, on_stop_signal, daemon);
    if (result >= 0)
        result = sd_event_add_signal(daemon->event, NULL, SIGINT, on_stop_signal, daemon);
    if (result >= 0)
        result = sd_event_add_signal(daemon->event, NULL, SIGHUP, on_reload_signal, daemon);
    if (result >= 0)
        result = timer_new(&daemon->tick, daemon->event, on_tick, daemon);
    if (result >= 0)
        result = timer_new(&daemon->settle, daemon->event, on_settle_step, daemon);
    if (result >= 0)
        result = state_store_new(&daemon->store);
    if (result >= 0)
        result = service_new(&daemon->service, daemon->event, &listener,
                             state_file_service_memory(stored));
    if (result >= 0)
        result = engine_new(&daemon->engine, daemon->event, daemon->service);
    return result;
}

static int start(struct daemon *daemon, struct error *error)
{
    const char *state_file = daemon->config->state_file;
    AUTO_DELETE cJSON *stored = state_file ? state_store_load(state_file) : NULL;
    int result = create_parts(daemon, stored);
    if (result < 0)
        return error_set(error, -result, "cannot start: %s", strerror(-result));
    result = engine_configure(daemon->engine, daemon->config, error);
    if (result < 0)
        return result;

    if (state_file_restore(stored, daemon->config, engine_panels(daemon->engine), moment_now(),
                           error) < 0)
        log_warning("part of the state file %s no longer fits: %s", state_file, error->text);
    engine_advance(daemon->engine);

    /* What was just restored need not be written again. */
    daemon->saved_state_changes = engine_state_changes(daemon->engine);
    daemon->state_check_ms = clock_monotonic_ms() + STATE_CHECK_MS;
    timer_set_next_second(daemon->tick);
    report_status(daemon);
    supervisor_say_ready();
    return 0;
}

static void free_parts(struct daemon *daemon)
{
    engine_free(daemon->engine);
    service_free(daemon->service);
    state_store_free(daemon->store);
    timer_free(daemon->tick);
    timer_free(daemon->settle);
    sd_event_unref(daemon->event);
    config_free(daemon->config);
}

int daemon_run(const char *config_path)
{
    struct daemon daemon = {.config_path = config_path};
    block_signals();
    time_slice_shorten();
    if (load_config(&daemon.config, config_path, NULL) < 0)
        return EXIT_USAGE;
    log_info("ledkeyd %s, with %s", LEDKEY_VERSION, config_path);

    struct error error;
    int status = start(&daemon, &error);
    if (status >= 0 && (status = sd_event_loop(daemon.event)) < 0)
        error_set(&error, 0, "the event loop failed: %s", strerror(-status));
    if (status < 0)
        log_error("%s", error.text);
    free_parts(&daemon);
    if (status == -EINVAL) /* such as a CA file that holds no certificate */
        return EXIT_USAGE;
    return status < 0 ? EXIT_FAILURE : status;
}
