/* Finding a display, a panel or a dial by its name. */
#include "readers.h"

int config_find_display(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->display_count; i++)
        if (strcasecmp(config->displays[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
}

int config_find_panel(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->panel_count; i++)
        if (strcasecmp(config->panels[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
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
    for (size_t i = 0; i < config->dial_count; i++)
        if (strcasecmp(config->dials[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
}

int dials_resolve(const struct config *config, const struct setting *setting, const char *name)
{
    const char *names[DIALS_MAX + 1] = {0};
    for (size_t i = 0; i < config->dial_count; i++)
        names[i] = config->dials[i].name;
    int dial = config_find_dial(config, name);
    if (dial < 0)
        setting_error(setting, "there is no [dial %.64s]%s", name, hint_among(name, names).text);
    return dial;
}

int displays_resolve(const struct config *config, const struct setting *setting, const char *name,
                     bool only_panels)
{
    size_t count = only_panels ? config->panel_count : config->display_count;
    int index = only_panels ? config_find_panel(config, name) : config_find_display(config, name);
    if (index >= 0)
        return index;
    const char *names[DISPLAYS_MAX + 1] = {0};
    for (size_t i = 0; i < count; i++)
        names[i] = only_panels ? config->panels[i].name : config->displays[i].name;
    setting_error(setting, "unknown %s \"%.64s\"%s", only_panels ? "panel" : "display", name,
                  hint_among(name, names).text);
    return -ENOENT;
}
