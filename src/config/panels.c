/* [panel] sections. */
#include "config/board_file.h"
#include "readers.h"

enum {
    BRIGHTNESS_DEFAULT = 4,
    LONG_PRESS_MS_DEFAULT = 800,
    DOUBLE_CLICK_MS_DEFAULT = 300,
    GESTURE_MS_MAX = 3600000,
    LONG_PRESS_MS_LIKELY_MIN = 20,
    NOON_MINUTES = 12 * 60,
};

static void adopt_board_error(void *userdata, const char *message)
{
    const struct setting *setting = userdata;
    diagnostics_adopt(setting->diagnostics, setting->line, SEVERITY_ERROR, message);
}

static void adopt_board_warning(void *userdata, const char *message)
{
    const struct setting *setting = userdata;
    diagnostics_adopt(setting->diagnostics, setting->line, SEVERITY_WARNING, message);
}

static struct board *load_named_board(struct setting *setting, const char *chip_name)
{
    AUTO_FREE char *path = NULL;
    struct error error;
    if (board_locate(&path, setting->value.text, setting->diagnostics->path, &error) < 0) {
        setting_error(setting, "%s", error.text);
        return NULL;
    }
    struct config_reporter reporter = {
        .report = adopt_board_error, .warn = adopt_board_warning, .userdata = setting};
    struct board *board;
    return board_load(&board, path, NULL, chip_name, &reporter) < 0 ? NULL : board;
}

static bool names_a_board(const struct setting *chip)
{
    AUTO_FREE char *path = NULL;
    return !chip_find(chip->value.text) &&
           board_locate(&path, chip->value.text, chip->diagnostics->path, NULL) == 0;
}

static struct board *read_board(struct section *section)
{
    struct setting *name = section_take(section, "board");
    const struct setting *chip = section_take(section, "chip");
    if (chip && names_a_board(chip)) {
        setting_error(chip, "%.64s is a board, not a chip: write board = %.64s", chip->value.text,
                      chip->value.text);
        return NULL;
    }
    const char *chip_name = chip && setting_chip(chip) ? chip->value.text : NULL;
    if (setting_has_value(name))
        return load_named_board(name, chip_name);

    struct board *board = NULL;
    if (!name && !chip)
        section_error(section, "the panel needs a board, such as led-key, or a bare chip");
    return !name && chip_name && board_new_plain(&board, chip_name) == 0 ? board : NULL;
}

static void release_board(void *board)
{
    board_free(board);
}

size_t panel_config_key_count(const struct panel_config *panel)
{
    return panel->board->key_count + panel->chord_count;
}

const char *panel_config_key_name(const struct panel_config *panel, size_t key)
{
    size_t board_keys = panel->board->key_count;
    return key < board_keys ? panel->board->keys[key].name : panel->chords[key - board_keys].name;
}

int panel_resolve_key(const struct panel_config *panel, size_t count, const struct setting *setting,
                      const char *name)
{
    const char *names[BOARD_KEYS_MAX + CHORDS_MAX + 1] = {0};
    for (size_t i = 0; i < count; i++)
        names[i] = panel_config_key_name(panel, i);
    int key = word_find(name, names);
    if (key < 0)
        setting_error(setting, "panel %s has no key \"%.64s\"%s", panel->name, name,
                      panel->wiring.no_ack && count == 0
                          ? "; with ack = no, the chip's keys are not read"
                          : hint_among(name, names).text);
    return key;
}

static void read_members(const struct panel_config *panel, struct chord_config *chord,
                         struct setting *setting)
{
    size_t count = 0;
    uint64_t chip_keys = 0;
    char *rest = setting->value.text;
    for (const char *word; (word = syntax_next_word(&rest, " \t+,")); count++) {
        int key = panel_resolve_key(panel, panel->board->key_count, setting, word);
        if (key < 0)
            return;
        if (chord->members & UINT64_C(1) << key)
            setting_error(setting, "the chord names %s twice", word);
        chord->members |= UINT64_C(1) << key;
        chip_keys |= UINT64_C(1) << panel->board->keys[key].chip_key;
    }
    if (count < 2)
        setting_error(setting, "a chord needs two or more keys, as in s1+s8");
    else if (!chip_reports_together(panel->board->chip, (uint32_t)chip_keys))
        setting_warning(setting, "the chord can never be pressed: the %s reports one key at a time",
                        panel->board->chip_name);
    for (const struct chord_config *other = panel->chords; count >= 2 && other < chord; other++)
        if (other->members == chord->members)
            setting_error(setting, "the chord has the same keys as chord.%s", other->name);
}

static void read_chords(struct panel_config *panel, struct section *section)
{
    static const char pattern[] = "chord.NAME";
    panel->chords = section_allocate(section, pattern, sizeof(*panel->chords));
    for (struct setting *setting; (setting = section_take_next(section, pattern));) {
        if (!panel->board)
            continue;
        if (panel->chord_count == CHORDS_MAX) {
            setting_error(setting, "a panel may have at most %d chords", CHORDS_MAX);
            continue;
        }
        struct chord_config *chord = &panel->chords[panel->chord_count++];
        name_copy(chord->name, strchr(setting->name, '.') + 1, "chord", section->diagnostics,
                  setting->line);
        if (board_find_key(panel->board, chord->name) >= 0)
            setting_error(setting, "the board already has a key called \"%s\"", chord->name);
        read_members(panel, chord, setting);
    }
}

