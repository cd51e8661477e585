#include "api/state_file.h"

#include <errno.h>
#include <math.h>

#include "api/command.h"
#include "api/json.h"
#include "api/report.h"

int state_file_parse(cJSON **out, const char *text, size_t size, struct error *error)
{
    AUTO_DELETE cJSON *state = NULL;
    if (size == 0)
        return error_set(error, EINVAL, "it is empty");
    if (json_check_text(&text, size, error) < 0 || json_parse(&state, text, error) < 0)
        return -EINVAL;

    const cJSON *format = json_field(state, "format");
    if (!cJSON_IsNumber(format))
        return error_set(error, EINVAL, "it has no format version");
    if (format->valuedouble != STATE_FILE_FORMAT)
        return error_set(error, EINVAL, "it has format %g, and this release reads format %d",
                         format->valuedouble, STATE_FILE_FORMAT);
    *out = state;
    state = NULL;
    return 0;
}

static int restore_command(const cJSON *json, enum command_type type, const struct config *config,
                           struct panels *panels, size_t display, struct moment now,
                           struct error *error)
{
    const struct panel_config *panel =
        display < config->panel_count ? &config->panels[display] : NULL;
    if (!json || (!panel && type != COMMAND_DISPLAY))
        return 0;

    struct command command;
    struct error cause;
    if (command_read(&command, type, panel, json, &cause) < 0 ||
        command_apply(&command, panels, display, now, &cause) < 0)
        return error_set(error, EINVAL, "%s: %s", config->displays[display].name, cause.text);
    return 0;
}

int state_file_restore(const cJSON *state, const struct config *config, struct panels *panels,
                       struct moment now, struct error *error)
{
    int result = 0;
    for (size_t display = 0; display < config->display_count; display++) {
        const cJSON *commands =
            json_field(json_field(state, "displays"), config->displays[display].name);
        for (enum command_type type = COMMAND_DISPLAY; type <= COMMAND_LEDS; type++)
            if (restore_command(json_field(commands, command_type_name(type)), type, config, panels,
                                display, now, error) < 0)
                result = -EINVAL;
    }
    return result;
}

const cJSON *state_file_service_memory(const cJSON *state)
{
    return json_field(state, "mqtt");
}

static void add_panel(cJSON *commands, const struct panel_config *panel, struct panel_state state)
{
    /* A level that was never changed is left out, so that editing the configuration still works. */
    if (!state.on || state.brightness != panel->brightness) {
        cJSON *light = cJSON_AddObjectToObject(commands, command_type_name(COMMAND_BRIGHTNESS));
        cJSON_AddStringToObject(light, "state", state.on ? "ON" : "OFF");
        cJSON_AddNumberToObject(light, "brightness", state.brightness);
    }

    /* Likewise dark LEDs, so that removing one from the board does not lose the others. */
    cJSON *leds = report_leds(panel->board, state.leds);
    for (size_t i = 0; i < panel->board->led_count; i++)
        if (!state.leds[i].lit)
            cJSON_DeleteItemFromObjectCaseSensitive(leds, panel->board->leds[i].name);
    /* The bar keeps the percentage that it was given, which the LEDs only round. */
    int lit = cJSON_GetArraySize(leds);
    if (state.bar > 0 && fabs(state.bar * (double)panel->board->led_count - 100.0 * lit) > 1e-6)
        cJSON_AddNumberToObject(leds, "bar", state.bar);
    if (cJSON_GetArraySize(leds) > 0)
        json_add(commands, command_type_name(COMMAND_LEDS), leds);
    else
        cJSON_Delete(leds);
}

char *state_file_format(const struct config *config, const struct panels *panels,
                        cJSON *service_memory)
{
    cJSON *state = cJSON_CreateObject();
    cJSON_AddNumberToObject(state, "format", STATE_FILE_FORMAT);
    cJSON *displays = cJSON_AddObjectToObject(state, "displays");
    for (size_t display = 0; display < config->display_count; display++) {
        cJSON *commands = cJSON_AddObjectToObject(displays, config->displays[display].name);
        const struct content *content = panels_lasting_content(panels, display);
        if (content)
            json_add(commands, command_type_name(COMMAND_DISPLAY), command_for_content(content));
        if (display < config->panel_count)
            add_panel(commands, &config->panels[display], panels_panel_state(panels, display));
    }
    json_add(state, "mqtt", service_memory);
    return json_finish(state);
}
