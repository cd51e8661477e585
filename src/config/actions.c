/* Actions: the on. lines of panels and displays, and the `publish` of dials and keypads. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/text.h"
#include "readers.h"

#define ON_COUNTDOWN "on.countdown.finished"

enum { DIAL_STEPS_MAX = 1000000 };

enum verb {
    VERB_SHOW,
    VERB_CLEAR,
    VERB_COUNTDOWN,
    VERB_PAGE,
    VERB_NEXT_PAGE,
    VERB_PREVIOUS_PAGE,
    VERB_DIAL,
    VERB_BRIGHTNESS,
    VERB_LED,
    VERB_TOGGLE,
    VERB_PUBLISH,
};

static const char *const verbs[] = {"show",      "clear",         "countdown", "page",
                                    "next_page", "previous_page", "dial",      "brightness",
                                    "led",       "toggle",        "publish",   NULL};

/* One line, and the action that it becomes. */
struct line {
    const struct config *config;
    const struct config_reporter *reporter;
    struct setting *setting;
    struct action_config *action;
    size_t own_display;
};

static bool has_key(const struct panel_config *panel, const char *name)
{
    for (size_t i = 0; i < panel_config_key_count(panel); i++)
        if (strcmp(panel_config_key_name(panel, i), name) == 0)
            return true;
    return false;
}

/* trigger is KEY.EVENT. */
static void read_trigger(const struct panel_config *panel, struct action_config *action,
                         const struct setting *setting, char *trigger)
{
    const char *key_name = strsep(&trigger, ".");
    bool means_countdown = strstr(key_name, "countdown") || strcmp(key_name, "timer") == 0;
    if (means_countdown && !has_key(panel, key_name)) {
        setting_error(setting, "a countdown has one event: write " ON_COUNTDOWN);
        return;
    }
    if (!trigger) {
        setting_error(setting, "an action is written on.KEY.EVENT, as in on.s1.click");
        return;
    }
    int key = panel_resolve_key(panel, panel_config_key_count(panel), setting, key_name);
    action->key = key < 0 ? 0 : (size_t)key;
    if (key >= 0 && (panel->keys_without_actions >> key & 1))
        setting_warning(setting,
                        "this action never runs: it would tell what is typed on a secret keypad");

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
    action->amount = *argument == '-' ? -(int)amount : (int)amount;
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
        action->index = (size_t)led;
}

