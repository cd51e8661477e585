/*
 * A panel's brightness. It is the first of these that there is:
 *
 *   at night   a command from this night; an indicator that changed in it; night_brightness
 *   by day     a command; an indicator; brightness
 *
 * When an indicator changes, the commands above it end.
 */
#pragma once

#include "panel/snapshot.h"

/* Start with (struct light_layers){.config = config}. */
struct light_layers {
    const struct panel_config *config;
    int64_t night; /* the present one; 0 by day */
    struct light_commands commands;
    struct indicated_light indicated;
};

/* A level of 0 is off, and keeps the level `kept`. */
static inline struct light light_of_level(unsigned level, unsigned kept)
{
    return (struct light){.on = level > 0, .brightness = level > 0 ? level : kept};
}

static inline bool light_equal(struct light a, struct light b)
{
    return a.on == b.on && a.brightness == b.brightness;
}

struct light light_now(const struct light_layers *layers);

void light_follow_night(struct light_layers *layers, int64_t wall_ms);
void light_command(struct light_layers *layers, struct light light);
void light_indicate(struct light_layers *layers, struct indicated_light indicated, bool is_change);

/* To restore them, assign them to `commands`. */
struct light_commands light_save(const struct light_layers *layers);
