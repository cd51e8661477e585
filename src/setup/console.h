/* What --self-test and --learn work through: one panel's scanner, and the user's terminal. */
#pragma once

#include "config/config.h"
#include "scan/scanner.h"

enum { CONSOLE_LINE_SIZE = 1024 };

enum console_input_type {
    CONSOLE_TIMEOUT,
    CONSOLE_LINE,
    CONSOLE_KEY,
    CONSOLE_END, /* of standard input, or by a signal */
};

struct console_input {
    enum console_input_type type;
    unsigned key;                  /* the bit of the key that was pressed */
    char typed[CONSOLE_LINE_SIZE]; /* the line, less the white space around it */
    char words[CONSOLE_LINE_SIZE]; /* the same in lower case, with single spaces */
};

enum { CONSOLE_LINES = 1, CONSOLE_KEYS = 2, CONSOLE_BUTTONS = 4 };

struct console;

/* The index of the named panel; else it says which panels there are, and returns -ENOENT. */
MUST_CHECK int console_find_panel(const struct config *config, const char *name);

/* Takes the pins, and waits until it is known whether the chip answers. Until console_free, SIGINT,
 * SIGTERM and SIGHUP end every wait instead of the process. Logs its failure. */
MUST_CHECK int console_new(struct console **out, const struct config *config, size_t panel);

/* Blanks the panel. */
void console_free(struct console *console);

/* At first, these are the board's. */
void console_set_mode(struct console *console, uint8_t mode);
void console_watch_all_keys(struct console *console);

/* Returns once the chip has the frame; false if it is offline, or after a signal. */
bool console_show(struct console *console, const struct frame *frame);

/* Waits for any of CONSOLE_LINES, CONSOLE_KEYS and CONSOLE_BUTTONS, or none; for ever if timeout_ms
 * is negative. */
void console_wait(struct console *console, unsigned wanted, int timeout_ms,
                  struct console_input *out);

/* Whether a typed answer means yes. */
bool console_is_yes(const char *words);

/* Presses a simulated panel's key until the scanner has seen it, for console_wait to report. */
void console_tap(struct console *console, unsigned key);

/* Sounds the buzzer twice, and returns when that is over. */
void console_beep(struct console *console);

bool console_interrupted(const struct console *console);

/* Why the panel is offline, or NULL. */
const char *console_problem(struct console *console);

void console_describe_pins(const struct console *console, char *out, size_t size);
struct frame console_shown(struct console *console);
struct scan_stats console_stats(struct console *console);
