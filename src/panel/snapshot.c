/* Saves and restores the panels as a whole, matching each part by its name. */
#include "base/utf8.h"
#include "parts.h"

struct snapshot *snapshot_new(const struct config *config)
{
    struct snapshot *snapshot = xcalloc(1, sizeof(*snapshot));
    snapshot->panels = xcalloc(config->panel_count, sizeof(*snapshot->panels));
    snapshot->displays = xcalloc(config->display_count, sizeof(*snapshot->displays));
    snapshot->dials = xcalloc(config->dial_count, sizeof(*snapshot->dials));
    snapshot->indicators = xcalloc(config->indicator_count, sizeof(*snapshot->indicators));
    return snapshot;
}

void snapshot_free(struct snapshot **snapshot)
{
    free((*snapshot)->panels);
    free((*snapshot)->displays);
    free((*snapshot)->dials);
    free((*snapshot)->indicators);
    free(*snapshot);
}

struct snapshot *panels_save(const struct panels *panels)
{
    const struct config *config = panels->config;
    struct snapshot *snapshot = snapshot_new(config);
    snapshot->wall_offset_ms = panels->wall_offset_ms;
    for (size_t i = 0; i < config->panel_count; i++) {
        struct panel_snapshot *saved = &snapshot->panels[snapshot->panel_count++];
        utf8_copy(saved->name, sizeof(saved->name), config->panels[i].name);
        saved->light = light_save(&panels->list[i].light);
        led_bank_save(&panels->list[i].leds, &saved->leds);
        gestures_save(&panels->gestures[i], &saved->keys);
        saved->beeps = panels->list[i].beeps;
    }
    for (size_t i = 0; i < config->dial_count; i++)
        dial_save(&panels->dials[i], &snapshot->dials[snapshot->dial_count++]);
    for (size_t i = 0; i < config->display_count; i++)
        display_save(panels->displays[i], &snapshot->displays[snapshot->display_count++]);
    indicators_save(&panels->indicators, snapshot);
    return snapshot;
}

int panels_restore(struct panels *panels, const struct snapshot *snapshot, struct moment now,
                   struct error *error)
{
    const struct config *config = panels->config;
    struct error cause;
    int result = 0;
    panels->wall_offset_ms = snapshot->wall_offset_ms;
    indicators_restore(&panels->indicators, snapshot, panels->sources);
    for (size_t i = 0; i < snapshot->panel_count; i++) {
        const struct panel_snapshot *saved = &snapshot->panels[i];
        int index = config_find_panel(config, saved->name);
        if (index < 0)
            continue;
        panels->list[index].light.commands = saved->light;
        light_follow_night(&panels->list[index].light, now.wall_ms);
        gestures_restore(&panels->gestures[index], &saved->keys);
        panels->list[index].beeps = saved->beeps;
        if (led_bank_restore(&panels->list[index].leds, &saved->leds, &cause) < 0)
            result = error_set(error, EINVAL, "%s: %s", saved->name, cause.text);
    }
    /* LEDs that indicators blink keep their phase too. */
    indicators_update(&panels->indicators, panels->sources, panels->list, now.monotonic_ms);
    for (size_t i = 0; i < snapshot->panel_count; i++) {
        int index = config_find_panel(config, snapshot->panels[i].name);
        if (index >= 0)
            panels->list[index].leds.blink_started_ms = snapshot->panels[i].leds.blink_started_ms;
    }
    for (size_t i = 0; i < snapshot->dial_count; i++) {
        int index = config_find_dial(config, snapshot->dials[i].name);
        if (index >= 0)
            dial_restore(&panels->dials[index], &snapshot->dials[i]);
    }
    for (size_t i = 0; i < snapshot->display_count; i++) {
        const struct display_snapshot *saved = &snapshot->displays[i];
        int index = config_find_display(config, saved->name);
        if (index >= 0 && display_restore(panels->displays[index], saved, now, &cause) < 0)
            result = error_set(error, EINVAL, "%s: %s", saved->name, cause.text);
    }
    return result;
}

void panels_take_over(struct panels *panels, struct panels *old, struct moment now)
{
    /* Releases come first, as their actions may change what is saved. */
    for (size_t i = 0; i < old->config->panel_count; i++) {
        int successor = config_find_panel(panels->config, old->config->panels[i].name);
        if (successor < 0 || !gestures_alike(&panels->gestures[successor], &old->gestures[i]))
            gestures_release_keys(&old->gestures[i], ALL_KEYS, now);
    }
    sources_take_over(panels->sources, old->sources, now);
    AUTO_SNAPSHOT struct snapshot *snapshot = panels_save(old);
    panels_restore(panels, snapshot, now, NULL);
}
