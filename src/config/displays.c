/* [display] sections, and the digits that they leave to each panel's own display. */
#include "readers.h"

struct reader {
    struct config *config;
    const struct display_config *owners[PANELS_MAX][BOARD_DIGITS_MAX];
};

struct display_config *displays_add(struct config *config, const struct section *section)
{
    static const char *const reserved[] = {"status", "instance", NULL};
    struct display_config *display = &config->displays[config->display_count];
    if (name_copy(display->name, section->name, section->word, section->diagnostics,
                  section->line)) {
        int rival = config_find_display(config, display->name);
        if (word_find(display->name, reserved) >= 0)
            section_error(section, "a %s cannot be called \"%s\": the daemon uses that topic",
                          section->word, display->name);
        else if (rival >= 0)
            section_error(section, "there is already a %s called \"%s\"%s",
                          config->displays[rival].panel >= 0 ? "panel" : "display",
                          config->displays[rival].name,
                          strcmp(config->displays[rival].name, display->name) != 0
                              ? "; names must differ by more than letter case"
                              : "");
    }
    display->panel = -1;
    config->display_count++;
    return display;
}

bool displays_is_faulty(const struct config *config, size_t display)
{
    const struct panel_config *panel = config_panel_of(config, display);
    return panel ? !panel->board : config->displays[display].digit_count == 0;
}

static size_t find_only_display(const struct config *config, const struct section *section)
{
    size_t found = 0;
    size_t count = 0;
    for (size_t i = 0; i < config->display_count; i++) {
        if (config->displays[i].digit_count > 0 || displays_is_faulty(config, i)) {
            found = i;
            count++;
        }
    }
    if (count == 0)
        section_error(section, "there is no display with digits to show the %s", section->word);
    else if (count > 1)
        section_error(section, "the %s needs display = NAME, since there are several",
                      section->word);
    return found;
}

size_t displays_read_own(const struct config *config, struct section *section)
{
    const struct setting *setting = section_take(section, "display");
    if (!setting)
        return find_only_display(config, section);
    int index = setting_has_value(setting)
                    ? displays_resolve(config, setting, setting->value.text, false)
                    : -1;
    if (index < 0)
        return 0;
    if (config->displays[index].digit_count == 0 && !displays_is_faulty(config, (size_t)index))
        setting_error(setting, "%s has no digits of its own to show a %s", setting->value.text,
                      section->word);
    return (size_t)index;
}

static void append_digit(struct reader *reader, struct display_config *display, size_t panel,
                         size_t digit)
{
    if (!display->digits)
        display->digits =
            arena_calloc(&reader->config->arena, DISPLAY_DIGITS_MAX, sizeof(*display->digits));
    display->digits[display->digit_count++] =
        (struct display_digit){(uint8_t)panel, (uint8_t)digit};
    reader->owners[panel][digit] = display;
}

static bool claim_digit(struct reader *reader, struct display_config *display,
                        const struct setting *setting, size_t panel, unsigned number)
{
    const struct display_config *owner = reader->owners[panel][number - 1];
    if (owner) {
        setting_error(setting, "digit %u of %s is already in display %s", number,
                      reader->config->panels[panel].name, owner->name);
        return false;
    }
    if (display->digit_count == DISPLAY_DIGITS_MAX) {
        setting_error(setting, "a display may have at most %d digits", DISPLAY_DIGITS_MAX);
        return false;
    }
    append_digit(reader, display, panel, number - 1);
    return true;
}

static bool parse_range(const char *text, unsigned *first, unsigned *last)
{
    if (!syntax_read_number(&text, first))
        return false;
    *last = *first;
    return !*text || (*text == '-' && syntax_is_number(text + 1, last));
}

/* word is PANEL, PANEL:N or PANEL:FIRST-LAST. */
static void read_part(struct reader *reader, struct display_config *display,
                      const struct setting *setting, char *word)
{
    syntax_plain_dashes(word);
    char *range = word;
    const char *name = strsep(&range, ":");
    int panel = displays_resolve(reader->config, setting, name, true);
    const struct board *board = panel < 0 ? NULL : reader->config->panels[panel].board;
    if (!board)
        return;

    unsigned count = (unsigned)board->digit_count;
    unsigned first = 1;
    unsigned last = count;
    if (count == 0) {
        setting_error(setting, "panel %s has no digits", name);
    } else if (range && !parse_range(range, &first, &last)) {
        setting_error(setting, "\"%s:%.32s\" is not a range of digits: write %s:1-%u, or %s:1",
                      name, range, name, count, name);
    } else if (first < 1 || last < 1 || first > count || last > count) {
        setting_error(setting, "panel %s has digits 1 to %u, not %.32s", name, count, range);
    } else {
        unsigned number = first;
        while (claim_digit(reader, display, setting, (size_t)panel, number) && number != last)
            number = first < last ? number + 1 : number - 1;
    }
}

static void read_display(struct reader *reader, struct section *section)
{
    struct display_config *display = displays_add(reader->config, section);
    struct setting *digits = section_take(section, "digits");
    char *rest = digits ? digits->value.text : NULL;
    if (!rest || !rest[strspn(rest, " \t,")])
        section_error(section, "the display needs digits, such as desk:1-4 or left right");
    for (char *word; rest && (word = syntax_next_word(&rest, " \t,"));)
        read_part(reader, display, digits, word);
    display->text = setting_text(section_take(section, "text"), TEXT_LENGTH_MAX);
}

void displays_read(struct config *config, struct document *document,
                   struct section *sections[DISPLAYS_MAX])
{
    struct reader reader = {.config = config};
    for (struct section *section; (section = document_take_named(document, "display"));) {
        if (config->display_count == DISPLAYS_MAX) {
            section_error(section, "there may be at most %d panels and displays together",
                          DISPLAYS_MAX);
            continue;
        }
        sections[config->display_count] = section;
        read_display(&reader, section);
    }
    for (size_t panel = 0; panel < config->panel_count; panel++) {
        const struct board *board = config->panels[panel].board;
        for (size_t digit = 0; board && digit < board->digit_count; digit++)
            if (!reader.owners[panel][digit])
                append_digit(&reader, &config->displays[config->panels[panel].display], panel,
                             digit);
    }
}