/* An action may publish to this daemon's command topics, but not to those of its reports. */
static void check_own_topic(const struct broker_config *broker, const struct setting *setting,
                            const char *topic)
{
    static const char *const reports[] = {"status", "instance", "state", "info",
                                          "stats",  "result",   "frame", NULL};
    const char *rest = text_after_levels(text_after_levels(topic, broker->prefix), broker->node);
    if (!rest)
        return;
    const char *slash = strchr(rest, '/');
    const char *tail = slash ? slash + 1 : rest;
    if (word_find(tail, reports) >= 0 || (slash && text_after_levels(tail, "key")))
        setting_error(setting, "publish would forge %.300s, which only the daemon itself sends",
                      topic);
    else if (slash && strcmp(tail, "event") == 0) /* valid files may use it, so it is no error */
        setting_warning(setting, "%.300s also carries entries and the ends of countdowns", topic);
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

static bool is_in_other_quotes(const char *text)
{
    size_t length = strlen(text);
    return syntax_starts_other_quote(text) && length > 1 &&
           (text[length - 1] == '\'' || strstr(text, "”") || strstr(text, "’"));
}

/* Any topic is valid, so the habits of other programs would publish to a wrong one in silence. */
static void check_topic(const struct setting *setting, const char *topic, const char *payload)
{
    if (syntax_starts_other_quote(topic))
        setting_warning(setting, "the topic is %.64s, with that quote; use plain double quotes",
                        topic);
    else if (*topic == '-' || strchr(",:", topic[strlen(topic) - 1]) ||
             strcasecmp(topic, "publish") == 0 || (!*payload && strchr(topic, '=')))
        setting_warning(setting,
                        "the topic is \"%.64s\"; write just the topic, a blank and the payload",
                        topic);
}

/* A payload need not be JSON, so this only looks for the usual slips in what starts like it. */
static void check_json(const struct setting *setting, const char *payload)
{
    int depth = 0;
    bool in_string = false;
    bool has_other_quote = false;
    bool has_trailing_comma = false;
    for (const char *at = payload; *at; at++) {
        if (in_string && *at == '\\' && at[1])
            at++;
        else if (*at == '"')
            in_string = !in_string;
        else if (!in_string)
            depth += (*at == '{') - (*at == '}');
        has_other_quote |= !in_string && syntax_starts_other_quote(at);
        has_trailing_comma |=
            !in_string && *at == ',' && strspn(at + 1 + strspn(at + 1, BLANKS), "}]") > 0;
    }
    if (has_other_quote)
        setting_warning(setting, "the payload is not JSON, which needs plain double quotes");
    else if (has_trailing_comma)
        setting_warning(setting,
                        "the payload is not JSON: remove the comma that has nothing after it");
    else if ((depth != 0 || in_string) && !setting->value.comment)
        setting_warning(setting, "the payload is not JSON: its braces or quotes do not pair up");
}

static char *unquote_payload(const struct setting *setting, char *payload)
{
    unsigned quotes = syntax_count(payload, '"');
    size_t length = strlen(payload);
    if (quotes % 2 == 1 && setting->value.comment)
        setting_error(setting, "a comment seems to cut the payload short; put the whole action in "
                               "double quotes");
    if (is_in_other_quotes(payload))
        setting_warning(
            setting, "the quotes around %.64s are part of it; only plain double quotes are dropped",
            payload);
    if (quotes < 2 || payload[0] != '"' || payload[length - 1] != '"')
        return payload;
    payload[length - 1] = '\0';
    return payload + 1;
}

static void read_publish(const struct broker_config *broker, struct publish_config *publish,
                         const struct setting *setting, char *payload)
{
    const char *topic = cut_topic(&payload);
    if (!topic) {
        setting_error(setting, "publish needs a topic and a payload, as in publish lamp/set ON");
        return;
    }
    topic_check(setting, topic, TOPIC_USE_PUBLISH);
    check_topic(setting, topic, payload);
    payload = unquote_payload(setting, payload);
    if (*payload == '{')
        check_json(setting, payload);
    check_own_topic(broker, setting, topic);

    publish->topic = diagnostics_copy(setting->diagnostics, topic);
    publish->payload = diagnostics_copy(setting->diagnostics, payload);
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
        found |= !in_quotes && strncasecmp(at, " and ", 5) == 0 && starts_with_verb(at + 5);
    }
    if (found && strcmp(setting->name, "publish") == 0)
        setting_warning(setting, "publish sends one message, and no other action can follow it");
    else if (found)
        setting_warning(setting, "a line holds one action; for two, use two %.80s lines",
                        setting->name);
    else
        setting_check_comment(setting);
}

void publish_read(const struct config *config, struct publish_config *publish,
                  struct setting *setting)
{
    if (!setting_has_value(setting))
        return;
    check_for_second_action(setting);
    read_publish(&config->broker, publish, setting, setting->value.text);
    if (publish->topic && strstr(publish->topic, VALUE_PLACEHOLDER))
        setting_error(setting,
                      VALUE_PLACEHOLDER " belongs in the payload, after the topic and a blank");
    else if (publish->payload && !strstr(publish->payload, VALUE_PLACEHOLDER))
        setting_warning(setting, "the payload is always the same; write " VALUE_PLACEHOLDER
                                 " where the value goes");
    else if (publish->payload && (strstr(publish->payload, "{" VALUE_PLACEHOLDER) ||
                                  strstr(publish->payload, "$" VALUE_PLACEHOLDER)))
        setting_warning(setting, "only " VALUE_PLACEHOLDER
                                 " is replaced; a $ or a second pair of braces is sent too");
}

void publish_clear(struct publish_config *publish)
{
    free(publish->topic);
    free(publish->payload);
}

/* name is an LED's, or NULL for content. */
static void read_command(const struct line *line, const char *name, const char *payload)
{
    struct error error;
    if (line->reporter && line->reporter->read_command &&
        line->reporter->read_command(line->config, line->action, name, payload, &error) < 0)
        setting_error(line->setting, "%s", error.text);
}

