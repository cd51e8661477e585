/* Turns the values of sources into what panels' LEDs, bars and brightness follow. */
#include "base/hash.h"
#include "base/utf8.h"
#include "parts.h"

static uint64_t hash_value(const struct source_value *value)
{
    if (!isnan(value->number))
        return hash_bytes(&value->number, sizeof(value->number));
    return value->word ? hash_bytes(value->word, strlen(value->word)) : 0;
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

/* An unknown value leaves the brightness alone. The first value is no change that someone made,
 * so it does not end the night. */
static void note_brightness(struct indicated_light *state, const struct source_value *value,
                            const struct light_layers *layers)
{
    unsigned level = (unsigned)lround(fmin(fmax(value->number, 0), BRIGHTNESS_MAX));
    state->night = state->is_known ? layers->night : 0;
    state->light = light_of_level(level, light_now(layers).brightness);
    state->is_known = true;
}

/* Returns whether the indicator has something new for its panel. */
static bool note_value(struct indicators *indicators, size_t index,
                       const struct source_value *value, const struct panel *panel)
{
    struct indicator_state *state = &indicators->list[index];
    bool is_first = state->change_number == 0;
    if (!is_first && state->source_serial == value->serial)
        return false;
    state->source_serial = value->serial;
    uint64_t hash = hash_value(value);
    if (!is_first && state->value_hash == hash)
        return false;
    state->value_hash = hash;
    if (indicators->config->indicators[index].target == INDICATOR_BRIGHTNESS) {
        if (isnan(value->number))
            return false;
        note_brightness(&state->light, value, &panel->light);
    }
    state->change_number = ++indicators->last_change_number;
    return true;
}

/* Of several indicators with one target, the one that changed last counts. */
static bool is_overruled(const struct indicators *indicators, size_t index)
{
    const struct indicator_config *list = indicators->config->indicators;
    for (size_t i = 0; i < indicators->config->indicator_count; i++)
        if (list[i].panel == list[index].panel && list[i].target == list[index].target &&
            list[i].led == list[index].led &&
            indicators->list[i].change_number > indicators->list[index].change_number)
            return true;
    return false;
}

/* Changes with a number above `told` are new to the panel. */
static struct indication indication_for(const struct indicators *indicators,
                                        const struct sources *sources, size_t panel, uint64_t told)
{
    const struct config *config = indicators->config;
    struct indication result = {0};
    for (size_t i = 0; i < config->indicator_count; i++) {
        const struct indicator_config *indicator = &config->indicators[i];
        if (indicator->panel != panel || is_overruled(indicators, i))
            continue;
        const struct source_value *value = sources_value(sources, indicator->source);
        const struct indicator_state *state = &indicators->list[i];
        bool is_new = state->change_number > told;
        switch (indicator->target) {
        case INDICATOR_LED:
            result.leds.given[indicator->led] = true;
            result.leds.states[indicator->led] =
                led_state_for(&config->panels[panel].board->leds[indicator->led], value);
            result.leds_changed.given[indicator->led] = is_new;
            break;
        case INDICATOR_BAR:
            result.leds.has_bar = true;
            result.leds.bar = value->number > 0 ? fmin(value->number, 100) : 0;
            result.leds_changed.has_bar = is_new;
            break;
        case INDICATOR_BRIGHTNESS:
            result.light = state->light;
            result.light_changed = is_new;
            break;
        }
    }
    return result;
}

void indicators_update(struct indicators *indicators, const struct sources *sources,
                       struct panel panels[], int64_t now_ms)
{
    const struct config *config = indicators->config;
    uint64_t told = indicators->last_change_number;
    bool is_due[PANELS_MAX] = {0};
    for (size_t i = 0; i < config->indicator_count; i++) {
        size_t panel = config->indicators[i].panel;
        const struct source_value *value = sources_value(sources, config->indicators[i].source);
        is_due[panel] |=
            note_value(indicators, i, value, &panels[panel]) || !indicators->have_told_panels;
    }
    indicators->have_told_panels = true;
    for (size_t i = 0; i < config->panel_count; i++) {
        if (!is_due[i])
            continue;
        struct indication indication = indication_for(indicators, sources, i, told);
        panel_indicate(&panels[i], &indication, now_ms);
    }
}

/* Leaves the state empty. */
static struct indicator_snapshot describe(const struct config *config, size_t index)
{
    const struct indicator_config *indicator = &config->indicators[index];
    const struct panel_config *panel = &config->panels[indicator->panel];
    struct indicator_snapshot saved = {0};
    utf8_copy(saved.name, sizeof(saved.name), config->sources[indicator->source].name);
    snprintf(saved.target, sizeof(saved.target), "%s %d %s", panel->name, (int)indicator->target,
             indicator->target == INDICATOR_LED ? panel->board->leds[indicator->led].name : "");
    return saved;
}

void indicators_save(const struct indicators *indicators, struct snapshot *snapshot)
{
    snapshot->indicator_count = indicators->config->indicator_count;
    for (size_t i = 0; i < snapshot->indicator_count; i++) {
        snapshot->indicators[i] = describe(indicators->config, i);
        snapshot->indicators[i].state = indicators->list[i];
    }
}

void indicators_restore(struct indicators *indicators, const struct snapshot *snapshot,
                        const struct sources *sources)
{
    for (size_t i = 0; i < indicators->config->indicator_count; i++) {
        const struct indicator_snapshot own = describe(indicators->config, i);
        const struct source_value *value =
            sources_value(sources, indicators->config->indicators[i].source);
        struct indicator_state *state = &indicators->list[i];
        for (size_t j = 0; j < snapshot->indicator_count; j++) {
            const struct indicator_snapshot *saved = &snapshot->indicators[j];
            bool is_renamed =
                state->change_number == 0 && saved->state.value_hash == hash_value(value);
            if (strcasecmp(saved->target, own.target) == 0 &&
                (strcasecmp(saved->name, own.name) == 0 || is_renamed))
                *state = saved->state;
        }
        state->source_serial = UINT64_MAX; /* it may follow another source now */
        if (state->change_number > indicators->last_change_number)
            indicators->last_change_number = state->change_number;
    }
}
