/* The verbs that send one command: what a display shows, its lights, dials and actions. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/time_format.h"
#include "base/utf8.h"
#include "chip/frame.h"
#include "feed.h"
#include "output.h"
#include "panel/content.h"
#include "verbs.h"

/* Connects, chooses the target, sends the command and awaits the result. */
static int send_command(const struct arguments *arguments, struct remote *remote,
                        enum target_kind kind, const char *leaf, cJSON *command,
                        struct error *error)
{
    const struct entry *display;
    int result = target_open_for_commands(remote, kind, &display, error);
    if (result >= 0)
        result = remote_command(remote, display, leaf, command, error);
    if (result < 0)
        return result;

    struct error trouble;
    if (target_check(remote, display, &trouble) < 0)
        output_stderr("accepted, but %s", trouble.text);
    return output_accepted(arguments);
}

static int check_text(const char *field, const char *text, size_t length_max, struct error *error)
{
    if (!utf8_is_valid(text))
        return error_set(error, EINVAL, "the %s is not UTF-8: \"%s\"", field, text);
    if (utf8_length(text) > length_max)
        return error_set(error, EINVAL, "the %s is over %zu characters", field, length_max);
    return 0;
}

/* The field that an option gives, or NULL after an error. */
static cJSON *read_option(enum option_id id, const char *field, const char *text,
                          struct error *error)
{
    const char *name = option_specs[id].name;
    int whole;
    int64_t ms;
    switch (id) {
    case OPTION_ALIGN:
        for (enum align align = ALIGN_LEFT; align <= ALIGN_RIGHT; align++)
            if (strcasecmp(text, ALIGN_NAMES[align]) == 0)
                return cJSON_CreateString(ALIGN_NAMES[align]);
        error_set(error, EINVAL, "--align must be left, center or right, not \"%s\"", text);
        return NULL;
    case OPTION_SCROLL_MS:
        return value_whole(name, text, SCROLL_MS_MIN, SCROLL_MS_MAX, &whole, error) < 0
                   ? NULL
                   : cJSON_CreateNumber(whole);
    case OPTION_DECIMALS:
        return value_whole(name, text, 0, DECIMALS_MAX, &whole, error) < 0
                   ? NULL
                   : cJSON_CreateNumber(whole);
    case OPTION_DURATION:
    case OPTION_EXPIRE:
        return value_time(name, text, 1, &ms, error) < 0
                   ? NULL
                   : cJSON_CreateNumber((double)ms / MS_PER_SECOND);
    case OPTION_PREFIX:
    case OPTION_SUFFIX:
        return check_text(field, text, AFFIX_LENGTH_MAX, error) < 0 ? NULL
                                                                    : cJSON_CreateString(text);
    default: /* A flag. The daemon checks the word in --blink=WORD. */
        return *text ? cJSON_CreateString(text) : cJSON_CreateTrue();
    }
}

/* Takes content, which becomes the field that has the verb's name. With NULL, each line of standard
 * input does. */
static int show(const struct arguments *arguments, struct remote *remote, cJSON *content,
                struct error *error)
{
    static const char *const fields[OPTION_ID_END] = {
        [OPTION_ALIGN] = "align",         [OPTION_BLINK] = "blink",
        [OPTION_SCROLL_MS] = "scroll_ms", [OPTION_DURATION] = "duration",
        [OPTION_EXPIRE] = "expire",       [OPTION_DECIMALS] = "decimals",
        [OPTION_PREFIX] = "prefix",       [OPTION_SUFFIX] = "suffix",
        [OPTION_ZEROS] = "zeros",
    };
    AUTO_DELETE cJSON *command =
        content ? json_with(arguments->verb->name, content) : cJSON_CreateObject();
    for (enum option_id id = 0; id < OPTION_ID_END; id++) {
        const char *text = arguments->options[id];
        if (fields[id] && text &&
            !json_add(command, fields[id], read_option(id, fields[id], text, error)))
            return -EINVAL;
    }
    return content ? send_command(arguments, remote, TARGET_DIGITS, "display/set", command, error)
                   : feed_run(arguments, remote, command, error);
}

static int show_text(const struct arguments *arguments, struct remote *remote, const char *text,
                     struct error *error)
{
    int result = check_text(arguments->verb->name, text, TEXT_LENGTH_MAX, error);
    return result < 0 ? result : show(arguments, remote, cJSON_CreateString(text), error);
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
        return show(arguments, remote, NULL, error);

    char text[TEXT_SIZE] = "";
    if (!join_operands(arguments, text, sizeof(text)))
        return error_set(error, EINVAL, "the text is over %d characters", TEXT_LENGTH_MAX);
    return show_text(arguments, remote, text, error);
}

int verb_number(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    if (arguments->reads_input)
        return show(arguments, remote, NULL, error);

    double value;
    const char *number = value_number_text(arguments->operands[0]);
    if (!number_parse(number, &value))
        return error_set(error, EINVAL, "\"%s\" is not a number such as -21.5", number);
    return show_text(arguments, remote, number, error);
}

int verb_clock(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    if (arguments->operand_count == 0)
        return show(arguments, remote, cJSON_CreateTrue(), error);
    const char *format = arguments->operands[0];
    if (!strchr(format, '%'))
        return error_set(error, EINVAL,
                         "\"%s\" would be shown as it is; give a format such as %%H:%%M or "
                         "%%H.%%M.%%S, or none",
                         format);
    if (time_format_check(format, error) < 0)
        return -EINVAL;
    return show_text(arguments, remote, format, error);
}

