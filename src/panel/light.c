#include "light.h"

#include <time.h>

#include "base/clock.h"

enum { DAY_MINUTES = 24 * 60 };

/* What ON gives to a panel that starts off. */
enum { BRIGHTNESS_UNSET = BRIGHTNESS_MAX / 2 };

static struct light configured_day(const struct light_layers *layers)
{
    return light_of_level(layers->config->brightness, BRIGHTNESS_UNSET);
}

static struct light day_light(const struct light_layers *layers)
{
    if (layers->commands.has_day)
        return layers->commands.day;
    return layers->indicated.is_known ? layers->indicated.light : configured_day(layers);
}

static struct light configured_night(const struct light_layers *layers)
{
    return light_of_level(layers->config->night_brightness, day_light(layers).brightness);
}

struct light light_now(const struct light_layers *layers)
{
    if (layers->night == 0)
        return day_light(layers);
    if (layers->commands.night == layers->night)
        return layers->commands.night_light;
    return layers->indicated.night == layers->night ? layers->indicated.light
                                                    : configured_night(layers);
}

/* The night that this time lies in, or 0. */
static int64_t night_at(const struct panel_config *config, int64_t wall_ms)
{
    time_t seconds = (time_t)(wall_ms / MS_PER_SECOND);
    struct tm local;
    if (config->night_from == config->night_until || !localtime_r(&seconds, &local))
        return 0;
    /* Three more days keep the count positive in every time zone, also just after 1970. */
    int64_t minutes =
        ((int64_t)seconds + local.tm_gmtoff) / 60 - config->night_from + INT64_C(3) * DAY_MINUTES;
    unsigned length = (config->night_until + DAY_MINUTES - config->night_from) % DAY_MINUTES;
    return minutes % DAY_MINUTES < length ? minutes / DAY_MINUTES : 0;
}

void light_follow_night(struct light_layers *layers, int64_t wall_ms)
{
    layers->night = night_at(layers->config, wall_ms);
    if (layers->commands.night != layers->night)
        layers->commands.night = 0;
}

void light_command(struct light_layers *layers, struct light light)
{
    if (layers->night == 0) {
        layers->commands.has_day = true;
        layers->commands.day = light;
    } else {
        layers->commands.night = layers->night;
        layers->commands.night_light = light;
    }
}

void light_indicate(struct light_layers *layers, struct indicated_light indicated, bool is_change)
{
    layers->indicated = indicated;
    if (is_change)
        layers->commands.has_day = false;
    if (is_change && indicated.night != 0)
        layers->commands.night = 0;
}

struct light_commands light_save(const struct light_layers *layers)
{
    struct light_commands commands = layers->commands;
    if (!layers->indicated.is_known && light_equal(commands.day, configured_day(layers)))
        commands.has_day = false;
    if (layers->indicated.night != commands.night &&
        light_equal(commands.night_light, configured_night(layers)))
        commands.night = 0;
    return commands;
}