/* "show desk HI" and "show HI @desk" are valid, but show the display's name. */
static void check_for_display_name(const struct line *line, const char *rest)
{
    const char *last = strrchr(rest, '@');
    char first[NAME_SIZE];
    snprintf(first, sizeof(first), "%.*s", (int)strcspn(rest, BLANKS), rest);
    int display = last                    ? config_find_display(line->config, last + 1)
                  : strpbrk(rest, BLANKS) ? config_find_display(line->config, first)
                                          : -ENOENT;
    if (display >= 0)
        setting_warning(line->setting,
                        "to choose that display, write @%s right after the action's first word; to "
                        "show its name, put the text in double quotes",
                        line->config->displays[display].name);
}

/* Steps over @NAME. Returns false if there is no display to check the content against. */
static bool read_target(const struct line *line, char **rest, bool needs_digits)
{
    int display = (int)line->own_display;
    if (**rest == '@')
        display = displays_resolve(line->config, line->setting, syntax_next_word(rest, BLANKS) + 1,
                                   false);
    else
        check_for_display_name(line, *rest);
    line->action->display = display;
    if (display < 0 || displays_is_faulty(line->config, (size_t)display))
        return false;
    if (!needs_digits || line->config->displays[display].digit_count > 0)
        return true;
    setting_error(
        line->setting,
        "%s has no digits of its own; name a display with @NAME after the action's first word",
        line->config->displays[display].name);
    return false;
}

static void read_show(const struct line *line, char *rest)
{
    if (!read_target(line, &rest, !strstr(rest, "\"ram\"")))
        return;
    if (*rest)
        read_command(line, NULL, unquote_payload(line->setting, rest));
    else
        setting_error(line->setting, "show needs a text or a JSON command, as in show HELLo");
}

static void read_clear(const struct line *line, char *rest)
{
    if (!read_target(line, &rest, false))
        return;
    if (*rest)
        setting_error(line->setting, "clear takes only a display, as in clear @%s",
                      line->config->displays[line->own_display].name);
    else
        read_command(line, NULL, "{\"clear\":true}");
}

static void read_countdown(const struct line *line, char *rest)
{
    if (!read_target(line, &rest, true))
        return;
    syntax_plain_dashes(rest);
    int sign = *rest == '+' || *rest == '-' ? *rest++ : '\0';
    rest = syntax_skip_blanks(rest);
    int64_t ms = 0;
    if (!time_parse(rest, MS_PER_SECOND, &ms) || ms % MS_PER_SECOND != 0 || ms > TIME_MS_MAX ||
        (sign && ms == 0)) {
        setting_error(line->setting,
                      "countdown takes whole seconds up to a year, as in countdown 5m, +90s or "
                      "-1m, not \"%.64s\"",
                      rest);
        return;
    }
    char payload[64];
    if (sign)
        snprintf(payload, sizeof(payload), "{\"countdown\":\"%c%" PRId64 "\"}", sign,
                 ms / MS_PER_SECOND);
    else
        snprintf(payload, sizeof(payload), "{\"countdown\":%" PRId64 "}", ms / MS_PER_SECOND);
    read_command(line, NULL, payload);
}

static void read_page(const struct line *line, const char *name)
{
    const char *names[PAGES_MAX + 1] = {0};
    for (size_t i = 0; i < line->config->page_count; i++)
        names[i] = line->config->pages[i].name;
    int page = word_find(name, names);
    if (!*name)
        setting_error(line->setting, "page needs a page's name");
    else if (page < 0)
        setting_error(line->setting, "there is no [page %.64s]%s", name,
                      hint_among(name, names).text);
    else
        line->action->index = (size_t)page;
}

static void read_dial(const struct line *line, char *rest)
{
    syntax_plain_dashes(rest);
    const char *name = syntax_next_word(&rest, BLANKS);
    unsigned steps = 0;
    if (!name || (*rest != '+' && *rest != '-') ||
        !syntax_is_number(syntax_skip_blanks(rest + 1), &steps) || steps == 0 ||
        steps > DIAL_STEPS_MAX) {
        setting_error(line->setting, "dial takes a name and a whole number of steps, as in dial "
                                     "target +1 or dial target -1");
        return;
    }
    int dial = dials_resolve(line->config, line->setting, name);
    line->action->index = dial < 0 ? 0 : (size_t)dial;
    line->action->amount = *rest == '-' ? -(int)steps : (int)steps;
}

