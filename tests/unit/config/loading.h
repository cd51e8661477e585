/* Parsing texts in tests, and looking at the errors. */
#pragma once

#include "config/board_file.h"
#include "config/config.h"
#include "unit.h"

#define DESK "[panel desk]\nboard = led-key\ngpiochip = sim\n" /* three lines */

struct errors {
    char text[8192]; /* a line each */
    size_t count;
    char warnings[8192];
    struct config_reporter reporter;
};

/* Empties errors, and returns the reporter that fills it. */
const struct config_reporter *errors_start(struct errors *errors);

/* Both fail the test on any error. The file is called test.ini. */
struct config *good_config(const char *text);
struct board *good_board(const char *text);

/* A text with exactly one error. */
struct refusal {
    const char *text;
    unsigned line;
    const char *cause;
};

void assert_configs_refused(const struct refusal *refusals, size_t count);
void assert_boards_refused(const struct refusal *refusals, size_t count);

/* Each text is valid and gets exactly that one warning; or none, where cause is NULL. */
void assert_configs_warned(const struct refusal *doubts, size_t count);

void assert_position(struct position position, unsigned grid, unsigned segment);

/* Set-up and tear-down for a test that works in an empty folder of its own. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);
#define test_in_folder(test)                                                                       \
    cmocka_unit_test_setup_teardown(test, enter_scratch_folder, leave_scratch_folder)

void write_file(const char *path, const char *text);

/* head, then `count` times format with the number from 1 for each %u, then tail. Free it. */
char *repeated(const char *head, const char *format, unsigned count, const char *tail);
