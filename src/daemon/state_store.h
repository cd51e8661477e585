/* The state file on disk. No failure here stops the daemon: each is one warning. */
#pragma once

#include <cjson/cJSON.h>

#include "base/common.h"

struct state_store;

/* The parsed file, or NULL. One that cannot be understood is kept aside as PATH.bad. */
cJSON *state_store_load(const char *path);

struct state_store *state_store_new(void);

/* Waits for a write that is under way. */
void state_store_free(struct state_store *store);

/* Whether a write is under way. Also logs how the last one went. */
bool state_store_is_busy(struct state_store *store);

bool state_store_has_failed(const struct state_store *store);

/* Replaces the file atomically unless it already holds text, which it takes. The write has a
 * thread of its own: a card can take seconds to sync, and keys must not wait for it.
 * Returns whether it writes. */
bool state_store_write(struct state_store *store, const char *path, char *text);
