/* Field names are Home Assistant's own abbreviations, which keep the payloads small. */
#include "component.h"

#include "api/json.h"
#include "base/memory.h"
#include "build_config.h"
#include "mqtt/topic.h"

#define TRIGGER "device_automation"

uint32_t component_key_kinds(const struct panel_config *panel)
{
    return KIND_BIT(KIND_KEY) | KIND_BIT(KIND_HELD) | KIND_BIT(KIND_ON_PRESS) |
           KIND_BIT(KIND_ON_RELEASE) | KIND_BIT(KIND_ON_CLICK) | KIND_BIT(KIND_ON_LONG_PRESS) |
           (panel->double_click_ms ? KIND_BIT(KIND_ON_DOUBLE_CLICK) : 0) |
           (panel->repeat_ms ? KIND_BIT(KIND_ON_REPEAT) : 0);
}

static void add(cJSON *json, const char *name, const char *text)
{
    cJSON_AddStringToObject(json, name, text);
}

__attribute__((format(printf, 3, 4))) static void add_format(cJSON *json, const char *name,
                                                             const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    AUTO_FREE char *text = xvasprintf(format, arguments);
    va_end(arguments);
    add(json, name, text);
}

static void add_topic(cJSON *json, const char *name, const struct config *config,
                      const char *display, const char *rest)
{
    add(json, name, topic_make(&config->broker, "%s/%s", display, rest).text);
}

static void add_panel_topic(cJSON *json, const char *name, const struct component *component,
                            const char *rest)
{
    add_topic(json, name, component->config, component->panel->name, rest);
}

static void append(cJSON *array, const char *text)
{
    cJSON_AddItemToArray(array, cJSON_CreateString(text));
}

static enum key_event_type trigger_event(enum kind kind)
{
    return (enum key_event_type)(kind - KIND_ON_PRESS);
}

static const char *trigger_type(enum kind kind)
{
    if (kind == KIND_ON_COUNTDOWN)
        return "countdown_finished";
    return kind == KIND_ON_ENTRY ? "entry" : key_event_type_name(trigger_event(kind));
}

/* Available while the daemon is, and each panel n with bit n set. */
static void add_availability(cJSON *json, const struct config *config, uint64_t panels)
{
    const struct broker_config *broker = &config->broker;
    cJSON *list = cJSON_AddArrayToObject(json, "avty");
    add(json_add(list, NULL, cJSON_CreateObject()), "t", topic_make(broker, "status").text);
    for (size_t i = 0; i < config->panel_count; i++)
        if (panels >> i & 1)
            add(json_add(list, NULL, cJSON_CreateObject()), "t",
                topic_make(broker, "%s/status", config->panels[i].name).text);
    /* In the default mode, a panel's retained "online" would hide the daemon's will. */
    add(json, "avty_mode", "all");
}

/*
 * The state topic of a display that leaves the configuration is cleared, and an LED that leaves
 * is gone from it, before Home Assistant has dropped the entity. So each template copes with an
 * empty payload and a missing field; None is "unknown".
 */

/* For automations that want more than text: the command topic, and whether new content would
 * cancel a timer. */
static void add_attributes(cJSON *json, const struct config *config, const char *display)
{
    struct topic topic = topic_make(&config->broker, "%s/display/set", display);
    /* A prefix may hold what JSON or the template language would read as its own. */
    char escaped[6 * TOPIC_SIZE];
    size_t length = 0;
    for (const char *c = topic.text; *c; c++) {
        if (strchr("\"\\{}", *c))
            length += (size_t)sprintf(escaped + length, "\\u%04x", (unsigned)*c);
        else
            escaped[length++] = *c;
    }
    add_topic(json, "json_attr_t", config, display, "state");
    add_format(json, "json_attr_tpl",
               "{\"topic\":\"%.*s\",\"timer\":{{'true' if value and ('ends_at_ms' in value_json or "
               "value_json.get('paused') or value_json.content=='stopwatch') else 'false'}} }",
               (int)length, escaped);
}

static void add_display_availability(cJSON *json, const struct config *config, const char *name)
{
    const struct display_config *display = &config->displays[config_find_display(config, name)];
    uint64_t panels = 0;
    for (size_t i = 0; i < display->digit_count; i++)
        panels |= UINT64_C(1) << display->digits[i].panel;
    add_availability(json, config, panels);
}

