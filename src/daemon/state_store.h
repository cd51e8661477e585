/* The state file on disk. No failure here stops the daemon: each is one warning. */
#pragma once

#include <cjson/cJSON.h>
#include <stdbool.h>

#include "base/common.h"

struct state_store;

/* The parsed file, or NULL. One that cannot be understood is kept aside as PATH.bad. */
cJSON *state_store_load(const char *path);

MUST_CHECK int state_store_new(struct state_store **out);

/* Waits for a write that is under way. */
void state_store_free(struct state_store *store);

/* Whether a minute has passed since the last write, to spare SD cards. Also logs how it went. */
bool state_store_may_write(struct state_store *store);

/* Lets the next write come before that minute is over. */
void state_store_hurry(struct state_store *store);

/* Replaces the file atomically unless it already holds text, which it takes. The write has a
 * thread of its own: a card can take seconds to sync, and keys must not wait for it. */
void state_store_write(struct state_store *store, const char *path, char *text);
