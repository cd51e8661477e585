/* The parts of --self-test. --learn gives the same advice. */
#pragma once

#include "console.h"

/* Lights each part of the panel for step_ms, and prints what should be lit. False if the panel went
 * offline, or after a signal. */
bool light_test_run(struct console *console, const struct panel_config *panel, int step_ms);

/* Prints why the panel is offline, and what to do about it. */
void advice_print_offline(struct console *console, const struct panel_config *panel);

/* For a panel that is online: the faults that only its owner can see. */
void advice_print_symptoms(const struct panel_config *panel);

/* What the test has found so far. Starts zeroed; a time of 0 was not measured. */
struct test_report {
    uint32_t update_ns;
    uint32_t scan_ns;
    uint64_t keys_seen;             /* the chip's */
    char lights[CONSOLE_LINE_SIZE]; /* the user's own words; empty if nobody was asked */
};

/* The block that ends a self-test, for pasting into a report. */
void test_report_print(const struct test_report *report, struct console *console,
                       const struct panel_config *panel, bool passed);
