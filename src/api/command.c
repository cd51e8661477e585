#include "api/command.h"

#include "base/number.h"
#include "command_readers.h"

enum { ID_LENGTH_MAX = 128 };

const char *command_type_name(enum command_type type)
{
    static const char *const names[COMMAND_TYPE_COUNT] = {
        [COMMAND_DISPLAY] = "display", [COMMAND_BRIGHTNESS] = "brightness",
        [COMMAND_LEDS] = "leds",       [COMMAND_SIM] = "sim",
        [COMMAND_DIALS] = "dials",     [COMMAND_ACTION] = "action",
    };
    return names[type];
}

bool command_needs_panel(enum command_type type)
{
    return type != COMMAND_DISPLAY && type != COMMAND_DIALS && type != COMMAND_ACTION;
}

/* Takes the id out of the object, so that no reader has to know of it. */
static int take_id(cJSON *object, cJSON **out, struct error *error)
{
    AUTO_DELETE cJSON *id = cJSON_DetachItemFromObjectCaseSensitive(object, "id");
    if (!id)
        return 0;

    if (cJSON_IsString(id) && utf8_length(id->valuestring) <= ID_LENGTH_MAX) {
        *out = cJSON_CreateString(id->valuestring);
    } else if (cJSON_IsNumber(id) && json_number_is_exact(id->valuedouble)) {
        char text[JSON_NUMBER_SIZE]; /* cJSON would print only 15 digits */
        json_number_text(id->valuedouble, text);
        *out = cJSON_CreateRaw(text);
    } else {
        return error_set(error, EINVAL,
                         "\"id\" must be a string of up to %d characters or a number below 2^53",
                         ID_LENGTH_MAX);
    }
    if (json_field(object, "id"))
        return error_set(error, EINVAL, "the field \"id\" is repeated");
    return 0;
}

cJSON *command_find_id(const char *payload, size_t size)
{
    AUTO_DELETE cJSON *json = NULL;
    cJSON *id = NULL;
    if (size <= SOURCE_PAYLOAD_BYTES_MAX && json_check_text(&payload, size, NULL) >= 0 &&
        json_parse(&json, payload, NULL) >= 0 && cJSON_IsObject(json))
        take_id(json, &id, NULL);
    return id;
}

static bool read_switch(const char *word, size_t length, bool *on)
{
    *on = length == 2 && strncasecmp(word, "ON", length) == 0;
    return *on || (length == 3 && strncasecmp(word, "OFF", length) == 0);
}

static int read_plain_light(struct light *light, const char *payload, struct error *error)
{
    size_t length = strcspn(payload, BLANKS);
    bool is_one_word = payload[length + strspn(payload + length, BLANKS)] == '\0';
    if (is_one_word && read_switch(payload, length, &light->on))
        return 0;

    AUTO_DELETE cJSON *json = NULL;
    int level = 0;
    if (json_parse(&json, payload, NULL) >= 0) {
        if (cJSON_IsString(json) &&
            read_switch(json->valuestring, strlen(json->valuestring), &light->on))
            return 0;
        if (json_read_whole(json, 0, BRIGHTNESS_MAX, &level, NULL) >= 0) {
            *light = (struct light){.on = level > 0, .brightness = (unsigned)level};
            return 0;
        }
    }
    return error_set(error, EINVAL,
                     "brightness must be a whole number from 0 to %d, ON, OFF or a JSON object",
                     BRIGHTNESS_MAX);
}

static int read_light(struct light *light, const cJSON *object, struct error *error)
{
    static const char *const fields[] = {"brightness", "state", "transition", "flash", NULL};
    const cJSON *brightness = json_field(object, "brightness");
    const cJSON *state = json_field(object, "state");
    const cJSON *flash = json_field(object, "flash");
    int level = 0;
    double ignored = 0;
    if (json_check_fields(object, fields, error) < 0 ||
        json_read_whole(brightness, 0, BRIGHTNESS_MAX, &level, error) < 0 ||
        json_read_number(json_field(object, "transition"), 0, SECONDS_MAX, &ignored, error) < 0 ||
        (!cJSON_IsString(flash) && json_read_number(flash, 0, SECONDS_MAX, &ignored, error) < 0))
        return -EINVAL;
    if (!brightness && !state)
        return error_set(error, EINVAL, "nothing to set: give \"brightness\" or \"state\"");

    bool on = true;
    if (state && (!cJSON_IsString(state) ||
                  !read_switch(state->valuestring, strlen(state->valuestring), &on)))
        return error_set(error, EINVAL, "\"state\" must be \"ON\" or \"OFF\"");
    light->on = on && (!brightness || level > 0);
    light->brightness = (unsigned)level;
    return 0;
}

static int read_led_state(const struct board_led *led, const cJSON *field, struct led_state *state,
                          struct error *error)
{
    if (cJSON_IsBool(field)) {
        *state = (struct led_state){.lit = cJSON_IsTrue(field)};
        return 0;
    }
    if (cJSON_IsString(field) && led_word_read(led, field->valuestring, state))
        return 0;

