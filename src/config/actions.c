/* A [panel]'s actions: its on.KEY.EVENT settings. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "readers.h"

#define BLANKS " \t"

static const char *const verbs[] = {"next_page", "previous_page", "brightness",
                                    "toggle",    "publish",       NULL};

/* trigger is KEY.EVENT. */
static void read_trigger(const struct panel_config *panel, struct action_config *action,
                         const struct setting *setting, char *trigger)
{
    const char *key_name = strsep(&trigger, ".");
    if (!trigger) {
        setting_error(setting, "an action is written on.KEY.EVENT, as in on.s1.click");
        return;
    }
    int key = panel_resolve_key(panel, panel_config_key_count(panel), setting, key_name);
    action->key = key < 0 ? 0 : (size_t)key;

    const char *events[KEY_EVENT_TYPE_COUNT + 1] = {0};
    for (enum key_event_type type = 0; type < KEY_EVENT_TYPE_COUNT; type++)
        events[type] = key_event_type_name(type);
    int event = word_find(trigger, events);
    if (event < 0)
        setting_error(setting, "unknown event \"%.64s\"%s", trigger,
                      hint_among(trigger, events).text);
    else if (event == KEY_EVENT_REPEAT && panel->repeat_ms == 0)
        setting_error(setting,
                      "keys never repeat while repeat_ms is 0; set it, for example to 200");
    else if (event == KEY_EVENT_DOUBLE_CLICK && panel->double_click_ms == 0)
        setting_error(setting, "there is no double_click while double_click_ms is 0");
    else
        action->event = (enum key_event_type)event;
}

static void read_brightness(struct action_config *action, const struct setting *setting,
                            char *argument)
{
    syntax_plain_dashes(argument);
    bool is_step = *argument == '+' || *argument == '-';
    unsigned amount;
    if (!syntax_is_number(argument + is_step, &amount) || amount > BRIGHTNESS_MAX ||
        (is_step && amount == 0)) {
        setting_error(setting, "brightness takes a step such as +1 or -1, or a level from 0 to %d",
                      BRIGHTNESS_MAX);
        return;
    }
    action->type = is_step ? ACTION_STEP_BRIGHTNESS : ACTION_SET_BRIGHTNESS;
    action->brightness = *argument == '-' ? -(int)amount : (int)amount;
}

static void read_toggle(const struct panel_config *panel, struct action_config *action,
                        const struct setting *setting, const char *name)
{
    const char *names[BOARD_LEDS_MAX + 1] = {0};
    for (size_t i = 0; i < panel->board->led_count; i++)
        names[i] = panel->board->leds[i].name;
    int led = word_find(name, names);
    if (!*name)
        setting_error(setting, "toggle needs an LED's name");
    else if (led < 0)
        setting_error(setting, "panel %s has no LED \"%.64s\"%s", panel->name, name,
                      hint_among(name, names).text);
    else
        action->led = (size_t)led;
}

/* An action may publish to this daemon's command topics, but not to those of its reports. */
static bool forges_own_topic(const struct broker_config *broker, const char *topic)
{
    static const char *const reports[] = {"status", "instance", "state", "info",
                                          "stats",  "result",   "frame", NULL};
    const char *rest = text_after_levels(text_after_levels(topic, broker->prefix), broker->node);
    if (!rest)
        return false;
    const char *slash = strchr(rest, '/');
    const char *tail = slash ? slash + 1 : rest;
    return word_find(tail, reports) >= 0 || (slash && text_after_levels(tail, "key"));
}

/* A topic with spaces, as zigbee2mqtt makes them, goes in double quotes. */
static char *cut_topic(char **rest)
{
    char *close = **rest == '"' ? strchr(*rest + 1, '"') : NULL;
    if (!close)
        return **rest == '"' ? NULL : syntax_next_word(rest, BLANKS);
    char *topic = *rest + 1;
    *close = '\0';
    *rest = syntax_skip_blanks(close + 1);
    return *topic ? topic : NULL;
}