static void read_led(const struct line *line, char *rest)
{
    const char *name = syntax_next_word(&rest, BLANKS);
    if (name && *rest)
        read_command(line, name, unquote_payload(line->setting, rest));
    else
        setting_error(line->setting, "led needs an LED's name and a value, as in led led1 blink");
}

static void read_action(const struct line *line)
{
    struct action_config *action = line->action;
    struct setting *setting = line->setting;
    char *rest = setting->value.text;
    const char *word = syntax_next_word(&rest, BLANKS);
    int verb = word ? word_find(word, verbs) : -ENOENT;
    switch (verb) {
    case VERB_SHOW:
        action->type = ACTION_SHOW;
        read_show(line, rest);
        break;
    case VERB_CLEAR:
        action->type = ACTION_SHOW;
        read_clear(line, rest);
        break;
    case VERB_COUNTDOWN:
        action->type = ACTION_COUNTDOWN;
        read_countdown(line, rest);
        break;
    case VERB_PAGE:
        action->type = ACTION_PAGE;
        read_page(line, rest);
        break;
    case VERB_NEXT_PAGE:
    case VERB_PREVIOUS_PAGE:
        action->type = verb == VERB_NEXT_PAGE ? ACTION_NEXT_PAGE : ACTION_PREVIOUS_PAGE;
        if (*rest)
            action->display = displays_resolve(line->config, setting, rest + (*rest == '@'), false);
        break;
    case VERB_DIAL:
        action->type = ACTION_DIAL;
        read_dial(line, rest);
        break;
    case VERB_BRIGHTNESS:
        read_brightness(action, setting, rest);
        break;
    case VERB_LED:
        action->type = ACTION_LED;
        read_led(line, rest);
        break;
    case VERB_TOGGLE:
        action->type = ACTION_TOGGLE_LED;
        read_toggle(&line->config->panels[action->panel], action, setting, rest);
        break;
    case VERB_PUBLISH:
        action->type = ACTION_PUBLISH;
        read_publish(&line->config->broker, &action->publish, setting, rest);
        if (action->publish.payload && strstr(action->publish.payload, VALUE_PLACEHOLDER))
            setting_warning(
                setting, VALUE_PLACEHOLDER
                " is sent as it is; only the publish of a [dial] or a [keypad] replaces it");
        break;
    default:
        word = word ? word : "";
        setting_error(setting, "unknown action \"%.64s\"%s", word, hint_among(word, verbs).text);
    }
}

void actions_read(struct config *config, size_t index, struct section *section,
                  const struct config_reporter *reporter)
{
    struct display_config *display = &config->displays[index];
    struct panel_config *panel = display->panel < 0 ? NULL : &config->panels[display->panel];
    const char *pattern = panel ? "on.KEY.EVENT" : ON_COUNTDOWN;
    display->on_countdown_finished.items =
        section_allocate(section, pattern, sizeof(struct action_config));
    if (panel)
        panel->actions.items = section_allocate(section, pattern, sizeof(struct action_config));

    for (struct setting *setting; (setting = section_take_next(section, pattern));) {
        bool is_for_key = strcmp(setting->name, ON_COUNTDOWN) != 0;
        struct action_list *list =
            panel && is_for_key ? &panel->actions : &display->on_countdown_finished;
        if (!list->items || displays_is_faulty(config, index))
            continue;
        struct action_config *action = &list->items[list->count++];
        action->panel = config_home_panel(config, index);
        action->display = panel ? -1 : (int)index;
        check_for_second_action(setting);
        if (is_for_key && panel)
            read_trigger(panel, action, setting, strchr(setting->name, '.') + 1);
        else if (is_for_key)
            setting_error(setting, "a display has only " ON_COUNTDOWN
                                   "; a key's actions belong in its [panel]");
        else if (display->digit_count == 0)
            setting_error(
                setting,
                "the panel has no digits of its own for a countdown; put this in a [display]");
        read_action(&(struct line){config, reporter, setting, action, index});
    }
}

void action_list_clear(struct action_list *actions)
{
    for (size_t i = 0; i < actions->count; i++) {
        publish_clear(&actions->items[i].publish);
        free(actions->items[i].content);
        free(actions->items[i].leds);
    }
    free(actions->items);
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