    char colors[LED_COLORS_MAX * (LED_COLOR_SIZE + 4)] = "";
    for (size_t i = 0; i < led->color_count && *led->colors[i].name; i++) {
        size_t used = strlen(colors);
        snprintf(colors + used, sizeof(colors) - used, "\"%s\", ", led->colors[i].name);
    }
    if (cJSON_IsString(field))
        return error_set(error, EINVAL,
                         "%s takes \"on\", \"off\", \"blink\", %strue or false, not \"%s\"",
                         led->name, colors, field->valuestring);
    return error_set(error, EINVAL, "%s takes \"on\", \"off\", \"blink\", %strue or false",
                     led->name, colors);
}

static int refuse_unknown_led(const struct board *board, const char *name, struct error *error)
{
    struct spelling spelling = {.typed = name};
    spelling_consider(&spelling, "all");
    spelling_consider(&spelling, "bar");
    for (size_t i = 0; i < board->led_count; i++)
        spelling_consider(&spelling, board->leds[i].name);
    return spelling_refuse(&spelling, "LED", error);
}

static int read_named_led(struct leds_change *leds, const struct board *board, const cJSON *field,
                          struct error *error)
{
    int led = board_find_led(board, field->string);
    if (led < 0)
        return refuse_unknown_led(board, field->string, error);
    if (leds->given[led])
        return error_set(error, EINVAL, "the LED \"%s\" is repeated", field->string);
    leds->given[led] = true;
    return read_led_state(&board->leds[led], field, &leds->states[led], error);
}

static int read_leds(struct leds_change *leds, const struct board *board, const cJSON *object,
                     struct error *error)
{
    const cJSON *all = json_field(object, "all");
    const cJSON *bar = json_field(object, "bar");
    if (!object->child)
        return error_set(error, EINVAL, "nothing to set: name an LED, \"all\" or \"bar\"");
    if (board->led_count == 0)
        return error_set(error, EINVAL, "cannot set \"%s\": this panel's board has no LEDs",
                         object->child->string);
    if (all && bar)
        return error_set(error, EINVAL, "\"all\" and \"bar\" cannot be set together");

    for (const cJSON *field = object->child; field; field = field->next) {
        if (json_field(object, field->string) != field)
            return error_set(error, EINVAL, "the field \"%s\" is repeated", field->string);
        if (field != all && field != bar && read_named_led(leds, board, field, error) < 0)
            return -EINVAL;
    }
    for (size_t i = 0; all && i < board->led_count; i++) {
        if (!leds->given[i] && read_led_state(&board->leds[i], all, &leds->states[i], error) < 0)
            return -EINVAL;
        leds->given[i] = true;
    }
    leds->has_bar = bar != NULL;
    return json_read_number(bar, 0, 100, &leds->bar, error);
}

static int read_dials(struct dials_change *dials, const cJSON *object, struct error *error)
{
    if (!object->child)
        return error_set(error, EINVAL, "nothing to set: name a dial and give its value");
    for (const cJSON *field = object->child; field; field = field->next) {
        if (cJSON_GetObjectItem(object, field->string) != field)
            return error_set(error, EINVAL, "the field \"%s\" is repeated", field->string);
        if (strlen(field->string) > NAME_LENGTH_MAX || dials->count == DIALS_MAX)
            return error_set(error, EINVAL, "unknown dial \"%s\"", field->string);
        char *value = dials->items[dials->count].value;
        if (cJSON_IsNumber(field) && isfinite(field->valuedouble))
            json_number_text(field->valuedouble, value);
        else if (!cJSON_IsString(field) || !utf8_copy(value, CHOICE_SIZE, field->valuestring))
            return error_set(error, EINVAL, "\"%s\" must be a number, or one of the dial's choices",
                             field->string);
        utf8_copy(dials->items[dials->count++].name, NAME_SIZE, field->string);
    }
    return 0;
}

static int read_action(struct command *command, const cJSON *object, struct error *error)
{
    const char *text = cJSON_GetStringValue(json_field(object, "action"));
    if (!text || cJSON_GetArraySize(object) > 1)
        return error_set(error, EINVAL,
                         "give one action as a string, as in {\"action\":\"next_page\"}, and no "
                         "other field but \"id\"");
    utf8_copy(command->action, sizeof(command->action), text);
    return 0;
}

static int read_object(struct command *command, const struct panel_config *panel, const cJSON *json,
                       struct error *error)
{
    if (!cJSON_IsObject(json))
        return error_set(error, EINVAL, "a %s command must be a JSON object",
                         command_type_name(command->type));
    switch (command->type) {
    case COMMAND_DISPLAY:
        return content_read(&command->content, json, error);
    case COMMAND_BRIGHTNESS:
        return read_light(&command->light, json, error);
    case COMMAND_LEDS:
        return read_leds(&command->leds, panel->board, json, error);
    case COMMAND_DIALS:
        return read_dials(&command->dials, json, error);
    case COMMAND_ACTION:
        return read_action(command, json, error);
    default:
        return sim_change_read(&command->sim, panel, json, error);
    }
}