static void add_display(cJSON *json, const struct component *component)
{
    const struct config *config = component->config;
    const char *display = component->part;
    add_topic(json, "cmd_t", config, display, "display/set");
    add_display_availability(json, config, display);
    /* Always wrapped in JSON: a bare text could be empty, or start with a brace. A message stays
     * for 5 s, plus the time that it could take to scroll by. */
    if (component->kind == KIND_MESSAGE) {
        add_format(json, "cmd_tpl",
                   "{%%set t=value[:%d]%%}{{{'text':t,'duration':5+t|length*%d//1000}"
                   "|to_json}}",
                   TEXT_LENGTH_MAX, SCROLL_MS_DEFAULT);
        return;
    }
    add(json, "cmd_tpl", "{{{'text':value}|to_json}}");
    add_topic(json, "stat_t", config, display, "state");
    add_format(json, "val_tpl", "{{value_json.text[:%d] if value else ''}}", TEXT_LENGTH_MAX);
    add_attributes(json, config, display);
}

/* The default schema rather than the JSON one, which takes no template and so fails on a cleared
 * topic. Home Assistant sends a level from 1 to the scale, never 0. The category keeps the panel
 * out of "turn off the kitchen lights". */
static void add_brightness(cJSON *json, const struct component *component)
{
    add_panel_topic(json, "cmd_t", component, "brightness/set");
    add_panel_topic(json, "bri_cmd_t", component, "brightness/set");
    add_panel_topic(json, "bri_stat_t", component, "state");
    add(json, "stat_val_tpl", "{{value_json.state if value else None}}");
    add(json, "bri_val_tpl", "{{value_json.brightness if value else ''}}");
    cJSON_AddNumberToObject(json, "bri_scl", 8);
    add(json, "ent_cat", "config");
}

static void add_bar(cJSON *json, const struct component *component)
{
    add_panel_topic(json, "cmd_t", component, "leds/set");
    add(json, "cmd_tpl", "{\"bar\":{{value}}}");
    add(json, "val_tpl", "{{value_json.get('bar') if value else None}}");
    cJSON_AddNumberToObject(json, "min", 0);
    cJSON_AddNumberToObject(json, "max", 100);
    add(json, "unit_of_meas", "%");
}

static void add_diagnostic(cJSON *json, const struct component *component)
{
    static const char *const fields[KIND_COUNT] = {
        [KIND_REJECTED_READS] = "rejected_reads",
        [KIND_DROPPED_EVENTS] = "dropped_events",
        [KIND_SCAN_LATENESS] = "late_p99_us",
    };
    bool is_time = component->kind == KIND_SCAN_LATENESS;
    add_panel_topic(json, "stat_t", component, "stats");
    add_format(json, "val_tpl", "{{value_json.%s if value else None}}", fields[component->kind]);
    add(json, "stat_cla", is_time ? "measurement" : "total_increasing");
    add(json, "ent_cat", "diagnostic");
    if (is_time)
        add(json, "unit_of_meas", "μs");
}

/* Needs only the daemon to be available: it says why the panel is not. */
static void add_problem(cJSON *json, const struct component *component)
{
    add_panel_topic(json, "stat_t", component, "stats");
    add(json, "val_tpl", "{{(value_json.get('problem') or 'OK')[:255] if value else None}}");
    add(json, "ent_cat", "diagnostic");
    add_availability(json, component->config, 0);
}

static void add_led(cJSON *json, const struct component *component)
{
    add_panel_topic(json, "cmd_t", component, "leds/set");
    add_format(json, "cmd_tpl", "{\"%s\":\"{{value|lower}}\"}", component->part);
    add_format(json, "val_tpl",
               "{{'ON' if value and value_json.leds.get('%s','off')!='off' else 'OFF'}}",
               component->part);
}

static void add_color_led(cJSON *json, const struct component *component)
{
    const char *name = component->part;
    const struct board *board = component->panel->board;
    const struct board_led *led = &board->leds[board_find_led(board, name)];
    cJSON *options = cJSON_AddArrayToObject(json, "ops");
    append(options, "off");
    for (size_t i = 0; i < led->color_count; i++) {
        char blinking[LED_COLOR_SIZE + sizeof("-blink")];
        snprintf(blinking, sizeof(blinking), "%s-blink", led->colors[i].name);
        append(options, led->colors[i].name);
        append(options, blinking);
    }
    add_panel_topic(json, "cmd_t", component, "leds/set");
    add_format(json, "cmd_tpl", "{\"%s\":\"{{value}}\"}", name);
    add_format(json, "val_tpl", "{{value_json.leds.get('%s') if value else None}}", name);
}

static void add_key(cJSON *json, const struct component *component)
{
    struct topic topic = topic_make(&component->config->broker, "%s/key/%s", component->panel->name,
                                    component->part);
    if (component->kind != KIND_KEY) {
        add(json, "t", topic.text);
        add(json, "val_tpl", "{{value_json.event_type}}");
        add(json, "pl", key_event_type_name(trigger_event(component->kind)));
        return;
    }

    cJSON *types = cJSON_AddArrayToObject(json, "evt_typ");
    for (enum kind kind = KIND_ON_PRESS; kind <= KIND_ON_REPEAT; kind++)
        if (component_key_kinds(component->panel) & KIND_BIT(kind))
            append(types, key_event_type_name(trigger_event(kind)));
    add(json, "stat_t", topic.text);
    add(json, "dev_cla", "button");
}

