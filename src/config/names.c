/* Finding a display or a dial by its name. */
#include <errno.h>
#include <strings.h>

#include "readers.h"

int config_find_display(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->display_count; i++)
        if (strcasecmp(config->displays[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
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
    int index = config_find_display(config, name);
    if (index >= 0 && (size_t)index < count)
        return index;
    const char *names[DISPLAYS_MAX + 1] = {0};
    for (size_t i = 0; i < count; i++)
        names[i] = config->displays[i].name;
    setting_error(setting, "unknown %s \"%.64s\"%s", only_panels ? "panel" : "display", name,
                  hint_among(name, names).text);
    return -ENOENT;
}
