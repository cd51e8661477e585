#include "api/state_file.h"

#include "api/command.h"
#include "api/json.h"
#include "api/report.h"
#include "base/utf8.h"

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

const cJSON *state_file_service_memory(const cJSON *state)
{
    return json_field(state, "mqtt");
}

/* Reading. Each function leaves out what it cannot read, and puts the cause in `error`. */

static bool read_command(struct command *command, enum command_type type, const cJSON *json,
                         struct error *error)
{
    return json && command_read(command, type, NULL, json, error) >= 0;
}

static bool read_light(struct light *light, const cJSON *parent, struct error *error)
{
    struct command command;
    if (!read_command(&command, COMMAND_BRIGHTNESS, json_field(parent, "brightness"), error))
        return false;
    unsigned level = command.light.brightness;
    *light = (struct light){command.light.on, level > 0 ? level : BRIGHTNESS_MAX / 2};
    return true;
}

static void read_leds(struct leds_snapshot *leds, const cJSON *json, struct error *error)
{
    const cJSON *bar = json_field(json, "bar");
    leds->has_bar = bar && json_read_number(bar, 0, 100, &leds->bar, error) >= 0;
    for (const cJSON *led = cJSON_IsObject(json) ? json->child : NULL; led; led = led->next) {
        if (led == bar)
            continue;
        if (!cJSON_IsString(led) || leds->count == BOARD_LEDS_MAX) {
            error_set(error, EINVAL, "the LED \"%s\" cannot be read", led->string);
            continue;
        }
        utf8_copy(leds->list[leds->count].name, NAME_SIZE, led->string);
        utf8_copy(leds->list[leds->count++].word.text, sizeof(struct led_word), led->valuestring);
    }
}

static void read_panel(struct panel_snapshot *panel, const cJSON *json, int64_t now_ms,
                       struct error *error)
{
    utf8_copy(panel->name, sizeof(panel->name), json->string);
    panel->light.has_day = read_light(&panel->light.day, json, error);
    const cJSON *night = json_field(json, "night");
    int number = 0;
    if (json_read_whole(json_field(night, "number"), 1, INT_MAX, &number, error) >= 0 &&
        read_light(&panel->light.night_light, night, error))
        panel->light.night = number;
    read_leds(&panel->leds, json_field(json, "leds"), error);
    panel->leds.blink_started_ms = now_ms;
}

static struct timed_content *add_layer(struct layers *layers, const struct content *content,
                                       int64_t sent_ms)
{
    if (content->duration_ms == 0)
        layers->commanded = true;
    else if (layers->top < MESSAGES_MAX)
        layers->top++;
    struct timed_content *layer = &layers->list[content->duration_ms == 0 ? 0 : layers->top];
    *layer = (struct timed_content){.content = *content, .started_ms = sent_ms, .sent_ms = sent_ms};
    return layer;
}

/* The file has one time for each timer: when it was or will be at zero, or how long it has run. */
static const char *timer_field(const struct content *content, bool is_paused)
{
    return is_paused                            ? "paused_after_ms"
           : content->type == CONTENT_STOPWATCH ? "started_at_ms"
                                                : "ends_at_ms";
}

static void read_timer(struct layers *layers, const cJSON *json, struct moment now,
                       struct error *error)
{
    struct command command;
    const struct content *content = &command.content;
    bool is_paused = json_field(json, "paused_after_ms") != NULL;
    double ms = 0;
    if (!read_command(&command, COMMAND_DISPLAY, json_field(json, "display"), NULL) ||
        !content_is_timer(content) || content->changes_countdown ||
        json_read_number(json_field(json, timer_field(content, is_paused)), 0, 1e15, &ms, NULL) <
            0) {
        error_set(error, EINVAL, "a countdown cannot be read");
        return;
    }
    int64_t zero_ms = (int64_t)ms - (now.wall_ms - now.monotonic_ms);
    struct timed_content *timer =
        add_layer(layers, content,
                  is_paused ? now.monotonic_ms - (int64_t)ms
                            : zero_ms - content->countdown_s * MS_PER_SECOND);
    timer->is_paused = is_paused;
    timer->paused_ms = now.monotonic_ms;
    layers->follows_wall_clock = true;
    layers->resumed_ms = now.monotonic_ms;
}

static void read_display(struct display_snapshot *display, const cJSON *json, struct moment now,
                         struct error *error)
{
    utf8_copy(display->name, sizeof(display->name), json->string);
    const cJSON *page = json_field(json, "page");
    if (cJSON_IsString(page))
        utf8_copy(display->pages.name, sizeof(display->pages.name), page->valuestring);
    display->pages.turn.started_ms = now.monotonic_ms;

    struct command base;
    if (read_command(&base, COMMAND_DISPLAY, json_field(json, "display"), error) &&
        !base.content.changes_countdown)
        add_layer(&display->layers, &base.content, now.monotonic_ms);
    const cJSON *countdown;
    cJSON_ArrayForEach(countdown, json_field(json, "countdowns"))
        read_timer(&display->layers, countdown, now, error);
}

static void read_dial(struct dial_snapshot *dial, const cJSON *json, int64_t now_ms)
{
    utf8_copy(dial->name, sizeof(dial->name), json->string);
    dial->is_at_start = !cJSON_IsNumber(json) && !cJSON_IsString(json);
    if (cJSON_IsString(json))
        utf8_copy(dial->choice, sizeof(dial->choice), json->valuestring);
    dial->state = (struct dial_state){
        .is_unknown = cJSON_IsNull(json), .is_from_source = true, .started_ms = now_ms};
    if (cJSON_IsNumber(json))
        dial->state.value = dial_thousandths(json->valuedouble);
}

