#include "led_words.h"

#include <stdio.h>
#include <strings.h>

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
