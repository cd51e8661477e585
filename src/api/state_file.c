#include "api/state_file.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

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

/* One display while it is restored. error keeps the last cause. */
struct restoring {
    struct panels *panels;
    size_t display;
    const struct panel_config *panel; /* NULL for a [display] */
    struct moment now;
    struct error error;
};

static bool restore_command(struct restoring *restoring, enum command_type type, const cJSON *json)
{
    struct command command;
    return !json || (command_read(&command, type, restoring->panel, json, &restoring->error) >= 0 &&
                     command_apply(&command, restoring->panels, restoring->display, restoring->now,
                                   &restoring->error) >= 0);
}

static void restore_countdown(struct restoring *restoring, const cJSON *json)
{
    struct command command;
    double ends_at_ms = 0;
    if (json_read_number(json_field(json, "ends_at_ms"), 0, 1e15, &ends_at_ms, &restoring->error) <
            0 ||
        command_read(&command, COMMAND_DISPLAY, NULL, json_field(json, "display"),
                     &restoring->error) < 0)
        return;
    struct countdown countdown = {&command.content, (int64_t)ends_at_ms};
    if (command.content.type != CONTENT_COUNTDOWN || command.content.changes_countdown ||
        panels_resume_countdown(restoring->panels, restoring->display, countdown, restoring->now,
                                NULL) < 0)
        error_set(&restoring->error, EINVAL, "a countdown cannot be shown");
}

/* If the board has changed, each LED that it still has is restored on its own. */
static void restore_leds(struct restoring *restoring, const cJSON *leds)
{
    if (restore_command(restoring, COMMAND_LEDS, leds) || !cJSON_IsObject(leds))
        return;
    for (const cJSON *led = leds->child; led; led = led->next) {
        AUTO_DELETE cJSON *one = cJSON_CreateObject();
        json_add(one, led->string, cJSON_Duplicate(led, false));
        if (strcmp(led->string, "bar") != 0)
            restore_command(restoring, COMMAND_LEDS, one);
    }
}

static void restore_night(struct restoring *restoring, const cJSON *saved)
{
    int night = 0;
    if (json_read_whole(json_field(saved, "number"), 1, INT_MAX, &night, &restoring->error) < 0 ||
        night == 0)
        return;
    panels_resume_night(restoring->panels,
                        config_home_panel(panels_config(restoring->panels), restoring->display),
                        night);
    restore_command(restoring, COMMAND_BRIGHTNESS, json_field(saved, "brightness"));
}

static void restore_display(struct restoring *restoring, const cJSON *saved)
{
    const cJSON *page = json_field(saved, "page");
    const cJSON *countdown;
    if (cJSON_IsString(page))
        panels_resume_page(restoring->panels, restoring->display, page->valuestring,
                           restoring->now);
    restore_command(restoring, COMMAND_DISPLAY, json_field(saved, "display"));
    cJSON_ArrayForEach(countdown, json_field(saved, "countdowns"))
        restore_countdown(restoring, countdown);
    if (restoring->panel) {
        restore_command(restoring, COMMAND_BRIGHTNESS, json_field(saved, "brightness"));
        restore_night(restoring, json_field(saved, "night"));
        restore_leds(restoring, json_field(saved, "leds"));
    }
}

int state_file_restore(const cJSON *state, const struct config *config, struct panels *panels,
                       struct moment now, struct error *error)
{
    int result = 0;
    for (size_t i = 0; i < config->display_count; i++) {
        const char *name = config->displays[i].name;
        struct restoring restoring = {panels, i, config_panel_of(config, i), now, {""}};
        /* Ignores the name's case, as a reload does. */
        restore_display(&restoring, cJSON_GetObjectItem(json_field(state, "displays"), name));
        if (*restoring.error.text)
            result = error_set(error, EINVAL, "%s: %s", name, restoring.error.text);
    }
    for (size_t i = 0; i < config->dial_count; i++) {
        const cJSON *value = cJSON_GetObjectItem(json_field(state, "dials"), config->dials[i].name);
        if (cJSON_IsNumber(value) || cJSON_IsNull(value))
            panels_resume_dial(panels, i, cJSON_IsNull(value) ? NAN : value->valuedouble);
    }
    return result;
}

const cJSON *state_file_service_memory(const cJSON *state)
{
    return json_field(state, "mqtt");
}

static void add_light(cJSON *saved, struct light light)
{
    report_add_light(cJSON_AddObjectToObject(saved, "brightness"), light.on, light.brightness);
}

static void add_lights(cJSON *saved, struct light_memory memory)
{
    if (memory.has_day)
        add_light(saved, memory.day);
    if (memory.night != 0) {
        cJSON *night = cJSON_AddObjectToObject(saved, "night");
        json_add_whole(night, "number", (uint64_t)memory.night);
        add_light(night, memory.night_light);
    }
}

static void add_leds(cJSON *commands, const struct panel_config *panel, struct panel_state state)
{
    /* Dark LEDs are left out: removing one from the board is then no cause for a warning. */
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

static void add_display(cJSON *saved, struct display_memory memory)
{
    if (memory.lasting)
        json_add(saved, "display", command_for_content(memory.lasting));
    cJSON *list = memory.countdown_count > 0 ? cJSON_AddArrayToObject(saved, "countdowns") : NULL;
    for (size_t i = 0; i < memory.countdown_count; i++) {
        cJSON *countdown = json_add(list, NULL, cJSON_CreateObject());
        json_add(countdown, "display", command_for_content(memory.countdowns[i].content));
        int64_t ends_at_ms = memory.countdowns[i].ends_at_ms;
        json_add_whole(countdown, "ends_at_ms", ends_at_ms > 0 ? (uint64_t)ends_at_ms : 0);
    }
    if (memory.page)
        cJSON_AddStringToObject(saved, "page", memory.page);
}

char *state_file_format(const struct config *config, const struct panels *panels,
                        cJSON *service_memory)
{
    cJSON *state = cJSON_CreateObject();
    cJSON_AddNumberToObject(state, "format", STATE_FILE_FORMAT);
    cJSON *displays = cJSON_AddObjectToObject(state, "displays");
    for (size_t display = 0; display < config->display_count; display++) {
        cJSON *commands = cJSON_AddObjectToObject(displays, config->displays[display].name);
        add_display(commands, panels_display_memory(panels, display));
        if (config_panel_of(config, display)) {
            size_t panel = config_home_panel(config, display);
            add_lights(commands, panels_light_memory(panels, panel));
            add_leds(commands, &config->panels[panel], panels_panel_state(panels, panel));
        }
    }
    cJSON *dials = config->dial_count > 0 ? cJSON_AddObjectToObject(state, "dials") : NULL;
    /* A dial at its `start` is left out, so that editing that setting still works.
     * An unknown value is NAN, which cJSON writes as null. */
    for (size_t i = 0; i < config->dial_count; i++)
        if (panels_dial_value(panels, i) != dial_number(config->dials[i].start))
            cJSON_AddNumberToObject(dials, config->dials[i].name, panels_dial_value(panels, i));
    json_add(state, "mqtt", service_memory);
    AUTO_FREE char *json = json_finish(state);
    char *line;
    return json && asprintf(&line, "%s\n", json) >= 0 ? line : NULL;
}
