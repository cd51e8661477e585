/* Lights each part of a panel in turn, and prints what should be lit. */
#pragma once

#include "console.h"

/* Shows each step for step_ms. False if the panel went offline, or after a signal. */
bool light_test_run(struct console *console, const struct panel_config *panel, int step_ms);
