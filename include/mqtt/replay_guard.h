/*
 * Decides whether a retained command that the broker replays is new, or was applied before. Pure.
 *
 * A retained command that arrives live looks like any other. So after live commands the service
 * takes a survey: it subscribes again, and the replays show what the broker retains.
 *
 *   live A (retained), live B     the guard notes A and B as recent
 *   survey: replay A              not applied; A is what is retained, and the recent ones go
 *   reconnect: replay A           known, not applied, so B stays
 *   reconnect: replay C           published while we were away: applied
 *
 * The recent ones cover a link that drops before the survey.
 */
#pragma once

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>

#include "config/config.h"

struct replay_guard;

/* memory is what replay_guard_memory gave, in any shape, or NULL. */
int replay_guard_new(struct replay_guard **out, const cJSON *memory);
void replay_guard_free(struct replay_guard *guard);
cJSON *replay_guard_memory(const struct replay_guard *guard);

/* Forgets the topics that config lacks. A display that leaves loses its content, so if it returns,
 * what is retained for it is new. */
void replay_guard_keep_only(struct replay_guard *guard, const struct config *config);

/* A message that came live. An empty one may have cleared what was retained. */
void replay_guard_note_live(struct replay_guard *guard, const char *topic, const char *payload,
                            size_t size);

/* Notes a replayed message, and returns whether to apply it. */
bool replay_guard_admit(struct replay_guard *guard, const char *topic, const char *payload,
                        size_t size);

/* The first replays of a connection may be new. */
void replay_guard_connected(struct replay_guard *guard);

/* The survey's subscription is sent, and its replays are in. */
void replay_guard_begin_survey(struct replay_guard *guard);
void replay_guard_end_survey(struct replay_guard *guard);

bool replay_guard_wants_survey(const struct replay_guard *guard);

/* Whether a survey has begun on this connection. */
bool replay_guard_has_surveyed(const struct replay_guard *guard);
