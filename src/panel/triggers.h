/* What happens at a key event, a countdown's end, a dial's change and a keypad's entry: each is
 * told to the listener, and runs its actions. */
#pragma once

#include "parts.h"

/* The callback of struct gestures. userdata is the panels. */
void triggers_take_key_event(void *userdata, const struct key_event *event, struct moment when);

void triggers_finish_countdowns(struct panels *panels, struct moment now);

/* Returns the next deadline. */
int64_t triggers_advance_dials(struct panels *panels, struct moment now);

/* For shut-down: sends the dials that have not yet come to rest. */
void triggers_flush_dials(struct panels *panels, struct moment now);
