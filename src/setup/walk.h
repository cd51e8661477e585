/* The self-test's light show, which says what it lights so that the owner can compare. */
#pragma once

#include "bench.h"

/* Shows each step for step_ms. False if the panel went offline, or after a signal. */
bool walk_outputs(struct bench *bench, const struct panel_config *panel, int step_ms);
