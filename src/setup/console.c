#include "console.h"

#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"

enum { POLL_MS = 50 };

/* Standard input, read without stdio so that poll can be trusted. */
struct typing {
    char pending[CONSOLE_LINE_SIZE];
    size_t length;
    bool overlong; /* the present line is being dropped */
    bool ended;
};

struct console {
    struct scanner *scanner;
    struct scan_panel panels[PANELS_MAX];
    size_t panel_count;
    int cpu;
    size_t panel;

    bool status_known;
    bool online;
    uint64_t keys_down;
    uint64_t keys_pressed; /* and not yet reported */
    int64_t maintained_at_ms;

    struct typing typing;
    int signal_fd;
    sigset_t signals_before;
    bool interrupted;
};

/* Call when standard input is readable, and no line is left. */
static void typing_read(struct typing *typing)
{
    if (typing->length == sizeof(typing->pending)) {
        typing->overlong = true;
        typing->length = 0;
    }
    ssize_t got = read(STDIN_FILENO, typing->pending + typing->length,
                       sizeof(typing->pending) - typing->length);
    if (got > 0) {
        typing->length += (size_t)got;
    } else if (got == 0 || (errno != EINTR && errno != EAGAIN)) {
        typing->ended = true;
        if (typing->length > 0)
            typing->pending[typing->length++] = '\n';
    }
}

static void copy_trimmed(char *out, const char *start, const char *end)
{
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (start < end && isspace((unsigned char)end[-1]))
        end--;
    for (; start < end; start++)
        *out++ = (char)(*start ? *start : '?');
    *out = '\0';
}

static void copy_words(char *out, const char *typed)
{
    for (; *typed; typed++) {
        if (!isspace((unsigned char)*typed))
            *out++ = (char)tolower((unsigned char)*typed);
        else if (!isspace((unsigned char)typed[1]))
            *out++ = ' ';
    }
    *out = '\0';
}

/* Fills input's type and texts, if a whole line has come. */
static bool typing_take_line(struct typing *typing, struct console_input *input)
{
    for (const char *end; (end = memchr(typing->pending, '\n', typing->length));) {
        bool dropped = typing->overlong;

        copy_trimmed(input->typed, typing->pending, end);
        copy_words(input->words, input->typed);
        typing->length -= (size_t)(end + 1 - typing->pending);
        memmove(typing->pending, end + 1, typing->length);
        typing->overlong = false;
        if (!dropped) {
            input->type = CONSOLE_LINE;
            return true;
        }
        printf("That line was too long, and is ignored.\n> ");
    }
    return false;
}

int console_find_panel(const struct config *config, const char *name)
{
    int index = config_find_panel(config, name);
    if (index >= 0)
        return index;

    log_error("%s has no [panel %s]", config->path, name);
    for (size_t i = 0; i < config->panel_count; i++)
        fprintf(stderr, "%s%s%s", i ? ", " : "Its panels: ", config->panels[i].name,
                i + 1 == config->panel_count ? "\n" : "");
    return -ENOENT;
}

static void take_events(struct console *console)
{
    struct scan_event event;

    while (scanner_next_event(console->scanner, &event)) {
        if (event.panel != console->panel || event.type == SCAN_EVENT_SHOWN)
            continue;
        if (event.type == SCAN_EVENT_KEYS) {
            console->keys_pressed |= event.keys & ~console->keys_down;
            console->keys_down = event.keys;
        } else {
            console->status_known = true;
            console->online = event.type == SCAN_EVENT_ONLINE;
            console->keys_down = 0;
        }
    }
}

/* Sleeps until something happens, or for a moment. */
static void poll_once(struct console *console, bool read_lines, int limit_ms)
{
    struct pollfd sources[] = {
        {.fd = scanner_fd(console->scanner), .events = POLLIN},
        {.fd = console->signal_fd, .events = POLLIN},
        {.fd = read_lines ? STDIN_FILENO : -1, .events = POLLIN},
    };
    struct signalfd_siginfo signal;

    fflush(stdout);
    poll(sources, ARRAY_LENGTH(sources), limit_ms);
    take_events(console);
    if (sources[1].revents && read(console->signal_fd, &signal, sizeof(signal)) > 0)
        console->interrupted = true;
    if (sources[2].revents)
        typing_read(&console->typing);
    if (clock_monotonic_ms() - console->maintained_at_ms >= MS_PER_SECOND) {
        console->maintained_at_ms = clock_monotonic_ms();
        scanner_maintain(console->scanner);
    }
}

static int configure(struct console *console)
{
    take_events(console);
    int result = scanner_configure(console->scanner, console->panels, console->panel_count,
                                   &(struct scan_options){.cpu = console->cpu});
    if (result < 0) {
        log_error("cannot start the scan thread: %s", strerror(-result));
        console->interrupted = true;
        return result;
    }
    scanner_watch(console->scanner, console->panel, true);
    console->status_known = false;
    while (!console->status_known && !console->interrupted)
        poll_once(console, false, POLL_MS);
    return 0;
}

static int catch_signals(struct console *console)
{
    sigset_t signals;

    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, &console->signals_before);
    console->signal_fd = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
    return console->signal_fd < 0 ? -errno : 0;
}

