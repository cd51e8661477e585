/* Field names are Home Assistant's own abbreviations, which keep the payloads small. */
#include "component.h"

#include "api/json.h"
#include "base/memory.h"
#include "build_config.h"
#include "mqtt/topic.h"

#define TRIGGER "device_automation"

static const struct {
    const char *platform;
    const char *key;
    const char *label; /* follows the part's name, if that is not the panel's */
    const char *icon;
} KINDS[KIND_COUNT] = {
    [KIND_TEXT] = {"text", "text", NULL, "mdi:numeric"},
    [KIND_MESSAGE] = {"notify", "message", "message", NULL},
    [KIND_BRIGHTNESS] = {"light", "brightness", "brightness", "mdi:brightness-6"},
    [KIND_BAR] = {"number", "bar", "bar", "mdi:led-strip"},
    [KIND_REJECTED_READS] = {"sensor", "rejected", "rejected reads", "mdi:counter"},
    [KIND_DROPPED_EVENTS] = {"sensor", "dropped", "dropped events", "mdi:counter"},
    [KIND_SCAN_LATENESS] = {"sensor", "lateness", "scan lateness", "mdi:timer-outline"},
    [KIND_LED] = {"switch", "led", NULL, "mdi:led-on"},
    [KIND_COLOR_LED] = {"select", "color", NULL, "mdi:led-on"},
    [KIND_KEY] = {"event", "key", NULL, NULL},
    [KIND_HELD] = {"binary_sensor", "held", "held", NULL},
    [KIND_ON_PRESS] = {TRIGGER, "press", NULL, NULL},
    [KIND_ON_RELEASE] = {TRIGGER, "release", NULL, NULL},
    [KIND_ON_CLICK] = {TRIGGER, "click", NULL, NULL},
    [KIND_ON_DOUBLE_CLICK] = {TRIGGER, "double", NULL, NULL},
    [KIND_ON_LONG_PRESS] = {TRIGGER, "long", NULL, NULL},
    [KIND_ON_REPEAT] = {TRIGGER, "repeat", NULL, NULL},
    [KIND_PROBLEM] = {"sensor", "problem", "problem", "mdi:alert-circle-outline"},
    [KIND_DIAL] = {"number", "dial", NULL, "mdi:knob"},
    [KIND_COUNTDOWN_END] = {"sensor", "ends", "countdown end", "mdi:timer-sand"},
    [KIND_ON_COUNTDOWN] = {TRIGGER, "finished", NULL, NULL},
    [KIND_ON_ENTRY] = {TRIGGER, "entry", NULL, NULL},
    [KIND_CHOICE] = {"select", "choice", NULL, "mdi:knob"},
    [KIND_BUZZER] = {"siren", "buzzer", "buzzer", NULL},
};

_Static_assert(KIND_ON_REPEAT - KIND_ON_PRESS == KEY_EVENT_TYPE_COUNT - 1,
               "a trigger for each event type, in their order");

struct component_key component_key(struct component component)
{
    struct component_key key;
    snprintf(key.text, sizeof(key.text), "%s_%s", KINDS[component.kind].key, component.part);
    return key;
}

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
    struct topic topic = topic_make(&config->broker, "%s/%s", display, rest);
    add(json, name, topic.text);
}

static void append(cJSON *array, const char *text)
{
    cJSON_AddItemToArray(array, cJSON_CreateString(text));
}

