/* text, number, clock, countdown and clear. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/number.h"
#include "base/time_format.h"
#include "base/utf8.h"
#include "feed.h"
#include "panel/content.h"
#include "values.h"
#include "verbs.h"

static int add_text(cJSON *command, const char *field, const char *text, size_t length_max,
                    struct error *error)
{
    if (!text)
        return 0;
    if (!utf8_is_valid(text))
        return error_set(error, EINVAL, "the %s is not UTF-8: \"%s\"", field, text);
    if (utf8_length(text) > length_max)
        return error_set(error, EINVAL, "the %s is over %zu characters", field, length_max);
    return cJSON_AddStringToObject(command, field, text) ? 0 : -ENOMEM;
}

static int add_flag(cJSON *command, const char *field, const char *given)
{
    return !given || cJSON_AddTrueToObject(command, field) ? 0 : -ENOMEM;
}

/* The daemon checks the word. */
static int add_blink(cJSON *command, const char *given)
{
    if (!given || !*given)
        return add_flag(command, "blink", given);
    return cJSON_AddStringToObject(command, "blink", given) ? 0 : -ENOMEM;
}

static int add_whole(cJSON *command, const char *field, const struct arguments *arguments,
                     enum option_id id, int min, int max, struct error *error)
{
    int value;
    if (!arguments->options[id])
        return 0;
    if (value_whole(option_specs[id].name, arguments->options[id], min, max, &value, error) < 0)
        return -EINVAL;
    return cJSON_AddNumberToObject(command, field, value) ? 0 : -ENOMEM;
}

static int add_seconds(cJSON *command, const char *field, const struct arguments *arguments,
                       enum option_id id, struct error *error)
{
    int64_t ms;
    if (!arguments->options[id])
        return 0;
    if (value_time(option_specs[id].name, arguments->options[id], 1, &ms, error) < 0)
        return -EINVAL;
    return cJSON_AddNumberToObject(command, field, (double)ms / MS_PER_SECOND) ? 0 : -ENOMEM;
}

static int add_align(cJSON *command, const char *side, struct error *error)
{
    if (!side)
        return 0;
    for (enum align align = ALIGN_LEFT; align <= ALIGN_RIGHT; align++)
        if (strcasecmp(side, align_name(align)) == 0)
            return cJSON_AddStringToObject(command, "align", align_name(align)) ? 0 : -ENOMEM;
    return error_set(error, EINVAL, "--align must be left, center or right, not \"%s\"", side);
}

static int add_options(cJSON *command, const struct arguments *arguments, struct error *error)
{
    const char *const *options = arguments->options;
    int result = add_align(command, options[OPTION_ALIGN], error);
    if (result >= 0)
        result = add_blink(command, options[OPTION_BLINK]);
    if (result >= 0)
        result = add_whole(command, "scroll_ms", arguments, OPTION_SCROLL_MS, SCROLL_MS_MIN,
                           SCROLL_MS_MAX, error);
    if (result >= 0)
        result = add_seconds(command, "duration", arguments, OPTION_DURATION, error);
    if (result >= 0)
        result = add_seconds(command, "expire", arguments, OPTION_EXPIRE, error);
    if (result >= 0)
        result = add_whole(command, "decimals", arguments, OPTION_DECIMALS, 0, DECIMALS_MAX, error);
    if (result >= 0)
        result = add_text(command, "prefix", options[OPTION_PREFIX], AFFIX_LENGTH_MAX, error);
    if (result >= 0)
        result = add_text(command, "suffix", options[OPTION_SUFFIX], AFFIX_LENGTH_MAX, error);
    return result < 0 ? result : add_flag(command, "zeros", options[OPTION_ZEROS]);
}

static int show(const struct arguments *arguments, struct remote *remote, cJSON *command,
                struct error *error)
{
    int result = add_options(command, arguments, error);
    if (result < 0)
        return result;
    return verb_send(arguments, remote, TARGET_DIGITS, "display/set", command, error);
}

/* The verb's name is the field's. */
static int show_input(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    AUTO_DELETE cJSON *options = cJSON_CreateObject();
    int result = options ? add_options(options, arguments, error) : -ENOMEM;
    return result < 0 ? result : feed_run(arguments, remote, arguments->verb->name, options, error);
}

/* Returns whether they fitted. */
static bool join_operands(const struct arguments *arguments, char *out, size_t size)
{
    size_t used = 0;
    for (size_t i = 0; i < arguments->operand_count && used < size; i++)
        used += (size_t)snprintf(out + used, size - used, "%s%s", i > 0 ? " " : "",
                                 arguments->operands[i]);
    return used < size;
}

int verb_text(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    if (arguments->reads_input)
        return show_input(arguments, remote, error);

    char text[TEXT_SIZE] = "";
    if (!join_operands(arguments, text, sizeof(text)))
        return error_set(error, EINVAL, "the text is over %d characters", TEXT_LENGTH_MAX);
    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    int result = add_text(command, "text", text, TEXT_LENGTH_MAX, error);
    return result < 0 ? result : show(arguments, remote, command, error);
}

int verb_number(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    if (arguments->reads_input)
        return show_input(arguments, remote, error);

    double value;
    const char *number = value_number_text(arguments->operands[0]);
    if (!number_parse(number, &value))
        return error_set(error, EINVAL, "\"%s\" is not a number such as -21.5", number);
    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    int result = add_text(command, "number", number, TEXT_LENGTH_MAX, error);
    return result < 0 ? result : show(arguments, remote, command, error);
}

int verb_clock(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *format = arguments->operand_count > 0 ? arguments->operands[0] : NULL;
    if (format && !strchr(format, '%'))
        return error_set(error, EINVAL,
                         "\"%s\" would be shown as it is; give a format such as %%H:%%M or "
                         "%%H.%%M.%%S, or none",
                         format);
    if (format && time_format_check(format, error) < 0)
        return -EINVAL;
    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    int result = format ? add_text(command, "clock", format, TEXT_LENGTH_MAX, error)
                        : add_flag(command, "clock", "");
    return result < 0 ? result : show(arguments, remote, command, error);
}

int verb_countdown(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    int64_t ms;
    const char *typed = arguments->operands[0];
    bool is_change = *typed == '+' || *typed == '-';
    if (value_time("the countdown", typed + is_change, 0, &ms, error) < 0)
        return -EINVAL;
    int64_t seconds = (ms + MS_PER_SECOND - 1) / MS_PER_SECOND;
    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    char change[JSON_NUMBER_SIZE];
    snprintf(change, sizeof(change), "%c%d", *typed, (int)seconds);
    if (!(is_change ? cJSON_AddStringToObject(command, "countdown", change)
                    : cJSON_AddNumberToObject(command, "countdown", (double)seconds)))
        return -ENOMEM;
    return show(arguments, remote, command, error);
}

int verb_clear(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    int result = add_flag(command, "clear", "");
    return result < 0 ? result : show(arguments, remote, command, error);
}
