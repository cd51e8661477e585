/* Reads one action: its verb, and what follows the verb. */
#include "readers.h"

enum { DIAL_STEPS_MAX = 1000000, BEEPS_MAX = 100, RING_MS_MAX = 3600000 };

/* name is an LED's, or NULL for content. */
static void read_command(const struct action_line *line, const char *name, const char *payload)
{
    struct error error;
    if (line->read_command &&
        line->read_command(line->config, line->action, name, payload, &error) < 0)
        setting_error(line->setting, "%s", error.text);
    arena_adopt(line->setting->arena, line->action->content);
    arena_adopt(line->setting->arena, line->action->leds);
}

/* Steps over @NAME. Returns false if there is no display to check the content against. */
static bool read_target(const struct action_line *line, char **rest, bool needs_digits)
{
    int display = (int)line->own_display;
    if (**rest == '@')
        display = displays_resolve(line->config, line->setting, syntax_next_word(rest, BLANKS) + 1,
                                   false);
    else
        warn_of_display_name(line, *rest);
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

static void read_show(const struct action_line *line, char *rest)
{
    if (!read_target(line, &rest, !strstr(rest, "\"ram\"")))
        return;
    warn_of_option(line->setting, rest);
    if (*rest)
        read_command(line, NULL, payload_unquote(line->setting, rest));
    else
        setting_error(line->setting, "show needs a text or a JSON command, as in show HELLo");
}

static bool read_only_target(const struct action_line *line, const char *verb, char *rest,
                             bool needs_digits)
{
    if (!read_target(line, &rest, needs_digits))
        return false;
    if (*rest)
        setting_error(line->setting, "%s takes only a display, as in %s @%s", verb, verb,
                      line->config->displays[line->own_display].name);
    return !*rest;
}

static void read_clear(const struct action_line *line, char *rest)
{
    if (read_only_target(line, "clear", rest, false))
        read_command(line, NULL, "{\"clear\":true}");
}

static void read_stopwatch(const struct action_line *line, char *rest)
{
    if (read_only_target(line, "stopwatch", rest, true))
        read_command(line, NULL, "{\"stopwatch\":true}");
}

static void read_pause(const struct action_line *line, char *rest)
{
    read_only_target(line, "pause", rest, true);
}

static void read_countdown(const struct action_line *line, char *rest)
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

static void read_page(const struct action_line *line, char *name)
{
    const struct page_config *pages = line->config->pages;
    int page = name_find(name, pages, line->config->page_count, sizeof(*pages));
    if (!*name)
        setting_error(line->setting, "page needs a page's name");
    else if (page < 0)
        setting_error(line->setting, "there is no [page %.64s]%s", name,
                      hint_among_items(name, pages, line->config->page_count, sizeof(*pages)).text);
    else
        line->action->index = (size_t)page;
}

static void read_dial(const struct action_line *line, char *rest)
{
    struct action_config *action = line->action;
    char *value = strchr(rest, '=');
    if (value)
        *value++ = '\0';
    syntax_plain_dashes(rest);
    const char *name = syntax_next_word(&rest, BLANKS);
    unsigned steps = 0;
    bool has_steps = (*rest == '+' || *rest == '-') &&
                     syntax_is_number(syntax_skip_blanks(rest + 1), &steps) && steps > 0 &&
                     steps <= DIAL_STEPS_MAX;
    if (!name || (value ? *rest != '\0' : !has_steps)) {
        setting_error(line->setting, "dial takes a name and a whole number of steps, or a value: "
                                     "dial target +1, dial target -1 or dial target =20");
        return;
    }
    int dial = dials_resolve(line->config, line->setting, name);
    action->index = dial < 0 ? 0 : (size_t)dial;
    action->amount = *rest == '-' ? -(int)steps : (int)steps;
    action->type = value ? ACTION_SET_DIAL : ACTION_DIAL;
    struct error error;
    if (value && dial >= 0 &&
        dial_parse_value(&line->config->dials[dial], syntax_trim(value), &action->number, &error) <
            0)
        setting_error(line->setting, "%s", error.text);
}

static void read_beep(const struct action_line *line, char *rest)
{
    struct action_config *action = line->action;
    const struct panel_config *panel = &line->config->panels[action->panel];
    unsigned count = strcasecmp(rest, "off") != 0;
    int64_t ms = 0;
    bool is_count = !*rest || count == 0 || syntax_is_number(rest, &count);
    bool is_time = !is_count && strpbrk(rest, LETTERS) && time_parse(rest, MS_PER_SECOND, &ms);
    if (is_count ? count > BEEPS_MAX : !is_time || ms == 0 || ms > RING_MS_MAX)
        setting_error(line->setting,
                      "beep takes up to %d beeps, a time of up to an hour with its unit, or off: "
                      "beep 3, beep 30s or beep off",
                      BEEPS_MAX);
    else if (panel->wiring.buzzer == BUZZER_NONE)
        setting_error(line->setting, "panel %s has no buzzer; name its line, as in buzzer = GPIO13",
                      panel->name);
    action->type = is_time ? ACTION_RING : ACTION_BEEP;
    action->amount = is_time ? (int)ms : (int)count;
}

static void read_led(const struct action_line *line, char *rest)
{
    const char *name = syntax_next_word(&rest, BLANKS);
    if (name && *rest)
        read_command(line, name, payload_unquote(line->setting, rest));
    else
        setting_error(line->setting, "led needs an LED's name and a value, as in led led1 blink");
}

static void read_page_turn(const struct action_line *line, char *rest)
{
    if (*rest)
        line->action->display =
            displays_resolve(line->config, line->setting, rest + (*rest == '@'), false);
}

static void read_brightness(const struct action_line *line, char *argument)
{
    static const char *const words[] = {"off", "on", "toggle", NULL};
    static const enum action_type types[] = {ACTION_SET_BRIGHTNESS, ACTION_LIGHT_ON,
                                             ACTION_TOGGLE_LIGHT};
    struct action_config *action = line->action;
    int word = word_find(argument, words);
    if (word >= 0) {
        action->type = types[word];
        return;
    }
    syntax_plain_dashes(argument);
    bool is_step = *argument == '+' || *argument == '-';
    unsigned amount;
    if (!syntax_is_number(argument + is_step, &amount) || amount > BRIGHTNESS_MAX ||
        (is_step && amount == 0)) {
        setting_error(
            line->setting,
            "brightness takes a step such as +1 or -1, a level from 0 to %d, on, off or toggle",
            BRIGHTNESS_MAX);
        return;
    }
    action->type = is_step ? ACTION_STEP_BRIGHTNESS : ACTION_SET_BRIGHTNESS;
    action->amount = *argument == '-' ? -(int)amount : (int)amount;
}

static void read_toggle(const struct action_line *line, char *name)
{
    const struct panel_config *panel = &line->config->panels[line->action->panel];
    const struct board *board = panel->board;
    int led = board_find_led(board, name);
    if (!*name)
        setting_error(line->setting, "toggle needs an LED's name");
    else if (led < 0)
        setting_error(
            line->setting, "panel %s has no LED \"%.64s\"%s", panel->name, name,
            hint_among_items(name, board->leds, board->led_count, sizeof(*board->leds)).text);
    else
        line->action->index = (size_t)led;
}

static void read_publish(const struct action_line *line, char *rest)
{
    struct publish_config *publish = &line->action->publish;
    publish_read_message(&line->config->broker, publish, line->setting, rest);
    if (publish->payload && strstr(publish->payload, VALUE_PLACEHOLDER))
        setting_warning(
            line->setting, VALUE_PLACEHOLDER
            " is sent as it is; only the publish of a [dial] or a [keypad] replaces it");
}

static const struct verb {
    char word[NAME_SIZE];
    enum action_type type; /* unless its reader chooses another */
    void (*read)(const struct action_line *line, char *rest);
} verbs[] = {
    {"show", ACTION_SHOW, read_show},
    {"clear", ACTION_SHOW, read_clear},
    {"countdown", ACTION_COUNTDOWN, read_countdown},
    {"stopwatch", ACTION_SHOW, read_stopwatch},
    {"pause", ACTION_PAUSE, read_pause},
    {"page", ACTION_PAGE, read_page},
    {"next_page", ACTION_NEXT_PAGE, read_page_turn},
    {"previous_page", ACTION_PREVIOUS_PAGE, read_page_turn},
    {"dial", ACTION_DIAL, read_dial},
    {"brightness", ACTION_SET_BRIGHTNESS, read_brightness},
    {"led", ACTION_LED, read_led},
    {"toggle", ACTION_TOGGLE_LED, read_toggle},
    {"beep", ACTION_BEEP, read_beep},
    {"publish", ACTION_PUBLISH, read_publish},
    {"run", ACTION_RUN, run_read_command},
};

bool action_is_verb(const char *word)
{
    for (size_t i = 0; i < ARRAY_LENGTH(verbs); i++)
        if (strcasecmp(word, verbs[i].word) == 0)
            return true;
    return false;
}

void action_read(const struct action_line *line)
{
    bool is_panel = config_panel_of(line->config, line->own_display) != NULL;
    line->action->panel = config_home_panel(line->config, line->own_display);
    line->action->display = is_panel ? -1 : (int)line->own_display;

    char *rest = line->setting->value.text;
    if (strncasecmp(rest, "run ", 4) != 0) /* The shell has its own ways to join commands. */
        warn_of_second_action(line->setting);
    const char *word = syntax_next_word(&rest, BLANKS);
    word = word ? word : "";
    int verb = name_find(word, verbs, ARRAY_LENGTH(verbs), sizeof(*verbs));
    if (verb < 0) {
        setting_error(line->setting, "unknown action \"%.64s\"%s", word,
                      hint_among_items(word, verbs, ARRAY_LENGTH(verbs), sizeof(*verbs)).text);
        return;
    }
    line->action->type = verbs[verb].type;
    verbs[verb].read(line, rest);
}

int action_parse(struct action_config *action, struct arena *arena, const struct config *config,
                 size_t display, const char *text, command_reader reader, struct error *error)
{
    struct diagnostics diagnostics = {0};
    struct setting setting = {.arena = arena, .diagnostics = &diagnostics, .name = "action"};
    *action = (struct action_config){0};
    if (strlen(text) > CONFIG_VALUE_BYTES_MAX)
        return error_set(error, EINVAL, "an action may have at most %d bytes",
                         CONFIG_VALUE_BYTES_MAX);

    /* Only a file has comments, so "show Room #1" stays whole here. */
    char *copy = syntax_trim(arena_strdup(arena, text));
    setting.value.text = copy;
    if (*copy == '"' && !syntax_value(copy, &setting.value))
        return error_set(error, EINVAL, "the action starts with a quote but does not end with one");
    action_read(&(struct action_line){config, reader, &setting, action, display});

    struct error first = {""};
    struct config_reporter reporter = {.report = config_keep_first_error, .userdata = &first};
    int result = diagnostics_finish(&diagnostics, &reporter);
    if (action_leaves_the_panel(action))
        return error_set(error, EPERM, "run and publish can only be written in the configuration");
    return result < 0 ? error_set(error, EINVAL, "%s", first.text) : 0;
}
