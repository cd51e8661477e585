/* The content that commands have put on a display: its base content, and messages over that. A
 * message is content with a duration. struct layers is in panel/snapshot.h. */
#pragma once

#include "timed_content.h"

extern const struct content NO_CONTENT;

/* Takes content that has passed content_check. Call layers_drop_ended first. */
void layers_show(struct layers *layers, const struct content *content, int64_t now_ms);

/* Removes the messages that are over, and notes the countdowns that have reached zero. */
void layers_drop_ended(struct layers *layers, int64_t now_ms);

/* When the next countdown stops, or DEADLINE_NEVER. */
int64_t layers_next_stop_ms(const struct layers *layers);

/* Takes the oldest of those ends. Returns false if there is none. */
MUST_CHECK bool layers_take_end(struct layers *layers, struct countdown_end *end);

/* When the topmost countdown that runs reaches zero, or DEADLINE_NEVER. */
int64_t layers_countdown_ends_ms(const struct layers *layers);

/* Takes away the messages that lie over that countdown. */
void layers_uncover_countdown(struct layers *layers);

/* The wall clock has been set forwards by so much. */
void layers_note_clock_step(struct layers *layers, int64_t step_ms, int64_t now_ms);

/* The topmost stopwatch or unfinished countdown, or NULL. The second function acts on that one. */
const struct timed_content *layers_timer(const struct layers *layers);
void layers_toggle_pause(struct layers *layers, int64_t now_ms);
