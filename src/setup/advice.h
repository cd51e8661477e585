/* What to check next. */
#pragma once

#include "console.h"

/* Prints why the panel is offline, and what to do about it. */
void advice_print_offline(struct console *console, const struct panel_config *panel);

/* For a panel that is online: the faults that only its owner can see. */
void advice_print_symptoms(const struct panel_config *panel);
