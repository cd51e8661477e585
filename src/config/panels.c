/* [panel] sections. */
#include <errno.h>
#include <string.h>

#include "board_catalog.h"
#include "config/board_file.h"
#include "readers.h"
#include "vocabulary.h"

enum {
    BRIGHTNESS_DEFAULT = 4,
    LONG_PRESS_MS_DEFAULT = 800,
    DOUBLE_CLICK_MS_DEFAULT = 300,
    GESTURE_MS_MAX = 3600000,
};

static void adopt_board_error(void *userdata, const char *message)
{
    const struct setting *setting = userdata;
    diagnostics_adopt(setting->diagnostics, setting->line, message);
}

static struct board *load_named_board(struct setting *setting, const char *chip_name)
{
    AUTO_FREE char *path = NULL;
    struct error error;
    if (board_locate(&path, setting->value.text, setting->diagnostics->path, &error) < 0) {
        setting_error(setting, "%s", error.text);
        return NULL;
    }
    struct board *board = NULL;
    board_load(&board, path, NULL, chip_name,
               &(struct config_reporter){adopt_board_error, setting});
    return board;
}

static struct board *read_board(struct section *section)
{
    struct setting *name = section_take(section, "board");
    const struct setting *chip = section_take(section, "chip");
    const char *chip_name = setting_chip(chip) ? chip->value.text : NULL;
    if (setting_has_value(name))
        return load_named_board(name, chip_name);

    struct board *board = NULL;
    if (!name && !chip)
        section_error(section, "the panel needs a board, such as led-key, or a bare chip");
    else if (!name && chip_name && board_new_plain(&board, chip_name) < 0)
        section->diagnostics->out_of_memory = true;
    return board;
}

static void read_panel(struct config *config, struct section *section, struct pin_settings *pins)
{
    const struct display_config *display = displays_add(config, section);
    struct panel_config *panel = &config->panels[config->panel_count++];
    memcpy(panel->name, display->name, sizeof(panel->name));
    panel->board = read_board(section);
    panel->upside_down = setting_bool(section_take(section, "upside_down"), false);
    if (panel->board && panel->upside_down)
        board_turn_upside_down(panel->board);
    wiring_read(config, section, pins);

    panel->brightness =
        setting_number(section_take(section, "brightness"), 0, BRIGHTNESS_MAX, BRIGHTNESS_DEFAULT);
    panel->exit_text = setting_text(section_take(section, "exit_text"), TEXT_LENGTH_MAX);
    panel->long_press_ms = setting_number(section_take(section, "long_press_ms"), 1, GESTURE_MS_MAX,
                                          LONG_PRESS_MS_DEFAULT);
    panel->double_click_ms = setting_number(section_take(section, "double_click_ms"), 0,
                                            GESTURE_MS_MAX, DOUBLE_CLICK_MS_DEFAULT);
    panel->repeat_ms = setting_number(section_take(section, "repeat_ms"), 0, GESTURE_MS_MAX, 0);
    chords_read(panel, section);
}

void panel_sections_read(struct config *config, struct document *document,
                         struct section *sections[PANELS_MAX])
{
    struct pin_settings pins[PANELS_MAX] = {0};
    for (struct section *section; (section = document_take_named(document, "panel"));) {
        if (config->panel_count == PANELS_MAX) {
            section_error(section, "there may be at most %d panels", PANELS_MAX);
            continue;
        }
        sections[config->panel_count] = section;
        read_panel(config, section, pins);
    }
}

void panel_finish(struct config *config, size_t panel, struct section *section)
{
    struct display_config *display = &config->displays[panel];
    const struct setting *text = section_take(section, "text");
    display->text = setting_text(text, TEXT_LENGTH_MAX);
    if (text && display->digit_count == 0 && !displays_is_faulty(config, panel))
        setting_error(text, "the panel has no digits of its own to show this text%s",
                      config->panels[panel].board->digit_count ? "; set it in a [display]" : "");
    vocabulary_refuse_settings(section);
}
