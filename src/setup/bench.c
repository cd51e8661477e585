#include "bench.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "typing.h"

enum { POLL_MS = 50 };

struct bench {
    struct scanner *scanner;
    struct scan_panel panels[PANELS_MAX];
    size_t panel_count;
    struct scan_options options;
    size_t panel;

    bool status_known;
    bool online;
    uint32_t keys_down;
    uint32_t keys_pressed; /* and not yet reported */
    int64_t maintained_at_ms;

    struct typing typing;
    int signal_fd;
    sigset_t signals_before;
    bool interrupted;
};

int bench_find_panel(const struct config *config, const char *name)
{
    int index = config_find_display(config, name);
    if (index >= 0 && (size_t)index < config->panel_count)
        return index;

    log_error("%s has no [panel %s]", config->path, name);
    for (size_t i = 0; i < config->panel_count; i++)
        fprintf(stderr, "%s%s%s", i ? ", " : "Its panels: ", config->panels[i].name,
                i + 1 == config->panel_count ? "\n" : "");
    return -ENOENT;
}

static void take_events(struct bench *bench)
{
    struct scan_event event;

    while (scanner_next_event(bench->scanner, &event)) {
        if (event.panel != bench->panel || event.type == SCAN_EVENT_SHOWN)
            continue;
        if (event.type == SCAN_EVENT_KEYS) {
            bench->keys_pressed |= event.keys & ~bench->keys_down;
            bench->keys_down = event.keys;
        } else {
            bench->status_known = true;
            bench->online = event.type == SCAN_EVENT_ONLINE;
            bench->keys_down = 0;
        }
    }
}

/* Sleeps until something happens, or for a moment. */
static void pump(struct bench *bench, bool read_lines, int limit_ms)
{
    struct pollfd sources[] = {
        {.fd = scanner_fd(bench->scanner), .events = POLLIN},
        {.fd = bench->signal_fd, .events = POLLIN},
        {.fd = read_lines ? STDIN_FILENO : -1, .events = POLLIN},
    };
    struct signalfd_siginfo signal;

    fflush(stdout);
    poll(sources, ARRAY_LENGTH(sources), limit_ms);
    take_events(bench);
    if (sources[1].revents && read(bench->signal_fd, &signal, sizeof(signal)) > 0)
        bench->interrupted = true;
    if (sources[2].revents)
        typing_read(&bench->typing);
    if (clock_monotonic_ms() - bench->maintained_at_ms >= MS_PER_SECOND) {
        bench->maintained_at_ms = clock_monotonic_ms();
        scanner_maintain(bench->scanner);
    }
}

static int configure(struct bench *bench)
{
    take_events(bench);
    int result =
        scanner_configure(bench->scanner, bench->panels, bench->panel_count, &bench->options);
    if (result < 0) {
        log_error("cannot start the scan thread: %s", strerror(-result));
        bench->interrupted = true;
        return result;
    }
    scanner_watch(bench->scanner, bench->panel, true);
    bench->status_known = false;
    while (!bench->status_known && !bench->interrupted)
        pump(bench, false, POLL_MS);
    return 0;
}

static int catch_signals(struct bench *bench)
{
    sigset_t signals;

    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, &bench->signals_before);
    bench->signal_fd = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
    return bench->signal_fd < 0 ? -errno : 0;
}

int bench_new(struct bench **out, const struct config *config, size_t panel)
{
    struct bench *bench = calloc(1, sizeof(*bench));
    if (!bench) {
        log_error("out of memory");
        return -ENOMEM;
    }

    /* The other panels get no frame, but their STB must be held high on a shared bus. */
    for (size_t i = 0; i < config->panel_count; i++) {
        const struct panel_config *each = &config->panels[i];
        bench->panels[i] = (struct scan_panel){
            .name = each->name,
            .chip = each->board->chip,
            .mode = each->board->mode,
            .keys = i == panel ? board_chip_keys(each->board) : 0,
            .wiring = each->wiring,
        };
    }
    bench->panel_count = config->panel_count;
    bench->panel = panel;
    bench->options = (struct scan_options){.cpu = config->cpu};
    bench->maintained_at_ms = clock_monotonic_ms();

    int result = catch_signals(bench);
    if (result == 0)
        result = scanner_new(&bench->scanner);
    if (result < 0)
        log_error("cannot set up the scanner: %s", strerror(-result));
    else
        result = configure(bench);
    if (result < 0) {
        bench_free(bench);
        return result;
    }
    *out = bench;
    return 0;
}

