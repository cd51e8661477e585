/* [indicator] sections. */
#include "readers.h"

/* The board is NULL if the panel has an error of its own. */
static const struct board *read_panel(const struct config *config,
                                      struct indicator_config *indicator,
                                      const struct setting *setting, const char *name)
{
    int panel = displays_resolve(config, setting, name, true);
    if (panel < 0)
        return NULL;
    indicator->panel = (size_t)panel;
    const struct board *board = config->panels[panel].board;
    if (!board || board->led_count > 0 || indicator->target == INDICATOR_BRIGHTNESS)
        return board;
    setting_error(setting, "the board of %s has no LEDs", config->panels[panel].name);
    return NULL;
}

/* PANEL:LED, or with only one panel LED. */
static const struct board_led *read_led(const struct config *config,
                                        struct indicator_config *indicator, struct setting *setting)
{
    char *rest = setting->value.text;
    const char *first = syntax_next_word(&rest, ": ");
    const char *second = syntax_next_word(&rest, ": ");
    if (!first || *rest || (!second && config->panel_count != 1)) {
        setting_error(setting, "led must be PANEL:LED, such as desk:led1");
        return NULL;
    }
    const struct board *board =
        read_panel(config, indicator, setting, second ? first : config->panels[0].name);
    if (!board)
        return NULL;

    const char *name = second ? second : first;
    int led = board_find_led(board, name);
    if (led < 0) {
        setting_error(
            setting, "unknown LED \"%.64s\"%s", name,
            hint_among_items(name, board->leds, board->led_count, sizeof(*board->leds)).text);
        return NULL;
    }
    indicator->led = (size_t)led;
    return &board->leds[led];
}

static bool is_meant_for_led(const struct board_led *led, const char *word)
{
    static const char *const others[] = {"blink", "closed", "offline", "down", NULL};
    for (size_t i = 0; i < led->color_count; i++) {
        size_t length = strlen(led->colors[i].name);
        if (length > 0 && strncasecmp(word, led->colors[i].name, length) == 0 &&
            (!word[length] || strcasecmp(word + length, "-blink") == 0))
            return true;
    }
    return word_to_bool(word) >= 0 || word_find(word, others) >= 0 || indicator_word_is_on(word);
}

/* A mistyped result would just leave the LED dark. */
static void check_results(const struct source_config *source, const struct board_led *led,
                          const struct setting *map)
{
    for (size_t i = 0; i < source->rule_count; i++) {
        const struct operand *result = &source->rules[i].to;
        if (result->text && isnan(result->number) && !is_meant_for_led(led, result->text))
            setting_warning(map,
                            "\"%.64s\" turns %s off; write on, off, blink or a colour that it has",
                            result->text, led->name);
    }
}

static bool is_mapped(const struct source_config *source, double number)
{
    for (size_t i = 0; i < source->rule_count; i++)
        if (map_rule_fits_number(&source->rules[i], number))
            return true;
    return false;
}

/* With ">1000: on" alone, 999 stays a number, and any number but 0 lights the LED. */
static void check_unmapped_numbers(const struct source_config *source, const struct board_led *led,
                                   const struct setting *map)
{
    for (size_t i = 0; i < source->rule_count; i++) {
        const struct map_rule *rule = &source->rules[i];
        double bound = rule->from.number;
        bool is_boolean = rule->test == MAP_EQUAL && (bound == 0 || bound == 1);
        if (isnan(bound) || is_boolean || !rule->to.text || word_to_bool(rule->to.text) == 0)
            continue;
        double step = bound == floor(bound) ? 1 : fabs(bound) / 10;
        for (int side = -1; side <= 1; side++) {
            double number = bound + side * step;
            if (number == 0 || (number < 0 && bound >= 0) || is_mapped(source, number))
                continue;
            setting_warning(
                map,
                "%.10g fits no rule and is not 0, so it lights %s too; end the map with "
                "*: off, or with *: on if that is meant",
                number, led->name);
            return;
        }
    }
}

void indicator_read(struct config *config, struct section *section)
{
    struct setting *led = section_take(section, "led");
    const struct setting *bar = section_take(section, "bar");
    const struct setting *brightness = section_take(section, "brightness");
    int count = (led != NULL) + (bar != NULL) + (brightness != NULL);
    if (count != 1)
        section_error(section, "the indicator %s one of led, bar and brightness",
                      count == 0 ? "needs" : "may have only");
    char name[NAME_SIZE]; /* only checked: its source keeps it */
    section_read_name(section, name);

    struct indicator_config indicator = {.target = led   ? INDICATOR_LED
                                                   : bar ? INDICATOR_BAR
                                                         : INDICATOR_BRIGHTNESS};
    const struct board_led *board_led = NULL;
    const struct setting *panel = bar ? bar : brightness;
    if (setting_has_value(led))
        board_led = read_led(config, &indicator, led);
    else if (setting_has_value(panel))
        read_panel(config, &indicator, panel, panel->value.text);

    int source = source_read(config, section, panel && !led);
    if (source == NO_SOURCE) {
        section_error(section, "the indicator needs one of topic, file and system");
        return;
    }
    if (board_led) {
        check_results(&config->sources[source], board_led, section_take(section, "map"));
        check_unmapped_numbers(&config->sources[source], board_led, section_take(section, "map"));
    }
    indicator.source = (size_t)source;
    config->indicators[config->indicator_count++] = indicator;
}

bool indicator_word_is_on(const char *word)
{
    static const char *const words[] = {"true", "yes", "open", "online", "up", NULL};
    return word_find(word, words) >= 0;
}
