/* What to check next. */
#pragma once

#include "bench.h"

/* Prints why the panel is offline, and what to do about it. */
void advice_print_offline(struct bench *bench, const struct panel_config *panel);

/* For a panel that is online: the faults that only its owner can see. */
void advice_print_symptoms(const struct panel_config *panel);