static void add_held(cJSON *json, const struct component *component)
{
    add_format(json, "val_tpl", "{{'ON' if value and '%s' in value_json.held else 'OFF'}}",
               component->part);
}

static void add_choices(cJSON *json, const struct dial_config *dial)
{
    add_format(json, "val_tpl", "{{value_json.get('dials',{}).get('%s') if value else None}}",
               dial->name);
    cJSON *options = cJSON_AddArrayToObject(json, "ops");
    for (const char *const *choice = dial->choices; *choice; choice++)
        append(options, *choice);
}

static void add_range(cJSON *json, const struct dial_config *dial)
{
    const char *unit = dial->style.is_duration ? "s" : dial->style.suffix ? dial->style.suffix : "";
    unit += strspn(unit, " ");
    /* Home Assistant logs an error for a value past the ends, and keeps the old one. */
    add_format(json, "val_tpl",
               "{%%set v=value_json.get('dials',{}).get('%s') if value else None%%}"
               "{{v if v is number and %.15g<=v<=%.15g else None}}",
               dial->name, dial_number(dial->min), dial_number(dial->max));
    cJSON_AddNumberToObject(json, "min", dial_number(dial->min));
    cJSON_AddNumberToObject(json, "max", dial_number(dial->max));
    cJSON_AddNumberToObject(json, "step", dial_number(dial->step));
    if (*unit)
        add(json, "unit_of_meas", unit);
}

static void add_dial(cJSON *json, const struct component *component)
{
    const struct config *config = component->config;
    const struct dial_config *dial = &config->dials[config_find_dial(config, component->part)];
    const char *display = config->displays[dial->display].name;
    add_topic(json, "cmd_t", config, display, "dials/set");
    add_format(json, "cmd_tpl", "{\"%s\":%s}", dial->name,
               dial->choices ? "\"{{value}}\"" : "{{value}}");
    add_topic(json, "stat_t", config, display, "state");
    if (dial->choices)
        add_choices(json, dial);
    else
        add_range(json, dial);
}

/* With no duration it rings for the longest time that it can, an hour. */
static void add_buzzer(cJSON *json, const struct component *component)
{
    add_panel_topic(json, "cmd_t", component, "action/set");
    add(json, "cmd_tpl", "beep {{[duration|default(0)|int or 3600,3600]|min}}s");
    add(json, "cmd_off_tpl", "beep off");
    add(json, "stat_val_tpl", "{{value_json.get('buzzer','off')|upper if value else 'OFF'}}");
    cJSON_AddFalseToObject(json, "sup_vol");
}

static void add_countdown_end(cJSON *json, const struct component *component)
{
    add_topic(json, "stat_t", component->config, component->part, "state");
    add_display_availability(json, component->config, component->part);
    add(json, "dev_cla", "timestamp");
    add(json, "val_tpl",
        "{{as_datetime(value_json.ends_at_ms/1000) if value and 'ends_at_ms' in value_json "
        "else None}}");
}

/* Triggers and no entities, so that what is typed stays out of Home Assistant's history. */
static void add_event_trigger(cJSON *json, const struct component *component)
{
    if (component->kind == KIND_ON_COUNTDOWN) {
        add_topic(json, "t", component->config, component->part, "event");
        add(json, "val_tpl", "{{value_json.event_type}}");
        add(json, "pl", trigger_type(component->kind));
        return;
    }
    add_panel_topic(json, "t", component, "event");
    add(json, "val_tpl", "{{value_json.event_type}}:{{value_json.get('keypad')}}");
    add_format(json, "pl", "%s:%s", trigger_type(component->kind), component->part);
}

