/* The block that ends a self-test, for pasting into a report. */
#pragma once

#include "console.h"

/* What the test has found so far. Starts zeroed; a time of 0 was not measured. */
struct test_report {
    uint32_t update_ns;
    uint32_t scan_ns;
    uint64_t keys_seen;             /* the chip's */
    char lights[CONSOLE_LINE_SIZE]; /* the user's own words; empty if nobody was asked */
};

void test_report_print(const struct test_report *report, struct console *console,
                       const struct panel_config *panel, bool passed);