static void read_publish(const struct broker_config *broker, struct action_config *action,
                         const struct setting *setting, char *payload)
{
    const char *topic = cut_topic(&payload);
    if (!topic) {
        setting_error(setting, "publish needs a topic and a payload, as in publish lamp/set ON");
        return;
    }
    topic_check(setting, topic, TOPIC_USE_PUBLISH);
    if (forges_own_topic(broker, topic))
        setting_error(setting, "publish would forge %.300s, which only the daemon itself sends",
                      topic);

    unsigned quotes = syntax_count(payload, '"');
    size_t length = strlen(payload);
    if (quotes % 2 == 1 && setting->value.comment)
        setting_error(setting, "a comment seems to cut the payload short; put the whole action in "
                               "double quotes");
    if (quotes >= 2 && payload[0] == '"' && payload[length - 1] == '"') {
        payload[length - 1] = '\0';
        payload++;
    }
    action->topic = diagnostics_copy(setting->diagnostics, topic);
    action->payload = diagnostics_copy(setting->diagnostics, payload);
}

static bool starts_with_verb(const char *text)
{
    text += strspn(text, BLANKS);
    size_t length = strcspn(text, BLANKS ";,");
    for (size_t i = 0; verbs[i]; i++)
        if (strlen(verbs[i]) == length && strncasecmp(text, verbs[i], length) == 0)
            return true;
    return false;
}

/* A second action on the line would be sent as payload, or dropped as a comment. */
static void check_for_second_action(const struct setting *setting)
{
    bool found = setting->value.comment && setting->value.comment[-1] == ';' &&
                 starts_with_verb(setting->value.comment);
    bool in_quotes = false;
    for (const char *at = setting->value.text; *at; at++) {
        in_quotes ^= *at == '"';
        found |= !in_quotes && strchr(";,&|", *at) && starts_with_verb(at + 1);
    }
    if (found)
        setting_warning(setting, "a line holds one action; for two, use two %.80s lines",
                        setting->name);
    else
        setting_check_comment(setting);
}

static void read_action(const struct config *config, const struct panel_config *panel,
                        struct action_config *action, struct setting *setting)
{
    static const enum action_type types[] = {ACTION_NEXT_PAGE, ACTION_PREVIOUS_PAGE,
                                             ACTION_SET_BRIGHTNESS, ACTION_TOGGLE_LED,
                                             ACTION_PUBLISH};
    char *rest = setting->value.text;
    const char *verb = syntax_next_word(&rest, BLANKS);
    int index = verb ? word_find(verb, verbs) : -ENOENT;
    if (index < 0) {
        verb = verb ? verb : "";
        setting_error(setting, "unknown action \"%.64s\"%s", verb, hint_among(verb, verbs).text);
        return;
    }
    action->type = types[index];
    action->display = -1;
    if (action->type == ACTION_PUBLISH)
        read_publish(&config->broker, action, setting, rest);
    else if (action->type == ACTION_TOGGLE_LED)
        read_toggle(panel, action, setting, rest);
    else if (action->type == ACTION_SET_BRIGHTNESS)
        read_brightness(action, setting, rest);
    else if (*rest)
        action->display = displays_resolve(config, setting, rest, false);
}

void actions_read(const struct config *config, struct panel_config *panel, struct section *section)
{
    static const char pattern[] = "on.KEY.EVENT";
    panel->actions = section_allocate(section, pattern, sizeof(*panel->actions));
    for (struct setting *setting; (setting = section_take_next(section, pattern));) {
        if (!panel->actions || !panel->board)
            continue;
        struct action_config *action = &panel->actions[panel->action_count++];
        check_for_second_action(setting);
        read_trigger(panel, action, setting, strchr(setting->name, '.') + 1);
        read_action(config, panel, action, setting);
    }
}

void action_clear(struct action_config *action)
{
    free(action->topic);
    free(action->payload);
}

const char *key_event_type_name(enum key_event_type type)
{
    static const char *const names[KEY_EVENT_TYPE_COUNT] = {
        [KEY_EVENT_PRESS] = "press",           [KEY_EVENT_RELEASE] = "release",
        [KEY_EVENT_CLICK] = "click",           [KEY_EVENT_DOUBLE_CLICK] = "double_click",
        [KEY_EVENT_LONG_PRESS] = "long_press", [KEY_EVENT_REPEAT] = "repeat",
    };
    return names[type];
}