static const struct {
    const char *platform;
    const char *key;
    const char *label; /* follows the part's name, if that is not the panel's */
    const char *icon;
    void (*add_topics_and_templates)(cJSON *json, const struct component *component);
} KINDS[KIND_COUNT] = {
    [KIND_TEXT] = {"text", "text", NULL, "mdi:numeric", add_display},
    [KIND_MESSAGE] = {"notify", "message", "message", NULL, add_display},
    [KIND_BRIGHTNESS] = {"light", "brightness", "brightness", "mdi:brightness-6", add_brightness},
    [KIND_BAR] = {"number", "bar", "bar", "mdi:led-strip", add_bar},
    [KIND_REJECTED_READS] = {"sensor", "rejected", "rejected reads", "mdi:counter", add_diagnostic},
    [KIND_DROPPED_EVENTS] = {"sensor", "dropped", "dropped events", "mdi:counter", add_diagnostic},
    [KIND_SCAN_LATENESS] = {"sensor", "lateness", "scan lateness", "mdi:timer-outline",
                            add_diagnostic},
    [KIND_LED] = {"switch", "led", NULL, "mdi:led-on", add_led},
    [KIND_COLOR_LED] = {"select", "color", NULL, "mdi:led-on", add_color_led},
    [KIND_KEY] = {"event", "key", NULL, NULL, add_key},
    [KIND_HELD] = {"binary_sensor", "held", "held", NULL, add_held},
    [KIND_ON_PRESS] = {TRIGGER, "press", NULL, NULL, add_key},
    [KIND_ON_RELEASE] = {TRIGGER, "release", NULL, NULL, add_key},
    [KIND_ON_CLICK] = {TRIGGER, "click", NULL, NULL, add_key},
    [KIND_ON_DOUBLE_CLICK] = {TRIGGER, "double", NULL, NULL, add_key},
    [KIND_ON_LONG_PRESS] = {TRIGGER, "long", NULL, NULL, add_key},
    [KIND_ON_REPEAT] = {TRIGGER, "repeat", NULL, NULL, add_key},
    [KIND_PROBLEM] = {"sensor", "problem", "problem", "mdi:alert-circle-outline", add_problem},
    [KIND_DIAL] = {"number", "dial", NULL, "mdi:knob", add_dial},
    [KIND_COUNTDOWN_END] = {"sensor", "ends", "countdown end", "mdi:timer-sand", add_countdown_end},
    [KIND_ON_COUNTDOWN] = {TRIGGER, "finished", NULL, NULL, add_event_trigger},
    [KIND_ON_ENTRY] = {TRIGGER, "entry", NULL, NULL, add_event_trigger},
    [KIND_CHOICE] = {"select", "choice", NULL, "mdi:knob", add_dial},
    [KIND_BUZZER] = {"siren", "buzzer", "buzzer", NULL, add_buzzer},
};

_Static_assert(KIND_ON_REPEAT - KIND_ON_PRESS == KEY_EVENT_TYPE_COUNT - 1,
               "a trigger for each event type, in their order");

struct component_key component_key(const struct component *component)
{
    struct component_key key;
    snprintf(key.text, sizeof(key.text), "%s_%s", KINDS[component->kind].key, component->part);
    return key;
}

static void add_name(cJSON *json, const struct component *component)
{
    const char *label = KINDS[component->kind].label;
    bool of_panel = (component->kind < KIND_LED || component->kind == KIND_PROBLEM ||
                     component->kind == KIND_COUNTDOWN_END || component->kind == KIND_BUZZER) &&
                    strcmp(component->part, component->panel->name) == 0;
    if (of_panel && !label)
        cJSON_AddNullToObject(json, "name");
    else if (of_panel)
        add_format(json, "name", "%c%s", label[0] - 'a' + 'A', label + 1);
    else if (label)
        add_format(json, "name", "%s %s", component->part, label);
    else
        add(json, "name", component->part);
}

static void add_identity(cJSON *json, const struct component *component, const char *device_id)
{
    enum kind kind = component->kind;
    if (strcmp(KINDS[kind].platform, TRIGGER) == 0) {
        add(json, "atype", "trigger");
        add(json, "stype", component->part);
        add(json, "type", trigger_type(kind));
        return;
    }

    add_format(json, "uniq_id", "%s:%s", device_id, component_key(component).text);
    add_name(json, component);
    if (KINDS[kind].icon)
        add(json, "ic", KINDS[kind].icon);
    if (kind == KIND_HELD)
        cJSON_AddFalseToObject(json, "en");
}

char *component_print(const struct component *component, const char *device_id)
{
    cJSON *json = cJSON_CreateObject();
    add(json, "p", KINDS[component->kind].platform);
    if (component->panel) {
        add_identity(json, component, device_id);
        KINDS[component->kind].add_topics_and_templates(json, component);
    }
    return json_finish(json);
}

/* Home Assistant rejects the whole device for one unknown field here. */
char *component_print_shared(const char *device_id, const struct config *config, size_t panel)
{
    const char *name = config->panels[panel].name;
    const struct board *board = config->panels[panel].board;
    AUTO_DELETE cJSON *json = cJSON_CreateObject();
    cJSON *device = cJSON_AddObjectToObject(json, "dev");
    cJSON *origin = cJSON_AddObjectToObject(json, "o");
    add(device, "ids", device_id);
    add_format(device, "name", "%s %s", config->broker.node, name);
    add(device, "mf", "ledkey");
    add(device, "mdl", board->title ? board->title : board->chip_name);
    add(device, "hw", board->chip_name);
    add(device, "sw", LEDKEY_VERSION);
    add(origin, "name", "ledkey");
    add(origin, "sw", LEDKEY_VERSION);
    add_topic(json, "stat_t", config, name, "state");
    add_availability(json, config, UINT64_C(1) << panel);
    return cJSON_PrintUnformatted(json);
}