int command_read(struct command *command, enum command_type type, const struct panel_config *panel,
                 const cJSON *json, struct error *error)
{
    memset(command, 0, sizeof(*command));
    command->type = type;
    return read_object(command, panel, json, error);
}

/* Also the no-break spaces that come with text copied from a web page. */
static const char *skip_blanks(const char *text)
{
    text += strspn(text, BLANKS);
    while (strncmp(text, "\u00A0", 2) == 0)
        text += 2 + strspn(text + 2, BLANKS);
    return text;
}

/* A blank before a brace is how a text can start with one, so there only valid JSON counts. */
static bool is_plain_text(const char *payload)
{
    AUTO_DELETE cJSON *json = NULL;
    const char *start = skip_blanks(payload);
    return *start != '{' || (start != payload && json_parse(&json, start, NULL) < 0);
}

int command_parse(struct command *command, enum command_type type, const struct panel_config *panel,
                  const char *payload, size_t size, struct error *error)
{
    memset(command, 0, sizeof(*command));
    command->type = type;
    if (size > COMMAND_BYTES_MAX) {
        command->id = command_find_id(payload, size);
        return error_set(error, EMSGSIZE, "the payload has %zu bytes; the limit is %d", size,
                         COMMAND_BYTES_MAX);
    }
    int result = json_check_text(&payload, size, error);
    if (result < 0)
        return result;

    if (type == COMMAND_DISPLAY && is_plain_text(payload))
        return content_read_plain(&command->content, payload, error);
    payload = skip_blanks(payload);
    if (type == COMMAND_BRIGHTNESS && *payload != '{')
        return read_plain_light(&command->light, payload, error);

    if (type == COMMAND_ACTION && *payload != '{') {
        utf8_copy(command->action, sizeof(command->action), payload);
        return 0;
    }

    AUTO_DELETE cJSON *json = NULL;
    if (*payload == '{' && ((result = json_parse(&json, payload, error)) < 0 ||
                            (result = take_id(json, &command->id, error)) < 0))
        return result;
    return read_object(command, panel, json, error);
}

void command_clear(struct command *command)
{
    cJSON_Delete(command->id);
    command->id = NULL;
}

static int apply_action(const char *text, struct panels *panels, size_t display, struct moment now,
                        struct error *error)
{
    struct arena arena = {0};
    struct action_config action;
    int result = action_parse(&action, &arena, panels_config(panels), display, text,
                              command_read_action, error);
    if (result >= 0)
        panels_run_action(panels, &action, now);
    arena_clear(&arena);
    return result;
}

int command_apply(const struct command *command, struct panels *panels, size_t display,
                  struct moment now, struct error *error)
{
    if (command->type == COMMAND_DISPLAY)
        return panels_show(panels, display, &command->content, now, error);
    if (command->type == COMMAND_DIALS)
        return panels_set_dials(panels, display, &command->dials, now, error);
    if (command->type == COMMAND_ACTION)
        return apply_action(command->action, panels, display, now, error);

    size_t panel = config_home_panel(panels_config(panels), display);
    if (command->type == COMMAND_BRIGHTNESS)
        panels_set_light(panels, panel, command->light.on, command->light.brightness);
    else if (command->type == COMMAND_LEDS)
        panels_set_leds(panels, panel, &command->leds, now);
    return 0;
}

/* In the configuration, words need no quotes. */
static cJSON *json_for_word(const char *word)
{
    double number = NAN;
    if (strcasecmp(word, "true") == 0 || strcasecmp(word, "false") == 0)
        return cJSON_CreateBool(strcasecmp(word, "true") == 0);
    return number_parse(word, &number) ? cJSON_CreateNumber(number) : cJSON_CreateString(word);
}

int command_read_action(const struct config *config, struct action_config *action, const char *name,
                        const char *payload, struct error *error)
{
    struct command command;
    int result = 0;
    if (name) {
        AUTO_DELETE cJSON *json = cJSON_CreateObject();
        name = strcasecmp(name, "all") == 0 ? "all" : strcasecmp(name, "bar") == 0 ? "bar" : name;
        json_add(json, name, json_for_word(payload));
        result = command_read(&command, COMMAND_LEDS, &config->panels[action->panel], json, error);
        action->leds = xmemdup(&command.leds, sizeof(command.leds));
    } else {
        result = command_parse(&command, COMMAND_DISPLAY, NULL, payload, strlen(payload), error);
        if (result >= 0)
            result = content_check(&command.content, config, (size_t)action->display, error);
        action->content = xmemdup(&command.content, sizeof(command.content));
    }
    command_clear(&command);
    return result;
}
