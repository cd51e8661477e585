/* The panels' rig, worked through payloads and the state file. Each acts on rig->display. */
#pragma once

#include "api/command.h"
#include "rig.h"

/* Fails the test if the command is refused. */
void rig_command(struct rig *rig, enum command_type type, const char *payload);

/* Fails the test if the command is taken. Returns the cause. */
const char *rig_refusal(struct rig *rig, enum command_type type, const char *payload);

/* The display's `state`, and the state file. Each is valid until its next call. */
const char *rig_state(struct rig *rig);
const char *rig_saved(struct rig *rig);

/* Starts afresh from a state file. Returns what did not fit, or "". */
const char *rig_restore(struct rig *rig, const char *ini, const char *file);

/* Saves, stays away for a while as if for a reboot, and restores everything. */
void rig_restart(struct rig *rig, const char *ini, int64_t away_ms);

/* Like rig_start, but leaves key events out of `heard`. */
struct rig *rig_start_quiet(void **state, const char *ini);

/* The INI lines of that recipe in docs/recipes.md. Valid until the next call. */
const char *rig_recipe(const char *title);
