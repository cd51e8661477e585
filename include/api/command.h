/* Reads users' payloads into checked commands, and applies those to the panels. No I/O. */
#pragma once

#include <cjson/cJSON.h>

#include "panel/panels.h"
#include "scan/scanner.h"

enum command_type {
    COMMAND_DISPLAY,
    COMMAND_BRIGHTNESS,
    COMMAND_LEDS,
    COMMAND_SIM,
    COMMAND_DIALS,
    COMMAND_ACTION,
    COMMAND_TYPE_COUNT,
};

struct sim_change {
    struct sim_request requests[2 * BOARD_KEYS_MAX + 20]; /* two chords, and each other field */
    size_t count;
};

struct command {
    enum command_type type;
    cJSON *id; /* NULL if it has none */
    union {
        struct content content;
        struct light light; /* a brightness of 0 keeps the level */
        struct leds_change leds;
        struct sim_change sim;
        struct dials_change dials;
        char action[COMMAND_BYTES_MAX + 1];
    };
};

/* "display", "brightness" and so on: the topic's level before "set". */
const char *command_type_name(enum command_type type);

/* Whether a [display] cannot take it. */
bool command_needs_panel(enum command_type type);

/* panel may be NULL unless command_needs_panel. A NUL follows the payload. Call command_clear
 * afterwards in any case: a refused command has its id too, where that could be read. */
MUST_CHECK int command_parse(struct command *command, enum command_type type,
                             const struct panel_config *panel, const char *payload, size_t size,
                             struct error *error);

/* The same from parsed JSON, with no id. */
MUST_CHECK int command_read(struct command *command, enum command_type type,
                            const struct panel_config *panel, const cJSON *json,
                            struct error *error);

void command_clear(struct command *command);

/* The id in a payload that is refused unread, or NULL. The caller deletes it. */
cJSON *command_find_id(const char *payload, size_t size);

/* Applies any command but COMMAND_SIM, whole or not at all. */
MUST_CHECK int command_apply(const struct command *command, struct panels *panels, size_t display,
                             struct moment now, struct error *error);

/* For a config_reporter: reads the payload of a show, clear or countdown action into its content,
 * or with a name, that LED's value into its leds. */
MUST_CHECK int command_read_action(const struct config *config, struct action_config *action,
                                   const char *name, const char *payload, struct error *error);

/* The object that command_read turns back into this content. The caller deletes it. */
cJSON *command_for_content(const struct content *content);

/* The field that carries this type: "text", "number" and so on. */
const char *content_type_name(enum content_type type);