int state_file_restore(const cJSON *state, struct panels *panels, struct moment now,
                       struct error *error)
{
    const struct config *config = panels_config(panels);
    AUTO_SNAPSHOT struct snapshot *snapshot = snapshot_new(config);
    snapshot->wall_offset_ms = now.wall_ms - now.monotonic_ms;
    int result = 0;
    /* cJSON_GetObjectItem ignores the case of a name, as a reload does. */
    for (size_t i = 0; i < config->display_count; i++) {
        const char *name = config->displays[i].name;
        const cJSON *json = cJSON_GetObjectItem(json_field(state, "displays"), name);
        struct error cause = {""};
        if (json)
            read_display(&snapshot->displays[snapshot->display_count++], json, now, &cause);
        if (json && config_panel_of(config, i))
            read_panel(&snapshot->panels[snapshot->panel_count++], json, now.monotonic_ms, &cause);
        if (*cause.text)
            result = error_set(error, EINVAL, "%s: %s", name, cause.text);
    }
    for (size_t i = 0; i < config->dial_count; i++) {
        const cJSON *json = cJSON_GetObjectItem(json_field(state, "dials"), config->dials[i].name);
        if (json)
            read_dial(&snapshot->dials[snapshot->dial_count++], json, now.monotonic_ms);
    }
    return panels_restore(panels, snapshot, now, error) < 0 ? -EINVAL : result;
}

/* Writing. */

static void write_light(cJSON *parent, struct light light)
{
    report_add_light(cJSON_AddObjectToObject(parent, "brightness"), light.on, light.brightness);
}

static void write_panel(cJSON *json, const struct panel_snapshot *panel)
{
    if (panel->light.has_day)
        write_light(json, panel->light.day);
    if (panel->light.night != 0) {
        cJSON *night = cJSON_AddObjectToObject(json, "night");
        json_add_whole(night, "number", (uint64_t)panel->light.night);
        write_light(night, panel->light.night_light);
    }
    /* Dark LEDs are left out: removing one from the board is then no cause for a warning. */
    cJSON *leds = cJSON_AddObjectToObject(json, "leds");
    for (size_t i = 0; i < panel->leds.count; i++)
        if (strcmp(panel->leds.list[i].word.text, "off") != 0)
            cJSON_AddStringToObject(leds, panel->leds.list[i].name, panel->leds.list[i].word.text);
    if (panel->leds.has_bar && panel->leds.bar > 0)
        cJSON_AddNumberToObject(leds, "bar", panel->leds.bar);
    if (!leds->child)
        cJSON_DeleteItemFromObjectCaseSensitive(json, "leds");
}

static void write_display(cJSON *json, const struct display_snapshot *display,
                          int64_t wall_offset_ms)
{
    static const struct content cleared = {.type = CONTENT_CLEAR};
    const struct layers *layers = &display->layers;
    const struct content *base = &layers->list[0].content;
    if (layers->commanded)
        json_add(
            json, "display",
            command_for_content(base->expire_ms > 0 || content_is_timer(base) ? &cleared : base));

    cJSON *countdowns = NULL;
    for (const struct timed_content *layer = layers->list; layer <= &layers->list[layers->top];
         layer++) {
        if (!content_is_timer(&layer->content))
            continue;
        countdowns = countdowns ? countdowns : cJSON_AddArrayToObject(json, "countdowns");
        cJSON *countdown = json_add(countdowns, NULL, cJSON_CreateObject());
        json_add(countdown, "display", command_for_content(&layer->content));
        int64_t ms =
            layer->is_paused
                ? layer->paused_ms - layer->sent_ms
                : layer->sent_ms + layer->content.countdown_s * MS_PER_SECOND + wall_offset_ms;
        json_add_whole(countdown, timer_field(&layer->content, layer->is_paused),
                       ms > 0 ? (uint64_t)ms : 0);
    }
    if (display->pages.stays)
        cJSON_AddStringToObject(json, "page", display->pages.name);
}

char *state_file_format(const struct snapshot *snapshot, enum state_scope scope,
                        cJSON *service_memory)
{
    cJSON *state = cJSON_CreateObject();
    cJSON_AddNumberToObject(state, "format", STATE_FILE_FORMAT);
    cJSON *displays = cJSON_AddObjectToObject(state, "displays");
    for (size_t i = 0; i < snapshot->display_count; i++)
        write_display(cJSON_AddObjectToObject(displays, snapshot->displays[i].name),
                      &snapshot->displays[i], snapshot->wall_offset_ms);
    for (size_t i = 0; i < snapshot->panel_count; i++)
        write_panel(cJSON_GetObjectItem(displays, snapshot->panels[i].name), &snapshot->panels[i]);

    cJSON *dials = snapshot->dial_count > 0 ? cJSON_AddObjectToObject(state, "dials") : NULL;
    for (const struct dial_snapshot *dial = snapshot->dials;
         dial < snapshot->dials + snapshot->dial_count; dial++) {
        if (scope == STATE_COMMANDED && dial->state.is_from_source)
            continue;
        if (dial->state.is_unknown)
            cJSON_AddNullToObject(dials, dial->name);
        else if (!dial->is_at_start && *dial->choice)
            cJSON_AddStringToObject(dials, dial->name, dial->choice);
        else if (!dial->is_at_start)
            cJSON_AddNumberToObject(dials, dial->name, dial_number(dial->state.value));
    }
    json_add(state, "mqtt", service_memory);
    AUTO_FREE char *json = json_finish(state);
    return xasprintf("%s\n", json);
}
