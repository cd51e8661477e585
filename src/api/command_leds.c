/* The payloads of leds/set. */
#include "api/json.h"
#include "base/spelling.h"
#include "command_readers.h"

static int read_state(const struct board_led *led, const cJSON *field, struct led_state *state,
                      struct error *error)
{
    if (cJSON_IsBool(field)) {
        *state = (struct led_state){.lit = cJSON_IsTrue(field)};
        return 0;
    }
    if (cJSON_IsString(field) && led_word_read(led, field->valuestring, state))
        return 0;

    char colors[LED_COLORS_MAX * (LED_COLOR_SIZE + 4)] = "";
    for (size_t i = 0; i < led->color_count && *led->colors[i].name; i++) {
        size_t used = strlen(colors);
        snprintf(colors + used, sizeof(colors) - used, "\"%s\", ", led->colors[i].name);
    }
    if (cJSON_IsString(field))
        return error_set(error, EINVAL,
                         "%s takes \"on\", \"off\", \"blink\", %strue or false, not \"%s\"",
                         led->name, colors, field->valuestring);
    return error_set(error, EINVAL, "%s takes \"on\", \"off\", \"blink\", %strue or false",
                     led->name, colors);
}

static int refuse_unknown(const struct board *board, const char *name, struct error *error)
{
    struct spelling spelling = {.typed = name};
    spelling_consider(&spelling, "all");
    spelling_consider(&spelling, "bar");
    for (size_t i = 0; i < board->led_count; i++)
        spelling_consider(&spelling, board->leds[i].name);
    return spelling_refuse(&spelling, "LED", error);
}

static int read_named(struct leds_change *leds, const struct board *board, const cJSON *field,
                      struct error *error)
{
    int led = board_find_led(board, field->string);
    if (led < 0)
        return refuse_unknown(board, field->string, error);
    if (leds->given[led])
        return error_set(error, EINVAL, "the LED \"%s\" is repeated", field->string);
    leds->given[led] = true;
    return read_state(&board->leds[led], field, &leds->states[led], error);
}

int leds_change_read(struct leds_change *leds, const struct board *board, const cJSON *object,
                     struct error *error)
{
    const cJSON *all = json_field(object, "all");
    const cJSON *bar = json_field(object, "bar");
    if (!object->child)
        return error_set(error, EINVAL, "nothing to set: name an LED, \"all\" or \"bar\"");
    if (board->led_count == 0)
        return error_set(error, EINVAL, "cannot set \"%s\": this panel's board has no LEDs",
                         object->child->string);
    if (all && bar)
        return error_set(error, EINVAL, "\"all\" and \"bar\" cannot be set together");

    for (const cJSON *field = object->child; field; field = field->next) {
        if (json_field(object, field->string) != field)
            return error_set(error, EINVAL, "the field \"%s\" is repeated", field->string);
        if (field != all && field != bar && read_named(leds, board, field, error) < 0)
            return -EINVAL;
    }
    for (size_t i = 0; all && i < board->led_count; i++) {
        if (!leds->given[i] && read_state(&board->leds[i], all, &leds->states[i], error) < 0)
            return -EINVAL;
        leds->given[i] = true;
    }
    leds->has_bar = bar != NULL;
    return json_read_number(bar, 0, 100, &leds->bar, error);
}
