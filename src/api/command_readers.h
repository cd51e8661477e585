/* The readers of the longer commands. Each takes a JSON object and a zeroed result. */
#pragma once

#include "api/command.h"
#include "api/json.h"
#include "base/spelling.h"
#include "base/utf8.h"

MUST_CHECK int content_read(struct content *content, const cJSON *object, struct error *error);
MUST_CHECK int sim_change_read(struct sim_change *sim, const struct panel_config *panel,
                               const cJSON *object, struct error *error);

/* For a payload that is not a JSON object. */
MUST_CHECK int content_read_plain(struct content *content, const char *payload,
                                  struct error *error);
