/* One panel in front of its owner: its pins, through the scanner, and the owner's terminal. */
#pragma once

#include "config/config.h"
#include "scan/scanner.h"

enum { BENCH_LINE_SIZE = 1024 };

enum bench_input_type {
    BENCH_TIMEOUT,
    BENCH_LINE,
    BENCH_KEY,
    BENCH_END, /* of standard input, or by a signal */
};

struct bench_input {
    enum bench_input_type type;
    unsigned key;                /* the chip's key that was pressed */
    char typed[BENCH_LINE_SIZE]; /* the line, less the white space around it */
    char words[BENCH_LINE_SIZE]; /* the same in lower case, with single spaces */
};

enum { BENCH_LINES = 1, BENCH_KEYS = 2 };

struct bench;

/* The index of the named panel; else it says which panels there are, and returns -ENOENT. */
int bench_find_panel(const struct config *config, const char *name);

/* Takes the pins, and waits until it is known whether the chip answers. Until bench_free, SIGINT,
 * SIGTERM and SIGHUP end every wait instead of the process. Logs its failure. */
int bench_new(struct bench **out, const struct config *config, size_t panel);

/* Blanks the panel. */
void bench_free(struct bench *bench);

/* At first, these are the board's. */
void bench_set_mode(struct bench *bench, uint8_t mode);
void bench_watch_all_keys(struct bench *bench);

/* Returns once the chip has the frame; false if it is offline, or after a signal. */
bool bench_show(struct bench *bench, const struct frame *frame);

/* Waits for BENCH_LINES, BENCH_KEYS, both or neither; for ever if timeout_ms is negative. */
void bench_wait(struct bench *bench, unsigned wanted, int timeout_ms, struct bench_input *out);

/* Presses a simulated panel's key until the scanner has seen it, for bench_wait to report. */
void bench_tap(struct bench *bench, unsigned key);

bool bench_interrupted(const struct bench *bench);

/* Why the panel is offline, or NULL. */
const char *bench_problem(struct bench *bench);

void bench_describe_pins(const struct bench *bench, char *out, size_t size);
struct frame bench_shown(struct bench *bench);
struct scan_stats bench_stats(struct bench *bench);
