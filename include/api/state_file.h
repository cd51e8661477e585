/*
 * The state file's format: the part of a snapshot (panel/snapshot.h) that a restart brings back.
 * This does no I/O.
 *
 *   {"format":1,
 *    "displays":{"desk":{"display":{...},"brightness":{...},"leds":{...},
 *                        "countdowns":[{"display":{...},"ends_at_ms":N}],"page":"time",
 *                        "night":{"number":N,"brightness":{...}}}},
 *    "dials":{"target":20.5},
 *    "mqtt":{...}}
 *
 * Each {...} of a display has the form of a command. Any field may be missing, and a dial that is
 * unknown is null. Every released format must keep opening.
 */
#pragma once

#include <cjson/cJSON.h>

#include "panel/panels.h"

enum { STATE_FILE_FORMAT = 1, STATE_FILE_BYTES_MAX = 1024 * 1024 };

/* A NUL follows the text. The caller deletes *out. */
MUST_CHECK int state_file_parse(cJSON **out, const char *text, size_t size, struct error *error);

/* Applies all that still fits the configuration. If something does not, error names the last. */
MUST_CHECK int state_file_restore(const cJSON *state, struct panels *panels, struct moment now,
                                  struct error *error);

/* What the service asked to keep, borrowed from state; may be NULL. */
const cJSON *state_file_service_memory(const cJSON *state);

enum state_scope {
    STATE_WHOLE,
    STATE_COMMANDED, /* leaves out what only follows a source */
};

/* Takes service_memory, which may be NULL. The caller frees the text. */
char *state_file_format(const struct snapshot *snapshot, enum state_scope scope,
                        cJSON *service_memory);
