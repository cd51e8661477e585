#include "indicators.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/hash.h"

static uint64_t hash_value(const struct source_value *value)
{
    if (!isnan(value->number))
        return hash_bytes(&value->number, sizeof(value->number));
    return value->word ? hash_bytes(value->word, strlen(value->word)) : 0;
}

static bool has_same_target(const struct config *config, size_t index,
                            const struct config *old_config, size_t old_index)
{
    const struct indicator_config *indicator = &config->indicators[index];
    const struct indicator_config *old = &old_config->indicators[old_index];
    const struct panel_config *panel = &config->panels[indicator->panel];
    const struct panel_config *old_panel = &old_config->panels[old->panel];
    if (indicator->target != old->target || strcasecmp(panel->name, old_panel->name) != 0)
        return false;
    /* With another board, the LEDs may have lost what was set. */
    if (!text_equal(panel->board->name, old_panel->board->name) ||
        panel->board->led_count != old_panel->board->led_count)
        return false;
    return indicator->target != INDICATOR_LED || strcmp(panel->board->leds[indicator->led].name,
                                                        old_panel->board->leds[old->led].name) == 0;
}

void indicators_take_over(struct indicators *indicators, const struct indicators *old,
                          const struct sources *sources)
{
    const struct config *config = indicators->config;
    for (size_t i = 0; i < config->indicator_count; i++) {
        const struct source_value *value = sources_value(sources, config->indicators[i].source);
        uint64_t hash = hash_value(value);
        for (size_t j = 0; j < old->config->indicator_count; j++)
            if (old->list[j].has_acted && old->list[j].value_hash == hash &&
                has_same_target(config, i, old->config, j))
                indicators->list[i] = (struct indicator){true, value->serial, hash};
    }
}

static struct led_state led_state_for(const struct board_led *led, const struct source_value *value)
{
    struct led_state state;
    if (!isnan(value->number))
        return (struct led_state){.lit = value->number != 0};
    if (value->word && led_word_read(led, value->word, &state))
        return state;
    return (struct led_state){.lit = value->word && indicator_word_is_on(value->word)};
}

/* Returns whether that has changed the panel. */
static bool act(const struct indicator_config *indicator, const struct source_value *value,
                struct panel *panel, int64_t now_ms)
{
    struct leds_change change = {0};
    switch (indicator->target) {
    case INDICATOR_LED:
        change.given[indicator->led] = true;
        change.states[indicator->led] =
            led_state_for(&panel->config->board->leds[indicator->led], value);
        return panel_set_leds(panel, &change, now_ms);
    case INDICATOR_BAR:
        change.has_bar = true;
        change.bar = value->number > 0 ? fmin(value->number, 100) : 0;
        return panel_set_leds(panel, &change, now_ms);
    default:
        if (isnan(value->number))
            return false;
        unsigned level = (unsigned)lround(fmin(fmax(value->number, 0), BRIGHTNESS_MAX));
        /* A value from before a restart is no change, so night mode stays on. */
        if (!value->is_new && panel->night != 0) {
            panel->day = light_of_level(level, panel->day.brightness);
            return false;
        }
        return panel_set_light(panel, light_of_level(level, panel->light.brightness));
    }
}

void indicators_update(struct indicators *indicators, const struct sources *sources,
                       struct panel panels[], bool changed[], int64_t now_ms)
{
    for (size_t i = 0; i < indicators->config->indicator_count; i++) {
        const struct indicator_config *indicator = &indicators->config->indicators[i];
        const struct source_value *value = sources_value(sources, indicator->source);
        struct indicator *last = &indicators->list[i];
        if (last->has_acted && last->serial == value->serial)
            continue;
        uint64_t hash = hash_value(value);
        if (!last->has_acted || last->value_hash != hash)
            changed[panels[indicator->panel].config->display] |=
                act(indicator, value, &panels[indicator->panel], now_ms);
        *last = (struct indicator){true, value->serial, hash};
    }
}
