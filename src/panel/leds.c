#include "panel/leds.h"

#include "base/utf8.h"
#include "timing.h"

struct led_word led_word_for(const struct board_led *led, struct led_state state)
{
    struct led_word word;
    if (state.lit && led->color_count > 1)
        snprintf(word.text, sizeof(word.text), "%s%s", led->colors[state.color].name,
                 state.blink ? "-blink" : "");
    else
        snprintf(word.text, sizeof(word.text), "%s",
                 !state.lit    ? "off"
                 : state.blink ? "blink"
                               : "on");
    return word;
}

bool led_word_read(const struct board_led *led, const char *word, struct led_state *state)
{
    *state = (struct led_state){.lit = strcasecmp(word, "off") != 0,
                                .blink = strcasecmp(word, "blink") == 0};
    if (!state->lit || state->blink || strcasecmp(word, "on") == 0)
        return true;

    for (; state->color < led->color_count; state->color++) {
        const char *color = led->colors[state->color].name;
        struct led_word blinking;
        snprintf(blinking.text, sizeof(blinking.text), "%s-blink", color);
        state->blink = strcasecmp(word, blinking.text) == 0;
        if (*color && (state->blink || strcasecmp(word, color) == 0))
            return true;
    }
    return false;
}

static bool any_blinks(const struct led_bank *bank)
{
    for (size_t i = 0; i < bank->board->led_count; i++)
        if (bank->states[i].blink)
            return true;
    return false;
}

static double lit_percent(const struct led_bank *bank)
{
    unsigned lit = 0;
    for (size_t i = 0; i < bank->board->led_count; i++)
        lit += bank->states[i].lit;
    return lit > 0 ? 100.0 * lit / (double)bank->board->led_count : 0;
}

static struct led_state state_in(const struct leds_change *change, const struct board *board,
                                 size_t led)
{
    if (change->given[led])
        return change->states[led].lit ? change->states[led] : (struct led_state){0};
    long in_bar = change->has_bar ? lround(change->bar * (double)board->led_count / 100) : 0;
    return (struct led_state){.lit = (long)led < in_bar};
}

static bool looks_like_bar(const struct led_bank *bank, double percent)
{
    const struct leds_change bar = {.has_bar = true, .bar = percent};
    for (size_t i = 0; i < bank->board->led_count; i++) {
        struct led_state state = state_in(&bar, bank->board, i);
        if (memcmp(&state, &bank->states[i], sizeof(state)) != 0)
            return false;
    }
    return true;
}

/* Works out the states and the bar. Returns whether they have changed. */
static bool combine(struct led_bank *bank)
{
    bool changed = false;
    for (size_t i = 0; i < bank->board->led_count; i++) {
        struct led_state state = state_in(
            bank->commanded.given[i] ? &bank->commanded : &bank->indicated, bank->board, i);
        changed |= memcmp(&state, &bank->states[i], sizeof(state)) != 0;
        bank->states[i] = state;
    }
    /* The bar keeps the percentage that it was given, which the LEDs only round. */
    bank->commanded.has_bar = bank->commanded.has_bar && looks_like_bar(bank, bank->commanded.bar);
    double before = bank->bar;
    if (bank->commanded.has_bar)
        bank->bar = bank->commanded.bar;
    else if (bank->indicated.has_bar && looks_like_bar(bank, bank->indicated.bar))
        bank->bar = bank->indicated.bar;
    else
        bank->bar = lit_percent(bank);
    return changed || bank->bar != before;
}

bool led_bank_command(struct led_bank *bank, const struct leds_change *change, int64_t now_ms)
{
    if (!any_blinks(bank))
        bank->blink_started_ms = now_ms;
    for (size_t i = 0; i < bank->board->led_count; i++) {
        if (change->has_bar || change->given[i]) {
            bank->commanded.given[i] = true;
            bank->commanded.states[i] = state_in(change, bank->board, i);
        }
    }
    if (change->has_bar) {
        bank->commanded.has_bar = true;
        bank->commanded.bar = change->bar;
    }
    return combine(bank);
}

bool led_bank_indicate(struct led_bank *bank, const struct leds_change *indicated,
                       const struct leds_change *changed, int64_t now_ms)
{
    if (!any_blinks(bank))
        bank->blink_started_ms = now_ms;
    bank->indicated = *indicated;
    for (size_t i = 0; i < bank->board->led_count; i++)
        if (indicated->given[i] ? changed->given[i] : changed->has_bar)
            bank->commanded.given[i] = false;
    if (changed->has_bar)
        bank->commanded.has_bar = false;
    return combine(bank);
}

void led_bank_save(const struct led_bank *bank, struct leds_snapshot *saved)
{
    for (size_t i = 0; i < bank->board->led_count; i++) {
        if (!bank->commanded.given[i])
            continue;
        const struct board_led *led = &bank->board->leds[i];
        utf8_copy(saved->list[saved->count].name, NAME_SIZE, led->name);
        saved->list[saved->count++].word = led_word_for(led, bank->commanded.states[i]);
    }
    saved->has_bar = bank->commanded.has_bar;
    saved->bar = bank->commanded.bar;
    saved->blink_started_ms = bank->blink_started_ms;
}

int led_bank_restore(struct led_bank *bank, const struct leds_snapshot *saved, struct error *error)
{
    int result = 0;
    for (size_t i = 0; i < saved->count; i++) {
        int led = board_find_led(bank->board, saved->list[i].name);
        if (led < 0) {
            result = error_set(error, EINVAL, "unknown LED \"%s\"", saved->list[i].name);
            continue;
        }
        const char *word = saved->list[i].word.text;
        struct led_state *state = &bank->commanded.states[led];
        bank->commanded.given[led] = true;
        if (!led_word_read(&bank->board->leds[led], word, state)) /* it now has other colours */
            *state = (struct led_state){.lit = true, .blink = strstr(word, "-blink") != NULL};
    }
    bank->commanded.has_bar = saved->has_bar;
    bank->commanded.bar = saved->bar;
    combine(bank);
    return result;
}

int64_t led_bank_draw(const struct led_bank *bank, int64_t now_ms, struct frame *frame)
{
    bool dark = blink_is_dark(bank->blink_started_ms, now_ms);
    for (size_t i = 0; i < bank->board->led_count; i++) {
        struct led_state state = bank->states[i];
        if (state.lit && !(state.blink && dark))
            frame_light(frame, bank->board->chip,
                        bank->board->leds[i].colors[state.color].position);
    }
    return any_blinks(bank) ? blink_deadline(bank->blink_started_ms, now_ms) : DEADLINE_NEVER;
}