/* "22:30", "7.00" or "7", as minutes after midnight. */
static bool parse_time_of_day(const char **text, unsigned *out)
{
    unsigned hours = 0;
    unsigned minutes = 0;
    *text += strspn(*text, " \t");
    if (!syntax_read_number(text, &hours))
        return false;
    if (**text == ':' || **text == '.') {
        const char *first = ++*text;
        if (!syntax_read_number(text, &minutes) || *text != first + 2 || minutes >= 60)
            return false;
    }
    *text += strspn(*text, " \t");
    *out = hours % 24 * 60 + minutes;
    return hours < 24 || (hours == 24 && minutes == 0);
}

static void read_night(struct panel_config *panel, struct section *section)
{
    const struct setting *night = section_take(section, "night");
    const struct setting *level = section_take(section, "night_brightness");
    panel->night_brightness = setting_number(level, 0, BRIGHTNESS_MAX, BRIGHTNESS_MIN);
    if (level && !night)
        setting_error(level, "night_brightness needs the hours, as in night = 22:30-07:00");
    if (!setting_has_value(night))
        return;
    syntax_plain_dashes(night->value.text);
    const char *at = night->value.text;
    if (!parse_time_of_day(&at, &panel->night_from) || *at++ != '-' ||
        !parse_time_of_day(&at, &panel->night_until) || *at)
        setting_error(
            night, "night must be two times on the 24-hour clock, as in 22:30-07:00, not \"%.64s\"",
            night->value.text);
    else if (panel->night_from == panel->night_until)
        setting_error(night, "the night must end at another time than it begins");
    else if (panel->night_from > panel->night_until && panel->night_from < NOON_MINUTES)
        setting_warning(night,
                        "this night begins in the morning; on the 24-hour clock, 10 pm is 22:00");
}

static void read_panel(struct config *config, struct section *section, struct pin_settings *pins)
{
    struct panel_config *panel = &config->panels[config->panel_count];
    panel->display = config->display_count;
    struct display_config *display = displays_add(config, section);
    display->panel = (int)config->panel_count++;
    memcpy(panel->name, display->name, sizeof(panel->name));
    panel->board = arena_adopt_with(section->arena, read_board(section), release_board);
    panel->upside_down = setting_bool(section_take(section, "upside_down"), false);
    if (panel->board && panel->upside_down)
        board_turn_upside_down(panel->board);
    static const char *const points[] = {"dot", "colon", NULL};
    panel->colon_is_point = setting_choice(section_take(section, "point"), points, 0) == 1;
    wiring_read(config, section, pins);

    panel->brightness =
        setting_number(section_take(section, "brightness"), 0, BRIGHTNESS_MAX, BRIGHTNESS_DEFAULT);
    read_night(panel, section);
    panel->exit_text = setting_text(section_take(section, "exit_text"), TEXT_LENGTH_MAX);
    const struct setting *long_press = section_take(section, "long_press_ms");
    panel->long_press_ms =
        (unsigned)setting_time_ms(long_press, 1, GESTURE_MS_MAX, LONG_PRESS_MS_DEFAULT);
    if (panel->long_press_ms < LONG_PRESS_MS_LIKELY_MIN)
        setting_warning(long_press, "after %u ms every press is long; for seconds, write %us",
                        panel->long_press_ms, panel->long_press_ms);
    panel->double_click_ms = (unsigned)setting_time_ms(section_take(section, "double_click_ms"), 0,
                                                       GESTURE_MS_MAX, DOUBLE_CLICK_MS_DEFAULT);
    panel->repeat_ms =
        (unsigned)setting_time_ms(section_take(section, "repeat_ms"), 0, GESTURE_MS_MAX, 0);
    read_chords(panel, section);
}

void panel_sections_read(struct config *config, struct document *document,
                         struct section *sections[PANELS_MAX])
{
    struct pin_settings pins[PANELS_MAX] = {0};
    config->panels = document_allocate(document, "panel", PANELS_MAX, sizeof(*config->panels));
    for (struct section *section; (section = document_take_named(document, "panel"));) {
        sections[config->display_count] = section;
        read_panel(config, section, pins);
    }
}

void panel_read_text(struct config *config, size_t panel, struct section *section)
{
    size_t index = config->panels[panel].display;
    struct display_config *display = &config->displays[index];
    const struct setting *text = section_take(section, "text");
    display->text = setting_text(text, TEXT_LENGTH_MAX);
    if (text && display->digit_count == 0 && !displays_is_faulty(config, index))
        setting_error(text, "the panel has no digits of its own to show this text%s",
                      config->panels[panel].board->digit_count ? "; set it in a [display]" : "");
}