void bench_free(struct bench *bench)
{
    if (!bench)
        return;
    if (bench->online)
        scanner_submit(bench->scanner, bench->panel, &(struct frame){.brightness = BRIGHTNESS_MIN});
    scanner_free(bench->scanner);
    fflush(stdout);
    if (bench->signal_fd >= 0)
        close(bench->signal_fd);
    sigprocmask(SIG_SETMASK, &bench->signals_before, NULL);
    free(bench);
}

void bench_set_mode(struct bench *bench, uint8_t mode)
{
    if (bench->panels[bench->panel].mode == mode)
        return;
    bench->panels[bench->panel].mode = mode;
    configure(bench);
}

void bench_watch_all_keys(struct bench *bench)
{
    struct scan_panel *panel = &bench->panels[bench->panel];
    uint32_t all = (uint32_t)((UINT64_C(1) << chip_key_count(panel->chip)) - 1);

    if (panel->keys != all) {
        panel->keys = all;
        configure(bench);
    }
    bench->keys_pressed = 0;
}

bool bench_show(struct bench *bench, const struct frame *frame)
{
    scanner_submit(bench->scanner, bench->panel, frame);
    while (bench->online && !bench->interrupted) {
        struct frame shown = bench_shown(bench);
        if (memcmp(&shown, frame, sizeof(shown)) == 0)
            return true;
        pump(bench, false, POLL_MS);
    }
    return false;
}

static bool take_input(struct bench *bench, unsigned wanted, struct bench_input *out)
{
    out->type = BENCH_END;
    if (bench->interrupted)
        return true;
    if (wanted & BENCH_KEYS && bench->keys_pressed) {
        out->type = BENCH_KEY;
        out->key = (unsigned)__builtin_ctz(bench->keys_pressed);
        bench->keys_pressed &= bench->keys_pressed - 1;
        return true;
    }
    return wanted & BENCH_LINES && (typing_take_line(&bench->typing, out) || bench->typing.ended);
}

void bench_wait(struct bench *bench, unsigned wanted, int timeout_ms, struct bench_input *out)
{
    int64_t deadline_ms = clock_monotonic_ms() + timeout_ms;

    while (!take_input(bench, wanted, out)) {
        int64_t left_ms = timeout_ms < 0 ? MS_PER_SECOND : deadline_ms - clock_monotonic_ms();
        if (left_ms <= 0) {
            out->type = BENCH_TIMEOUT;
            return;
        }
        pump(bench, wanted & BENCH_LINES, (int)(left_ms < MS_PER_SECOND ? left_ms : MS_PER_SECOND));
    }
}

static void move_key(struct bench *bench, unsigned key, bool down)
{
    struct sim_request request = {down ? SIM_REQUEST_KEY_DOWN : SIM_REQUEST_KEY_UP, key};

    if (scanner_simulate(bench->scanner, bench->panel, &request, 1) < 0)
        return;
    while ((bench->keys_down >> key & 1) != down && bench->online && !bench->interrupted)
        pump(bench, false, POLL_MS);
}

void bench_tap(struct bench *bench, unsigned key)
{
    move_key(bench, key, true);
    move_key(bench, key, false);
}

bool bench_interrupted(const struct bench *bench)
{
    return bench->interrupted;
}

const char *bench_problem(struct bench *bench)
{
    return scanner_problem(bench->scanner, bench->panel);
}

void bench_describe_pins(const struct bench *bench, char *out, size_t size)
{
    scanner_describe_pins(bench->scanner, bench->panel, out, size);
}

struct frame bench_shown(struct bench *bench)
{
    return scanner_shown(bench->scanner, bench->panel);
}

struct scan_stats bench_stats(struct bench *bench)
{
    return scanner_stats(bench->scanner, bench->panel);
}
