#include "terminal.h"

#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <termios.h>

#include "../output.h"
#include "base/memory.h"

/* The alternate screen, with no cursor. */
#define ENTER "\033[?1049h\033[?25l"
#define LEAVE "\033[m\033[?25h\033[?1049l"

enum { SIZE_MAX_CELLS = 1000 };

struct terminal {
    struct terminal_listener listener;
    sd_event_source *input;
    sd_event_source *signals[3];
    struct termios original;
    struct termios raw;
    bool has_keyboard;
    bool taken;
    struct canvas *shown;
};

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

bool terminal_is_present(void)
{
    return isatty(STDOUT_FILENO) && strcmp(variable("TERM"), "dumb") != 0;
}

static bool choose_locale(void)
{
    /* ssh often brings the name of a locale that a small board does not have. */
    if (!setlocale(LC_CTYPE, "")) {
        const char *name = *variable("LC_ALL")     ? variable("LC_ALL")
                           : *variable("LC_CTYPE") ? variable("LC_CTYPE")
                                                   : variable("LANG");
        if (strcasestr(name, "utf-8") || strcasestr(name, "utf8"))
            setlocale(LC_CTYPE, "C.UTF-8");
    }
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

struct look terminal_look(void)
{
    struct look look = {.depth = DEPTH_256, .utf8 = choose_locale()};
    const char *colors = variable("COLORTERM");
    if (!terminal_is_present() || *variable("NO_COLOR") || strncmp(variable("TERM"), "vt", 2) == 0)
        look.depth = DEPTH_NONE;
    else if (strcmp(colors, "truecolor") == 0 || strcmp(colors, "24bit") == 0)
        look.depth = DEPTH_TRUE;
    return look;
}

void terminal_size(int *width, int *height)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 && size.ws_row > 0) {
        *width = MIN(size.ws_col, SIZE_MAX_CELLS);
        *height = MIN(size.ws_row, SIZE_MAX_CELLS);
        return;
    }
    *width = 80;
    *height = 24;
    value_whole("", variable("COLUMNS"), 1, SIZE_MAX_CELLS, width, NULL);
    value_whole("", variable("LINES"), 1, SIZE_MAX_CELLS, height, NULL);
}

static void take(struct terminal *terminal)
{
    /* In the background tcdrain stops the program, before it can save another job's settings. */
    if (!terminal->taken)
        terminal->has_keyboard =
            tcdrain(STDIN_FILENO) == 0 && tcgetattr(STDIN_FILENO, &terminal->original) == 0;
    if (terminal->has_keyboard) {
        struct termios raw = terminal->original;
        raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
        raw.c_iflag &= ~(tcflag_t)IXON;
        raw.c_cc[VMIN] = 1;
        raw.c_cc[VTIME] = 0;
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
        terminal->raw = raw;
    }
    if (!terminal->taken)
        fputs(ENTER, stdout);
    terminal->taken = true;
    canvas_free(terminal->shown);
    terminal->shown = NULL;
}

/*
 * When a script that runs us is suspended, its shell may have the terminal back before we get here.
 * So SIGTTOU must not stop us halfway, and settings that the shell has made already must stay.
 */
static void give_back(struct terminal *terminal)
{
    if (!terminal->taken)
        return;
    terminal->taken = false;
    void (*handler)(int) = signal(SIGTTOU, SIG_IGN);
    fputs(LEAVE, stdout);
    fflush(stdout);
    struct termios now;
    if (terminal->has_keyboard && tcgetattr(STDIN_FILENO, &now) == 0 &&
        now.c_lflag == terminal->raw.c_lflag && now.c_iflag == terminal->raw.c_iflag)
        tcsetattr(STDIN_FILENO, TCSANOW, &terminal->original);
    signal(SIGTTOU, handler);
}

/* Returns when the program is continued, which may have happened already. */
static void suspend(void)
{
    sigset_t stop;
    if (sigpending(&stop) == 0 && sigismember(&stop, SIGCONT))
        return;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    raise(SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &stop, NULL);
    sigprocmask(SIG_BLOCK, &stop, NULL);
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *userdata)
{
    (void)source;
    struct terminal *terminal = userdata;
    if (info->ssi_signo == SIGTSTP) {
        give_back(terminal);
        suspend();
    }
    take(terminal);
    terminal->listener.needs_drawing(terminal->listener.userdata);
    return 0;
}

/* The length of what starts with Escape: a lone one, a key's sequence, or Alt and a character. */
static ssize_t escape_length(const char *bytes, ssize_t size)
{
    ssize_t length = MIN(2, size);
    if (length == 2 && (bytes[1] == '[' || bytes[1] == 'O')) {
        while (length < size && (bytes[length] < '@' || bytes[length] == '['))
            length++;
        length++;
    }
    return length;
}

static int on_input(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)events;
    struct terminal_listener *listener = &((struct terminal *)userdata)->listener;
    char bytes[256];
    ssize_t size = read(fd, bytes, sizeof(bytes));
    if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR)) {
        listener->typed(listener->userdata, CTRL('D'));
        return sd_event_source_set_enabled(source, SD_EVENT_OFF);
    }
    for (ssize_t i = 0, length; i < size; i += length) {
        length = bytes[i] == TERMINAL_ESCAPE ? escape_length(bytes + i, size - i) : 1;
        if (length == 1)
            listener->typed(listener->userdata, bytes[i]);
    }
    return 0;
}

int terminal_new(struct terminal **out, sd_event *event, const struct terminal_listener *listener)
{
    static const int signals[] = {SIGWINCH, SIGTSTP, SIGCONT};
    struct terminal *terminal = *out = xcalloc(1, sizeof(*terminal));
    terminal->listener = *listener;

    int result = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(signals) && result >= 0; i++)
        result = sd_event_add_signal(event, &terminal->signals[i],
                                     signals[i] | SD_EVENT_SIGNAL_PROCMASK, on_signal, terminal);
    if (result >= 0 && isatty(STDIN_FILENO))
        result =
            sd_event_add_io(event, &terminal->input, STDIN_FILENO, EPOLLIN, on_input, terminal);
    if (result >= 0)
        take(terminal);
    return result;
}

void terminal_free(struct terminal *terminal)
{
    if (!terminal)
        return;
    give_back(terminal);
    canvas_free(terminal->shown);
    sd_event_source_disable_unref(terminal->input);
    for (size_t i = 0; i < ARRAY_LENGTH(terminal->signals); i++)
        sd_event_source_disable_unref(terminal->signals[i]);
    free(terminal);
}

int terminal_show(struct terminal *terminal, struct canvas *canvas)
{
    const struct canvas *old = terminal->shown;
    bool comparable = old && old->width == canvas->width && old->height == canvas->height;
    for (int row = 0; row < canvas->height; row++) {
        if (comparable && canvas_rows_equal(old, canvas, row))
            continue;
        printf("\033[%dH", row + 1);
        /* After a full row the cursor is still on its last cell, which this would erase. */
        if (canvas_print_row(canvas, row, stdout) < canvas->width)
            fputs("\033[K", stdout);
    }
    canvas_free(terminal->shown);
    terminal->shown = canvas;
    return output_flush();
}
