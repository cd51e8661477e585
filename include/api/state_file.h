/*
 * The state file's format: what a restart brings back. Pure; state_store does the I/O.
 *
 *   {"format":1,
 *    "displays":{"desk":{"display":{...},"brightness":{...},"leds":{...},
 *                        "countdowns":[{"display":{...},"ends_at_ms":N}],"page":"time",
 *                        "night":{"number":N,"brightness":{...}}}},
 *    "dials":{"target":20.5},
 *    "mqtt":{...}}
 *
 * Each {...} of a display is a command, and is read by the code that checks users' payloads. Any
 * field may be missing, and a dial that is unknown is null. Every released format must keep
 * opening.
 */
#pragma once

#include <cjson/cJSON.h>
#include <stddef.h>

#include "base/error.h"
#include "config/config.h"
#include "panel/panels.h"

enum { STATE_FILE_FORMAT = 1, STATE_FILE_BYTES_MAX = 1024 * 1024 };

/* A NUL follows the text. The caller deletes *out. */
MUST_CHECK int state_file_parse(cJSON **out, const char *text, size_t size, struct error *error);

/* Applies all that still fits the configuration. If something does not, error names the last. */
MUST_CHECK int state_file_restore(const cJSON *state, const struct config *config,
                                  struct panels *panels, struct moment now, struct error *error);

/* What the service asked to keep, borrowed from state; may be NULL. */
const cJSON *state_file_service_memory(const cJSON *state);

/* Takes service_memory, which may be NULL. The caller frees the text; NULL without memory. */
char *state_file_format(const struct config *config, const struct panels *panels,
                        cJSON *service_memory);
