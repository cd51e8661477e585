/* Finding a display, a panel or a dial by its name. */
#include "readers.h"

int config_find_display(const struct config *config, const char *name)
{
    return name_find(name, config->displays, config->display_count, sizeof(*config->displays));
}

int config_find_panel(const struct config *config, const char *name)
{
    return name_find(name, config->panels, config->panel_count, sizeof(*config->panels));
}

const struct panel_config *config_panel_of(const struct config *config, size_t display)
{
    int panel = config->displays[display].panel;
    return panel < 0 ? NULL : &config->panels[panel];
}

size_t config_home_panel(const struct config *config, size_t display)
{
    const struct display_config *own = &config->displays[display];
    return own->panel < 0 ? own->digits[0].panel : (size_t)own->panel;
}

int config_find_dial(const struct config *config, const char *name)
{
    return name_find(name, config->dials, config->dial_count, sizeof(*config->dials));
}

int dials_resolve(const struct config *config, const struct setting *setting, const char *name)
{
    int dial = config_find_dial(config, name);
    if (dial < 0)
        setting_error(
            setting, "there is no [dial %.64s]%s", name,
            hint_among_items(name, config->dials, config->dial_count, sizeof(*config->dials)).text);
    return dial;
}

/* The panels' own displays come first, in the order of the panels and with their names. */
int displays_resolve(const struct config *config, const struct setting *setting, const char *name,
                     bool only_panels)
{
    size_t count = only_panels ? config->panel_count : config->display_count;
    int index = name_find(name, config->displays, count, sizeof(*config->displays));
    if (index < 0)
        setting_error(
            setting, "unknown %s \"%.64s\"%s", only_panels ? "panel" : "display", name,
            hint_among_items(name, config->displays, count, sizeof(*config->displays)).text);
    return index;
}