int console_new(struct console **out, const struct config *config, size_t panel)
{
    struct console *console = xcalloc(1, sizeof(*console));

    /* The other panels get no frame, but their STB must be held high on a shared bus. */
    for (size_t i = 0; i < config->panel_count; i++) {
        const struct panel_config *each = &config->panels[i];
        console->panels[i] = (struct scan_panel){
            .name = each->name,
            .chip = each->board->chip,
            .mode = each->board->mode,
            .keys = i == panel ? board_chip_keys(each->board) : 0,
            .wiring = each->wiring,
        };
    }
    console->panel_count = config->panel_count;
    console->panel = panel;
    console->cpu = config->cpu;
    console->maintained_at_ms = clock_monotonic_ms();

    int result = catch_signals(console);
    if (result == 0)
        result = scanner_new(&console->scanner);
    if (result < 0)
        log_error("cannot set up the scanner: %s", strerror(-result));
    else
        result = configure(console);
    if (result < 0) {
        console_free(console);
        return result;
    }
    *out = console;
    return 0;
}

void console_free(struct console *console)
{
    if (console->online)
        scanner_submit(console->scanner, console->panel,
                       &(struct frame){.brightness = BRIGHTNESS_MIN});
    scanner_free(console->scanner);
    fflush(stdout);
    if (console->signal_fd >= 0)
        close(console->signal_fd);
    sigprocmask(SIG_SETMASK, &console->signals_before, NULL);
    free(console);
}

void console_set_mode(struct console *console, uint8_t mode)
{
    if (console->panels[console->panel].mode == mode)
        return;
    console->panels[console->panel].mode = mode;
    configure(console);
}

void console_watch_all_keys(struct console *console)
{
    struct scan_panel *panel = &console->panels[console->panel];
    uint32_t all = (uint32_t)((UINT64_C(1) << chip_key_count(panel->chip)) - 1);

    if (panel->keys != all) {
        panel->keys = all;
        configure(console);
    }
    console->keys_pressed = 0;
}

bool console_show(struct console *console, const struct frame *frame)
{
    scanner_submit(console->scanner, console->panel, frame);
    while (console->online && !console->interrupted) {
        struct frame shown = console_shown(console);
        if (memcmp(&shown, frame, sizeof(shown)) == 0)
            return true;
        poll_once(console, false, POLL_MS);
    }
    return false;
}

static bool take_input(struct console *console, unsigned wanted, struct console_input *out)
{
    out->type = CONSOLE_END;
    if (console->interrupted)
        return true;
    if (!(wanted & CONSOLE_BUTTONS))
        console->keys_pressed &= ~BUTTON_KEYS;
    if (wanted & CONSOLE_KEYS && console->keys_pressed) {
        out->type = CONSOLE_KEY;
        out->key = (unsigned)__builtin_ctzll(console->keys_pressed);
        console->keys_pressed &= console->keys_pressed - 1;
        return true;
    }
    return wanted & CONSOLE_LINES &&
           (typing_take_line(&console->typing, out) || console->typing.ended);
}

void console_wait(struct console *console, unsigned wanted, int timeout_ms,
                  struct console_input *out)
{
    int64_t deadline_ms = clock_monotonic_ms() + timeout_ms;

    while (!take_input(console, wanted, out)) {
        int64_t left_ms = timeout_ms < 0 ? MS_PER_SECOND : deadline_ms - clock_monotonic_ms();
        if (left_ms <= 0) {
            out->type = CONSOLE_TIMEOUT;
            return;
        }
        poll_once(console, wanted & CONSOLE_LINES,
                  (int)(left_ms < MS_PER_SECOND ? left_ms : MS_PER_SECOND));
    }
}

bool console_is_yes(const char *words)
{
    return strcmp(words, "y") == 0 || strcmp(words, "yes") == 0;
}

static void move_key(struct console *console, unsigned key, bool down)
{
    struct sim_request request = {down ? SIM_REQUEST_KEY_DOWN : SIM_REQUEST_KEY_UP, key};

    if (scanner_simulate(console->scanner, console->panel, &request, 1) < 0)
        return;
    while ((console->keys_down >> key & 1) != down && console->online && !console->interrupted)
        poll_once(console, false, POLL_MS);
}

void console_tap(struct console *console, unsigned key)
{
    move_key(console, key, true);
    move_key(console, key, false);
}

void console_beep(struct console *console)
{
    enum { TWO_BEEPS_MS = 4 * BEEP_SLOT_MS };
    int64_t now_ms = clock_monotonic_ms();
    scanner_beep(console->scanner, console->panel,
                 &(struct beeps){.started_ms = now_ms, .ends_ms = now_ms + TWO_BEEPS_MS});
    struct console_input input;
    console_wait(console, 0, TWO_BEEPS_MS, &input);
}

bool console_interrupted(const struct console *console)
{
    return console->interrupted;
}

const char *console_problem(struct console *console)
{
    return scanner_problem(console->scanner, console->panel);
}

void console_describe_pins(const struct console *console, char *out, size_t size)
{
    scanner_describe_pins(console->scanner, console->panel, out, size);
}

struct frame console_shown(struct console *console)
{
    return scanner_shown(console->scanner, console->panel);
}

struct scan_stats console_stats(struct console *console)
{
    return scanner_stats(console->scanner, console->panel);
}
