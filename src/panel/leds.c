#include "panel/leds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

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

static bool states_equal(const struct led_bank *a, const struct led_bank *b)
{
    return memcmp(a->states, b->states, sizeof(a->states)) == 0;
}

bool led_bank_apply(struct led_bank *bank, const struct leds_change *change, int64_t now_ms)
{
    const struct led_bank before = *bank;
    size_t count = bank->board->led_count;
    if (!any_blinks(bank))
        bank->blink_started_ms = now_ms;

    if (change->has_bar) {
        size_t lit = (size_t)lround(change->bar * (double)count / 100);
        for (size_t i = 0; i < count; i++)
            bank->states[i] = (struct led_state){.lit = i < lit};
        bank->bar = change->bar;
    }

    const struct led_bank as_bar = *bank;
    for (size_t i = 0; i < count; i++)
        if (change->given[i])
            bank->states[i] = change->states[i].lit ? change->states[i] : (struct led_state){0};
    if (!states_equal(bank, &as_bar))
        bank->bar = lit_percent(bank);
    return !states_equal(bank, &before) || bank->bar != before.bar;
}

static uint8_t find_color(const struct board_led *led, const char *name)
{
    for (uint8_t i = 0; i < led->color_count; i++)
        if (strcmp(led->colors[i].name, name) == 0)
            return i;
    return 0;
}

void led_bank_take_over(struct led_bank *bank, const struct led_bank *old)
{
    for (size_t i = 0; i < bank->board->led_count; i++) {
        const struct board_led *led = &bank->board->leds[i];
        int index = board_find_led(old->board, led->name);
        if (index < 0 || !old->states[index].lit)
            continue;
        struct led_state state = old->states[index];
        state.color = find_color(led, old->board->leds[index].colors[state.color].name);
        bank->states[i] = state;
    }
    bank->blink_started_ms = old->blink_started_ms;
    bank->bar = lit_percent(bank) == lit_percent(old) ? old->bar : lit_percent(bank);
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
