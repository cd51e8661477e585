/*
 * The state file on disk. No failure here stops the daemon: each is one warning. To spare SD cards,
 * what commands change is written at most once a minute, and what only follows sources at most once
 * an hour.
 */
#pragma once

#include "mqtt/service.h"

struct state_saver;

/* The parsed file, or NULL. One that cannot be understood is kept aside as PATH.bad. */
cJSON *state_saver_load(const char *path);

/* Borrows both. The runtime's fields may change at any time. */
struct state_saver *state_saver_new(const struct runtime *runtime, struct service *service);

/* Waits for a write that is under way. */
void state_saver_free(struct state_saver *saver);

/* The file agrees with the panels, as it does after they have been restored from it. */
void state_saver_note_saved(struct state_saver *saver);

/* These two let the saver write early if the file has a countdown that a crash must not bring
 * back. */
void state_saver_note_change(struct state_saver *saver, size_t display);
void state_saver_note_countdown_end(struct state_saver *saver, const struct display_event *event);

/* Call it each second. */
void state_saver_tick(struct state_saver *saver);

/* Writes at once, for the exit. */
void state_saver_flush(struct state_saver *saver);
