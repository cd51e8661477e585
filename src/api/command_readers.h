/* One reader for each type of command. Each takes a JSON object and a zeroed result. */
#pragma once

#include "api/command.h"

MUST_CHECK int content_read(struct content *content, const cJSON *object, struct error *error);
MUST_CHECK int light_change_read(struct light_change *light, const cJSON *object,
                                 struct error *error);
MUST_CHECK int leds_change_read(struct leds_change *leds, const struct board *board,
                                const cJSON *object, struct error *error);
MUST_CHECK int sim_change_read(struct sim_change *sim, const struct panel_config *panel,
                               const cJSON *object, struct error *error);

/* The payloads that are not JSON objects. */
MUST_CHECK int content_read_plain(struct content *content, const char *payload,
                                  struct error *error);
MUST_CHECK int light_change_read_plain(struct light_change *light, const char *payload,
                                       struct error *error);