int verb_countdown(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    int64_t ms;
    const char *typed = arguments->operands[0];
    bool is_change = *typed == '+' || *typed == '-';
    if (value_time("the countdown", typed + is_change, 0, &ms, error) < 0)
        return -EINVAL;
    int64_t seconds = (ms + MS_PER_SECOND - 1) / MS_PER_SECOND;
    if (!is_change)
        return show(arguments, remote, cJSON_CreateNumber((double)seconds), error);
    char change[JSON_NUMBER_SIZE];
    snprintf(change, sizeof(change), "%c%d", *typed, (int)seconds);
    return show_text(arguments, remote, change, error);
}

int verb_clear(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    return show(arguments, remote, cJSON_CreateTrue(), error);
}

int verb_brightness(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *word = arguments->operands[0];
    bool on = strcasecmp(word, "on") == 0;
    bool is_state = on || strcasecmp(word, "off") == 0;
    int level = 0;
    if (!is_state && value_whole("", word, 0, BRIGHTNESS_MAX, &level, NULL) < 0)
        return error_set(error, EINVAL, "brightness must be 0 to %d, on or off, not \"%s\"",
                         BRIGHTNESS_MAX, word);

    AUTO_DELETE cJSON *command = is_state
                                     ? json_with("state", cJSON_CreateString(on ? "ON" : "OFF"))
                                     : json_with("brightness", cJSON_CreateNumber(level));
    return send_command(arguments, remote, TARGET_PANEL, "brightness/set", command, error);
}

/* The daemon checks names and values, but these would keep it from reading the command's id. */
static int add_led(cJSON *command, const char *name, const char *value, struct error *error)
{
    if (!utf8_is_valid(name) || !utf8_is_valid(value) || strcmp(name, "id") == 0)
        return error_set(error, EINVAL, "cannot set LED \"%s\" to \"%s\"", name, value);
    if (json_field(command, name))
        return error_set(error, EINVAL, "LED \"%s\" is named twice", name);
    bool is_true = strcasecmp(value, "true") == 0;
    bool is_bool = is_true || strcasecmp(value, "false") == 0;
    json_add(command, name, is_bool ? cJSON_CreateBool(is_true) : cJSON_CreateString(value));
    return 0;
}

int verb_led(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    for (size_t i = 0; i < arguments->operand_count; i++) {
        char *value = arguments->operands[i];
        const char *name = strsep(&value, "=");
        if (!value && ++i == arguments->operand_count)
            return error_set(error, EINVAL, "\"%s\" needs a value: on, off, blink or a colour",
                             name);
        int result = add_led(command, name, value ? value : arguments->operands[i], error);
        if (result < 0)
            return result;
    }
    return send_command(arguments, remote, TARGET_PANEL, "leds/set", command, error);
}

int verb_bar(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *typed = arguments->operands[0];
    size_t length = strlen(typed);
    AUTO_FREE char *number = xstrndup(typed, length - (length > 0 && typed[length - 1] == '%'));
    double percent;
    if (!number_parse(number, &percent) || !(percent >= 0 && percent <= 100))
        return error_set(error, EINVAL, "the bar must be from 0 to 100, not \"%s\"", typed);

    AUTO_DELETE cJSON *command = json_with("bar", cJSON_CreateNumber(percent));
    return send_command(arguments, remote, TARGET_PANEL, "leds/set", command, error);
}

/* The display of the chosen node that has the dial. If none has, the daemon says what there is. */
static const struct entry *find_dial(const struct remote *remote, const struct entry *chosen,
                                     const char *name)
{
    for (const struct entry *entry = remote_directory(remote)->first; entry; entry = entry->next)
        if (entry->daemon == chosen->daemon &&
            cJSON_GetObjectItem(json_object(entry->info, "dials"), name))
            return entry;
    return chosen;
}

int verb_dial(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *name = arguments->operands[0];
    const char *typed = arguments->operands[1];
    double value;
    if (!utf8_is_valid(name) || strcmp(name, "id") == 0)
        return error_set(error, EINVAL, "\"%s\" is no dial's name", name);
    if (*typed == '+' || !utf8_is_valid(typed))
        return error_set(error, EINVAL, "a dial takes its new value, such as 20.5, not \"%s\"",
                         typed);
    AUTO_DELETE cJSON *command = json_with(name, cJSON_CreateString(typed));

    const struct entry *display;
    int result = target_open_for_commands(remote, TARGET_NODE, &display, error);
    if (result < 0)
        return result;
    display = find_dial(remote, display, name);
    const cJSON *dial = cJSON_GetObjectItem(json_object(display->info, "dials"), name);
    if (!json_field(dial, "choices") && (!number_parse(typed, &value) || isnan(value)))
        return error_set(error, EINVAL, "a dial takes its new value, such as 20.5, not \"%s\"",
                         typed);
    result = remote_follow(remote, display, "result", error);
    if (result >= 0)
        result = remote_command(remote, display, "dials/set", command, error);
    return result < 0 ? result : output_accepted(arguments);
}

int verb_do(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (check_text("action", arguments->operands[i], COMMAND_BYTES_MAX, error) < 0)
            return -EINVAL;

    const struct entry *display;
    int result = target_open_for_commands(remote, TARGET_ANY, &display, error);
    if (result < 0)
        return result;
    for (size_t i = 0; i < arguments->operand_count && result >= 0; i++) {
        AUTO_DELETE cJSON *command =
            json_with("action", cJSON_CreateString(arguments->operands[i]));
        result = remote_command(remote, display, "action/set", command, error);
    }
    if (result < 0 && arguments->operand_count > 1 && !strchr(arguments->operands[0], ' ')) {
        struct error cause = *error;
        error_set(error, 0, "%s; an action of several words needs quotes, as in do \"beep 3\"",
                  cause.text);
    }
    return result < 0 ? result : output_accepted(arguments);
}
