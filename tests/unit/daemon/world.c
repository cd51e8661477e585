#include "world.h"

#include "unit.h"

#include <stdio.h>
#include <unistd.h>

#include "../bus/made_up_time.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon.h"
#include "scan/stepped.h"

enum { TIMERS_MAX = 32, SCAN_MS = 10 };

#define UNSET INT64_MAX
#define WALL_AHEAD_MS INT64_C(1761188800000)

struct timer {
    void (*callback)(void *userdata); /* NULL: a free slot */
    void *userdata;
    int64_t at_ms;
};

static struct world {
    int64_t now_ms;
    struct timer timers[TIMERS_MAX];
    struct made_up_time pin_time; /* runs ahead during a transfer */
    struct scanner *scanner;
    sd_event *event;
    struct daemon *daemon;
    char folder[32];
    char config_path[64];
    char state_path[64];
    struct frame submitted[PANELS_MAX];
    unsigned change_count;
} world;

int64_t clock_monotonic_ms(void)
{
    return world.now_ms;
}

int64_t clock_monotonic_ns(void)
{
    return world.now_ms * NS_PER_MS;
}

int64_t clock_wall_ms(void)
{
    return world.now_ms + WALL_AHEAD_MS;
}

struct timer *timer_new(sd_event *event, void (*callback)(void *userdata), void *userdata)
{
    (void)event;
    struct timer *timer = world.timers;
    while (timer->callback)
        assert_true(++timer < world.timers + TIMERS_MAX);
    *timer = (struct timer){callback, userdata, UNSET};
    return timer;
}

void timer_free(struct timer *timer)
{
    if (timer)
        timer->callback = NULL;
}

void timer_set_at(struct timer *timer, int64_t monotonic_ms)
{
    timer->at_ms = monotonic_ms;
}

void timer_set_in(struct timer *timer, int64_t delay_ms)
{
    timer->at_ms = world.now_ms + delay_ms;
}

void timer_set_next_second(struct timer *timer)
{
    timer->at_ms = (world.now_ms / MS_PER_SECOND + 1) * MS_PER_SECOND;
}

void timer_cancel(struct timer *timer)
{
    timer->at_ms = UNSET;
}

bool timer_is_set(const struct timer *timer)
{
    return timer->at_ms != UNSET;
}

void log_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    fail();
}

void log_warning(const char *format, ...)
{
    (void)format;
}

void log_info(const char *format, ...)
{
    (void)format;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void __real_scanner_submit(struct scanner *scanner, size_t panel, const struct frame *frame);
bool __real_scanner_next_event(struct scanner *scanner, struct scan_event *event);

int __wrap_scanner_new(struct scanner **out)
{
    int result = scanner_new_stepped(out, &world.pin_time.timebase);
    world.scanner = *out;
    return result;
}

void __wrap_scanner_submit(struct scanner *scanner, size_t panel, const struct frame *frame)
{
    world.change_count += memcmp(&world.submitted[panel], frame, sizeof(*frame)) != 0;
    world.submitted[panel] = *frame;
    __real_scanner_submit(scanner, panel, frame);
}

/* So that a key's time does not depend on what else was on the wire. */
bool __wrap_scanner_next_event(struct scanner *scanner, struct scan_event *event)
{
    bool has_event = __real_scanner_next_event(scanner, event);
    event->monotonic_ns = clock_monotonic_ns();
    return has_event;
}

int __wrap_fsync(int fd)
{
    (void)fd;
    return 0;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static bool has_exited(void)
{
    int status;
    return sd_event_get_exit_code(world.event, &status) >= 0;
}

static void run_timers_until(int64_t end_ms)
{
    for (;;) {
        struct timer *next = NULL;
        for (struct timer *timer = world.timers; timer < world.timers + TIMERS_MAX; timer++)
            if (timer->callback && timer->at_ms <= end_ms && (!next || timer->at_ms < next->at_ms))
                next = timer;
        if (!next)
            break;
        world.now_ms = later(world.now_ms, next->at_ms);
        next->at_ms = UNSET;
        next->callback(next->userdata);
    }
    world.now_ms = end_ms;
}

/* Lets the scanner do all that is due before the next scan. */
static void scan(void)
{
    int64_t *pin_ns = &world.pin_time.now_ns;
    int64_t end_ns = clock_monotonic_ns() + SCAN_MS * NS_PER_MS;
    for (int64_t wake_ns = clock_monotonic_ns(); wake_ns < end_ns;) {
        *pin_ns = later(*pin_ns, wake_ns);
        wake_ns = scanner_step(world.scanner);
    }
    while (!has_exited() && sd_event_run(world.event, 0) > 0)
        continue;
    run_timers_until(world.now_ms);
}

void world_wait(int64_t duration_ms, int64_t scanned_ms)
{
    int64_t begin_ms = world.now_ms;
    for (int64_t ms = 0; ms < scanned_ms && ms < duration_ms; ms += SCAN_MS) {
        run_timers_until(begin_ms + ms);
        scan();
    }
    run_timers_until(begin_ms + duration_ms);
    scan();
}

static void start(void)
{
    assert_true(sd_event_new(&world.event) >= 0);
    assert_int_equal(daemon_start(&world.daemon, world.event, world.config_path), EXIT_SUCCESS);
}

static void stop(void)
{
    daemon_stop(world.daemon);
    world_wait(WORLD_RESTART_MS, SCAN_MS);
    assert_true(has_exited());
    daemon_free(world.daemon);
    sd_event_unref(world.event);
}

void world_edit(const char *sections)
{
    FILE *file = fopen(world.config_path, "w");
    assert_non_null(file);
    fprintf(file, "[daemon]\nstate_file = %s\n%s", world.state_path, sections);
    fclose(file);
}

void world_begin(const char *sections)
{
    world = (struct world){.pin_time = made_up_time(), .folder = "/tmp/ledkey-test-XXXXXX"};
    world.now_ms = world.pin_time.now_ns / NS_PER_MS;
    assert_non_null(mkdtemp(world.folder));
    snprintf(world.config_path, sizeof(world.config_path), "%s/ledkeyd.ini", world.folder);
    snprintf(world.state_path, sizeof(world.state_path), "%s/state.json", world.folder);
    world_edit(sections);
    start();
}

void world_end(void)
{
    stop();
    unlink(world.state_path);
    unlink(world.config_path);
    assert_int_equal(rmdir(world.folder), 0);
}

void world_reload(void)
{
    daemon_reload(world.daemon);
}

void world_restart(void)
{
    stop();
    start();
}

struct frame world_shown(size_t panel)
{
    scanner_step(world.scanner);
    return scanner_shown(world.scanner, panel);
}

unsigned world_take_change_count(void)
{
    unsigned count = world.change_count;
    world.change_count = 0;
    return count;
}
