/* [dial] sections. */
#include "readers.h"

enum { MAX_DEFAULT = 100 };

/* Clears *is_valid after an error. */
static int64_t read_thousandths(const struct setting *setting, int64_t fallback, bool *is_valid)
{
    if (!setting)
        return fallback;
    double number = setting_decimal(setting, NAN);
    if (fabs(number) > DIAL_MAGNITUDE_MAX)
        setting_error(setting, "%s may be at most a billion either side of 0", setting->name);
    else if (!isnan(number) && dial_number(llround(number * DIAL_UNIT)) != number)
        setting_error(setting, "%s may have at most three decimals", setting->name);
    else if (!isnan(number))
        return llround(number * DIAL_UNIT);
    *is_valid = false;
    return fallback;
}

static void read_range(struct dial_config *dial, struct section *section)
{
    const struct setting *step = section_take(section, "step");
    const struct setting *start = section_take(section, "start");
    bool is_valid = true;
    dial->min = read_thousandths(section_take(section, "min"), 0, &is_valid);
    dial->max =
        read_thousandths(section_take(section, "max"), (int64_t)MAX_DEFAULT * DIAL_UNIT, &is_valid);
    dial->step = read_thousandths(step, DIAL_UNIT, &is_valid);
    dial->start = read_thousandths(start, dial->min, &is_valid);
    if (!is_valid)
        return;
    if (dial->max <= dial->min)
        section_error(section, "the dial's max (%.15g) must be above its min (%.15g)",
                      dial_number(dial->max), dial_number(dial->min));
    else if (dial->step <= 0)
        setting_error(step, "step must be above 0");
    else if (dial->start < dial->min || dial->start > dial->max)
        setting_error(start, "start must be from min to max: %.15g to %.15g",
                      dial_number(dial->min), dial_number(dial->max));
    else if (step && dial->step > dial->max - dial->min)
        setting_warning(step,
                        "one step goes past the dial's whole range, %.15g to %.15g; make it "
                        "smaller, or set min and max",
                        dial_number(dial->min), dial_number(dial->max));
}

static void read_choices(struct dial_config *dial, struct section *section, struct setting *setting)
{
    static const char *const for_numbers[] = {"min", "max", "step", "decimals", "zeros", "format"};
    for (size_t i = 0; i < ARRAY_LENGTH(for_numbers); i++) {
        const struct setting *misfit = section_take(section, for_numbers[i]);
        if (misfit)
            setting_error(misfit, "a dial with choices has no %s", misfit->name);
    }
    setting_check_comment(setting);

    size_t count = 0;
    dial->choices = arena_calloc(section->arena, CHOICES_MAX + 1, sizeof(*dial->choices));
    for (char *rest = arena_strdup(section->arena, setting->value.text);
         rest && count < CHOICES_MAX;) {
        char *word = syntax_trim(strsep(&rest, ","));
        if (!*word || utf8_length(word) > CHOICE_LENGTH_MAX || strpbrk(word, "\"\\"))
            setting_error(setting,
                          "each choice needs 1 to %d characters, and no quote or backslash",
                          CHOICE_LENGTH_MAX);
        else if (word_find(word, dial->choices) >= 0)
            setting_error(setting, "the choice \"%s\" is there twice", word);
        else if (rest && count == CHOICES_MAX - 1)
            setting_error(setting, "a dial may have at most %d choices", CHOICES_MAX);
        dial->choices[count++] = word;
    }
    if (count < 2)
        setting_error(setting, "choices needs two or more words with commas, as in oFF, Lo, HI");
    dial->step = DIAL_UNIT;
    dial->max = (int64_t)(count - 1) * DIAL_UNIT;
    dial->start =
        (int64_t)setting_choice(section_take(section, "start"), dial->choices, 0) * DIAL_UNIT;
}

/* As many as any step needs, so that the digits keep their places while it turns. */
static int needed_decimals(const struct dial_config *dial)
{
    int decimals = 0;
    for (int64_t unit = DIAL_UNIT;
         dial->min % unit || dial->max % unit || dial->step % unit || dial->start % unit;
         unit /= 10)
        decimals++;
    return decimals;
}

void dial_read(struct config *config, struct section *section)
{
    struct dial_config *dial = &config->dials[config->dial_count++];
    section_read_name(section, dial->name);
    if (strcasecmp(dial->name, "id") == 0)
        section_error(section, "a dial cannot be called \"id\": every command has that field");
    dial->display = displays_read_own(config, section);
    struct setting *choices = section_take(section, "choices");
    if (choices)
        read_choices(dial, section, choices);
    else
        read_range(dial, section);
    dial->wraps = setting_bool(section_take(section, "wrap"), false);
    dial->is_live = setting_bool(section_take(section, "live"), false);
    number_style_read(&dial->style, section, true);
    if (dial->style.decimals < 0)
        dial->style.decimals = needed_decimals(dial);
    dial->source = source_read(config, section, !choices);
    if (choices && dial->source != NO_SOURCE)
        config->sources[dial->source].format = FORMAT_TEXT;
    publish_read(config, &dial->publish, section_take(section, "publish"));
}

int dial_parse_value(const struct dial_config *dial, const char *text, double *number,
                     struct error *error)
{
    if (dial->choices) {
        *number = word_find(text, dial->choices);
        return *number >= 0 ? 0
                            : error_set(error, EINVAL, "the dial %s has no choice \"%.64s\"%s",
                                        dial->name, text, hint_among(text, dial->choices).text);
    }
    if (!number_parse(text, number) ||
        !(*number >= dial_number(dial->min) && *number <= dial_number(dial->max)))
        return error_set(error, EINVAL, "\"%s\" must be a number from %.15g to %.15g", dial->name,
                         dial_number(dial->min), dial_number(dial->max));
    return 0;
}
