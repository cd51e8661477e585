/* A [panel]'s chord.NAME and on.KEY.EVENT settings. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "readers.h"
#include "topic_rules.h"

#define BLANKS " \t"

static bool has_prefix(const struct setting *setting, const char *prefix)
{
    return strncmp(setting->name, prefix, strlen(prefix)) == 0;
}

/* Takes every setting with the prefix, and returns room for an item for each. NULL if there is
 * none, or no board to check them against. */
static void *take_all(const struct panel_config *panel, struct section *section, const char *prefix,
                      size_t item_size)
{
    size_t count = 0;
    for (size_t i = 0; i < section->setting_count; i++) {
        if (has_prefix(&section->settings[i], prefix)) {
            section->settings[i].taken = true;
            count++;
        }
    }
    if (count == 0 || !panel->board)
        return NULL;
    return diagnostics_allocated(section->diagnostics, calloc(count, item_size));
}

/* Among the panel's first `count` keys. */
static int resolve_key(const struct panel_config *panel, size_t count,
                       const struct setting *setting, const char *name)
{
    const char *names[CHIP_KEYS_MAX + CHORDS_MAX + 1] = {0};
    for (size_t i = 0; i < count; i++)
        names[i] = panel_config_key_name(panel, i);
    int key = word_find(name, names);
    if (key < 0)
        setting_error(setting, "panel %s has no key \"%.64s\"%s", panel->name, name,
                      hint_among(name, names).text);
    return key;
}

static void read_members(const struct panel_config *panel, struct chord_config *chord,
                         struct setting *setting)
{
    size_t count = 0;
    char *rest = setting->value.text;
    for (const char *word; (word = syntax_next_word(&rest, BLANKS "+,")); count++) {
        int key = resolve_key(panel, panel->board->key_count, setting, word);
        if (key < 0)
            return;
        if (chord->members & UINT32_C(1) << key)
            setting_error(setting, "the chord names %s twice", word);
        chord->members |= UINT32_C(1) << key;
    }
    if (count < 2)
        setting_error(setting, "a chord needs two or more keys, as in s1+s8");
    for (const struct chord_config *other = panel->chords; count >= 2 && other < chord; other++)
        if (other->members == chord->members)
            setting_error(setting, "the chord has the same keys as chord.%s", other->name);
}

void chords_read(struct panel_config *panel, struct section *section)
{
    static const char prefix[] = "chord.";
    panel->chords = take_all(panel, section, prefix, sizeof(*panel->chords));
    for (size_t i = 0; panel->chords && i < section->setting_count; i++) {
        struct setting *setting = &section->settings[i];
        if (!has_prefix(setting, prefix))
            continue;
        if (panel->chord_count == CHORDS_MAX) {
            setting_error(setting, "a panel may have at most %d chords", CHORDS_MAX);
            continue;
        }
        struct chord_config *chord = &panel->chords[panel->chord_count++];
        name_copy(chord->name, setting->name + strlen(prefix), "chord", section->diagnostics,
                  setting->line);
        if (board_find_key(panel->board, chord->name) >= 0)
            setting_error(setting, "the board already has a key called \"%s\"", chord->name);
        read_members(panel, chord, setting);
    }
}

/* trigger is KEY.EVENT. */
static void read_trigger(const struct panel_config *panel, struct action_config *action,
                         const struct setting *setting, char *trigger)
{
    const char *key_name = strsep(&trigger, ".");
    if (!trigger) {
        setting_error(setting, "an action is written on.KEY.EVENT, as in on.s1.click");
        return;
    }
    int key = resolve_key(panel, panel_config_key_count(panel), setting, key_name);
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

/* Under its own node an action may send commands, but not speak for the daemon. */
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
    if (quotes % 2 == 1 && setting->value.commented)
        setting_error(setting, "a comment seems to cut the payload short; put the whole action in "
                               "double quotes");
    if (quotes >= 2 && payload[0] == '"' && payload[length - 1] == '"') {
        payload[length - 1] = '\0';
        payload++;
    }
    action->topic = diagnostics_copy(setting->diagnostics, topic);
    action->payload = diagnostics_copy(setting->diagnostics, payload);
}

static void read_deed(const struct config *config, const struct panel_config *panel,
                      struct action_config *action, struct setting *setting)
{
    static const char *const verbs[] = {"next_page", "previous_page", "brightness",
                                        "toggle",    "publish",       NULL};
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
    static const char prefix[] = "on.";
    panel->actions = take_all(panel, section, prefix, sizeof(*panel->actions));
    for (size_t i = 0; panel->actions && i < section->setting_count; i++) {
        struct setting *setting = &section->settings[i];
        if (!has_prefix(setting, prefix))
            continue;
        struct action_config *action = &panel->actions[panel->action_count++];
        read_trigger(panel, action, setting, setting->name + strlen(prefix));
        read_deed(config, panel, action, setting);
    }
}
