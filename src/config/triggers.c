/* The on. lines, which say when an action runs: at a key's event, at the end of a countdown, at
 * a dial's change or at a keypad's entry. */
#include "readers.h"

#define ON_COUNTDOWN "on.countdown.finished"

/* In the order of enum key_event_type. */
static const char *const event_names[] = {"press",      "release", "click", "double_click",
                                          "long_press", "repeat",  NULL};

static bool has_key(const struct panel_config *panel, const char *name)
{
    return board_find_key(panel->board, name) >= 0 ||
           name_find(name, panel->chords, panel->chord_count, sizeof(*panel->chords)) >= 0;
}

/* `written` is KEY.EVENT. */
static void read_key_event(const struct panel_config *panel, struct action_config *action,
                           const struct setting *setting, const char *written)
{
    AUTO_FREE char *copy = xstrdup(written);
    char *trigger = copy;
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

    int event = word_find(trigger, event_names);
    if (event < 0)
        setting_error(setting, "unknown event \"%.64s\"%s", trigger,
                      hint_among(trigger, event_names).text);
    else if (event == KEY_EVENT_REPEAT && panel->repeat_ms == 0)
        setting_error(setting,
                      "keys never repeat while repeat_ms is 0; set it, for example to 200");
    else if (event == KEY_EVENT_DOUBLE_CLICK && panel->double_click_ms == 0)
        setting_error(setting, "there is no double_click while double_click_ms is 0");
    else
        action->event = (enum key_event_type)event;
}

static struct action_list new_list(struct section *section, const char *pattern)
{
    return (struct action_list){section_allocate(section, pattern, sizeof(struct action_config)),
                                0};
}

static void read_display(struct config *config, size_t index, struct section *section,
                         command_reader reader)
{
    struct display_config *display = &config->displays[index];
    struct panel_config *panel = display->panel < 0 ? NULL : &config->panels[display->panel];
    const char *pattern = panel ? "on.KEY.EVENT" : ON_COUNTDOWN;
    display->on_countdown_finished = new_list(section, pattern);
    if (panel)
        panel->actions = new_list(section, pattern);

    for (struct setting *setting; (setting = section_take_next(section, pattern));) {
        if (displays_is_faulty(config, index))
            continue;
        bool is_for_key = strcmp(setting->name, ON_COUNTDOWN) != 0;
        struct action_list *list =
            panel && is_for_key ? &panel->actions : &display->on_countdown_finished;
        struct action_config *action = &list->items[list->count++];
        if (is_for_key && panel)
            read_key_event(panel, action, setting, strchr(setting->name, '.') + 1);
        else if (is_for_key)
            setting_error(setting, "a display has only " ON_COUNTDOWN
                                   "; a key's actions belong in its [panel]");
        else if (display->digit_count == 0)
            setting_error(
                setting,
                "the panel has no digits of its own for a countdown; put this in a [display]");
        action_read(&(struct action_line){config, reader, setting, action, index});
    }
}

static void read_page(const struct config *config, struct page_config *page,
                      struct section *section, command_reader reader)
{
    static const char pattern[] = "on.KEY.EVENT";
    page->actions = new_list(section, pattern);
    for (struct setting *setting; (setting = section_take_next(section, pattern));) {
        if (page->display >= config->display_count || displays_is_faulty(config, page->display))
            continue;
        struct action_config *action = &page->actions.items[page->actions.count++];
        if (strcmp(setting->name, ON_COUNTDOWN) == 0)
            setting_error(setting, ON_COUNTDOWN " belongs in a [panel] or a [display]");
        else
            read_key_event(&config->panels[config_home_panel(config, page->display)], action,
                           setting, strchr(setting->name, '.') + 1);
        action_read(&(struct action_line){config, reader, setting, action, page->display});
    }
}

/* For a section that has one trigger, such as "on.change". */
static struct action_list read_named(const struct config *config, size_t display,
                                     struct section *section, const char *name,
                                     command_reader reader)
{
    struct action_list list = new_list(section, name);
    for (struct setting *setting; (setting = section_take_next(section, name));) {
        if (strcmp(setting->name, name) != 0)
            setting_error(setting, "a %s has only %s", section->word, name);
        else if (display < config->display_count && !displays_is_faulty(config, display))
            action_read(
                &(struct action_line){config, reader, setting, &list.items[list.count++], display});
    }
    return list;
}

void triggers_read(struct config *config, struct document *document,
                   struct section *const *sections, command_reader reader)
{
    for (size_t i = 0; i < config->display_count; i++)
        read_display(config, i, sections[i], reader);
    for (size_t i = 0; i < config->page_count; i++)
        read_page(config, &config->pages[i], document_section(document, "page", i), reader);
    for (size_t i = 0; i < config->dial_count; i++)
        config->dials[i].on_change =
            read_named(config, config->dials[i].display, document_section(document, "dial", i),
                       "on.change", reader);
    for (size_t i = 0; i < config->keypad_count; i++)
        config->keypads[i].on_entry =
            read_named(config, config->keypads[i].display, document_section(document, "keypad", i),
                       "on.entry", reader);
}

const char *key_event_type_name(enum key_event_type type)
{
    return event_names[type];
}