static void add_name(cJSON *json, struct component component, const char *panel_name)
{
    const char *label = KINDS[component.kind].label;
    bool of_panel = (component.kind < KIND_LED || component.kind == KIND_PROBLEM ||
                     component.kind == KIND_COUNTDOWN_END || component.kind == KIND_BUZZER) &&
                    strcmp(component.part, panel_name) == 0;
    if (of_panel && !label)
        cJSON_AddNullToObject(json, "name");
    else if (of_panel)
        add_format(json, "name", "%c%s", label[0] - 'a' + 'A', label + 1);
    else if (label)
        add_format(json, "name", "%s %s", component.part, label);
    else
        add(json, "name", component.part);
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

static void add_identity(cJSON *json, struct component component, const char *device_id,
                         const char *panel_name)
{
    enum kind kind = component.kind;
    add(json, "p", KINDS[kind].platform);
    if (strcmp(KINDS[kind].platform, TRIGGER) == 0) {
        add(json, "atype", "trigger");
        add(json, "stype", component.part);
        add(json, "type", trigger_type(kind));
        return;
    }

    add_format(json, "uniq_id", "%s:%s", device_id, component_key(component).text);
    add_name(json, component, panel_name);
    if (KINDS[kind].icon)
        add(json, "ic", KINDS[kind].icon);
    if (kind == KIND_HELD)
        cJSON_AddFalseToObject(json, "en");
}

static void append_availability(cJSON *list, struct topic topic)
{
    add(json_add(list, NULL, cJSON_CreateObject()), "t", topic.text);
}

/* Available while the daemon is, and each panel n with bit n set. */
static void add_availability(cJSON *json, const struct config *config, uint64_t panels)
{
    const struct broker_config *broker = &config->broker;
    cJSON *list = cJSON_AddArrayToObject(json, "avty");
    append_availability(list, topic_make(broker, "status"));
    for (size_t i = 0; i < config->panel_count; i++)
        if (panels >> i & 1)
            append_availability(list, topic_make(broker, "%s/status", config->panels[i].name));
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

static void add_display(cJSON *json, struct component component, const struct config *config)
{
    const char *display = component.part;
    add_topic(json, "cmd_t", config, display, "display/set");
    add_display_availability(json, config, display);
    /* Always wrapped in JSON: a bare text could be empty, or start with a brace. A message stays
     * for 5 s, plus the time that it could take to scroll by. */
    if (component.kind == KIND_MESSAGE) {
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
static void add_brightness(cJSON *json, const struct config *config, const char *panel)
{
    add_topic(json, "cmd_t", config, panel, "brightness/set");
    add_topic(json, "bri_cmd_t", config, panel, "brightness/set");
    add_topic(json, "bri_stat_t", config, panel, "state");
    add(json, "stat_val_tpl", "{{value_json.state if value else None}}");
    add(json, "bri_val_tpl", "{{value_json.brightness if value else ''}}");
    cJSON_AddNumberToObject(json, "bri_scl", 8);
    add(json, "ent_cat", "config");
}

static void add_bar(cJSON *json, const struct config *config, const char *panel)
{
    add_topic(json, "cmd_t", config, panel, "leds/set");
    add(json, "cmd_tpl", "{\"bar\":{{value}}}");
    add(json, "val_tpl", "{{value_json.get('bar') if value else None}}");
    cJSON_AddNumberToObject(json, "min", 0);
    cJSON_AddNumberToObject(json, "max", 100);
    add(json, "unit_of_meas", "%");
}

static void add_diagnostic(cJSON *json, const struct config *config, const char *panel,
                           const char *field, const char *state_class)
{
    add_topic(json, "stat_t", config, panel, "stats");
    add_format(json, "val_tpl", "{{value_json.%s if value else None}}", field);
    add(json, "stat_cla", state_class);
    add(json, "ent_cat", "diagnostic");
}

/* Needs only the daemon to be available: it says why the panel is not. */
static void add_problem(cJSON *json, const struct config *config, const char *panel)
{
    add_topic(json, "stat_t", config, panel, "stats");
    add(json, "val_tpl", "{{(value_json.get('problem') or 'OK')[:255] if value else None}}");
    add(json, "ent_cat", "diagnostic");
    add_availability(json, config, 0);
}

static void add_led(cJSON *json, const struct config *config, const char *panel, const char *led)
{
    add_topic(json, "cmd_t", config, panel, "leds/set");
    add_format(json, "cmd_tpl", "{\"%s\":\"{{value|lower}}\"}", led);
    add_format(json, "val_tpl",
               "{{'ON' if value and value_json.leds.get('%s','off')!='off' else 'OFF'}}", led);
}

static void add_color_led(cJSON *json, const struct config *config,
                          const struct panel_config *panel, const char *name)
{
    const struct board_led *led = &panel->board->leds[board_find_led(panel->board, name)];
    cJSON *options = cJSON_AddArrayToObject(json, "ops");
    append(options, "off");
    for (size_t i = 0; i < led->color_count; i++) {
        char blinking[LED_COLOR_SIZE + sizeof("-blink")];
        snprintf(blinking, sizeof(blinking), "%s-blink", led->colors[i].name);
        append(options, led->colors[i].name);
        append(options, blinking);
    }
    add_topic(json, "cmd_t", config, panel->name, "leds/set");
    add_format(json, "cmd_tpl", "{\"%s\":\"{{value}}\"}", name);
    add_format(json, "val_tpl", "{{value_json.leds.get('%s') if value else None}}", name);
}

static void add_key(cJSON *json, struct component component, const struct config *config,
                    const struct panel_config *panel)
{
    struct topic topic = topic_make(&config->broker, "%s/key/%s", panel->name, component.part);
    if (component.kind != KIND_KEY) {
        add(json, "t", topic.text);
        add(json, "val_tpl", "{{value_json.event_type}}");
        add(json, "pl", key_event_type_name(trigger_event(component.kind)));
        return;
    }

    cJSON *types = cJSON_AddArrayToObject(json, "evt_typ");
    for (enum kind kind = KIND_ON_PRESS; kind <= KIND_ON_REPEAT; kind++)
        if (component_key_kinds(panel) & KIND_BIT(kind))
            append(types, key_event_type_name(trigger_event(kind)));
    add(json, "stat_t", topic.text);
    add(json, "dev_cla", "button");
}

static void add_dial(cJSON *json, const struct config *config, const char *name)
{
    const struct dial_config *dial = &config->dials[config_find_dial(config, name)];
    const char *display = config->displays[dial->display].name;
    const char *unit = dial->style.is_duration ? "s" : dial->style.suffix ? dial->style.suffix : "";
    unit += strspn(unit, " ");
    add_topic(json, "cmd_t", config, display, "dials/set");
    add_format(json, "cmd_tpl", "{\"%s\":{{value}}}", name);
    add_topic(json, "stat_t", config, display, "state");
    /* Home Assistant logs an error for a value past the ends, and keeps the old one. */
    add_format(json, "val_tpl",
               "{%%set v=value_json.get('dials',{}).get('%s') if value else None%%}"
               "{{v if v is number and %.15g<=v<=%.15g else None}}",
               name, dial_number(dial->min), dial_number(dial->max));
    cJSON_AddNumberToObject(json, "min", dial_number(dial->min));
    cJSON_AddNumberToObject(json, "max", dial_number(dial->max));
    cJSON_AddNumberToObject(json, "step", dial_number(dial->step));
    if (*unit)
        add(json, "unit_of_meas", unit);
}

static void add_choice(cJSON *json, const struct config *config, const char *name)
{
    const struct dial_config *dial = &config->dials[config_find_dial(config, name)];
    const char *display = config->displays[dial->display].name;
    add_topic(json, "cmd_t", config, display, "dials/set");
    add_format(json, "cmd_tpl", "{\"%s\":\"{{value}}\"}", name);
    add_topic(json, "stat_t", config, display, "state");
    add_format(json, "val_tpl", "{{value_json.get('dials',{}).get('%s') if value else None}}",
               name);
    cJSON *options = cJSON_AddArrayToObject(json, "ops");
    for (const char *const *choice = dial->choices; *choice; choice++)
        append(options, *choice);
}

/* With no duration it rings for the longest time that it can, an hour. */
static void add_buzzer(cJSON *json, const struct config *config, const char *panel)
{
    add_topic(json, "cmd_t", config, panel, "action/set");
    add(json, "cmd_tpl", "beep {{[duration|default(0)|int or 3600,3600]|min}}s");
    add(json, "cmd_off_tpl", "beep off");
    add(json, "stat_val_tpl", "{{value_json.get('buzzer','off')|upper if value else 'OFF'}}");
    cJSON_AddFalseToObject(json, "sup_vol");
}

static void add_countdown_end(cJSON *json, const struct config *config, const char *display)
{
    add_topic(json, "stat_t", config, display, "state");
    add_display_availability(json, config, display);
    add(json, "dev_cla", "timestamp");
    add(json, "val_tpl",
        "{{as_datetime(value_json.ends_at_ms/1000) if value and 'ends_at_ms' in value_json "
        "else None}}");
}

/* Triggers and no entities, so that what is typed stays out of Home Assistant's history. */
static void add_event_trigger(cJSON *json, struct component component, const struct config *config,
                              const char *panel)
{
    if (component.kind == KIND_ON_COUNTDOWN) {
        add_topic(json, "t", config, component.part, "event");
        add(json, "val_tpl", "{{value_json.event_type}}");
        add(json, "pl", trigger_type(component.kind));
        return;
    }
    add_topic(json, "t", config, panel, "event");
    add(json, "val_tpl", "{{value_json.event_type}}:{{value_json.get('keypad')}}");
    add_format(json, "pl", "%s:%s", trigger_type(component.kind), component.part);
}

/* Its topics and templates. */
static void add_behavior(cJSON *json, struct component component, const struct config *config,
                         size_t panel)
{
    const char *name = config->panels[panel].name;
    switch (component.kind) {
    case KIND_TEXT:
    case KIND_MESSAGE:
        add_display(json, component, config);
        break;
    case KIND_BRIGHTNESS:
        add_brightness(json, config, name);
        break;
    case KIND_BAR:
        add_bar(json, config, name);
        break;
    case KIND_REJECTED_READS:
        add_diagnostic(json, config, name, "rejected_reads", "total_increasing");
        break;
    case KIND_DROPPED_EVENTS:
        add_diagnostic(json, config, name, "dropped_events", "total_increasing");
        break;
    case KIND_SCAN_LATENESS:
        add_diagnostic(json, config, name, "late_p99_us", "measurement");
        add(json, "unit_of_meas", "μs");
        break;
    case KIND_PROBLEM:
        add_problem(json, config, name);
        break;
    case KIND_DIAL:
        add_dial(json, config, component.part);
        break;
    case KIND_CHOICE:
        add_choice(json, config, component.part);
        break;
    case KIND_BUZZER:
        add_buzzer(json, config, name);
        break;
    case KIND_COUNTDOWN_END:
        add_countdown_end(json, config, component.part);
        break;
    case KIND_ON_COUNTDOWN:
    case KIND_ON_ENTRY:
        add_event_trigger(json, component, config, name);
        break;
    case KIND_LED:
        add_led(json, config, name, component.part);
        break;
    case KIND_COLOR_LED:
        add_color_led(json, config, &config->panels[panel], component.part);
        break;
    case KIND_HELD:
        add_format(json, "val_tpl", "{{'ON' if value and '%s' in value_json.held else 'OFF'}}",
                   component.part);
        break;
    default:
        add_key(json, component, config, &config->panels[panel]);
        break;
    }
}

char *component_print(struct component component, const char *device_id,
                      const struct config *config, size_t panel)
{
    AUTO_DELETE cJSON *json = cJSON_CreateObject();
    add_identity(json, component, device_id, config->panels[panel].name);
    add_behavior(json, component, config, panel);
    return cJSON_PrintUnformatted(json);
}

char *component_print_stub(struct component component)
{
    AUTO_DELETE cJSON *json = cJSON_CreateObject();
    add(json, "p", KINDS[component.kind].platform);
    return cJSON_PrintUnformatted(json);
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
