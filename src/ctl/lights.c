/* brightness, led, bar and dial. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"
#include "chip/frame.h"
#include "panel/content.h"
#include "values.h"
#include "verbs.h"

int verb_brightness(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *word = arguments->operands[0];
    bool on = strcasecmp(word, "on") == 0;
    bool is_state = on || strcasecmp(word, "off") == 0;
    int level = 0;
    if (!is_state && value_whole("", word, 0, BRIGHTNESS_MAX, &level, NULL) < 0)
        return error_set(error, EINVAL, "brightness must be 0 to %d, on or off, not \"%s\"",
                         BRIGHTNESS_MAX, word);

    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    if (!(is_state ? cJSON_AddStringToObject(command, "state", on ? "ON" : "OFF")
                   : cJSON_AddNumberToObject(command, "brightness", level)))
        return -ENOMEM;
    return verb_send(arguments, remote, TARGET_PANEL, "brightness/set", command, error);
}

/* The daemon checks names and values, but these would keep it from reading the command's id. */
static int add_led(cJSON *command, const char *name, const char *value, struct error *error)
{
    if (!utf8_is_valid(name) || !utf8_is_valid(value) || strcmp(name, "id") == 0)
        return error_set(error, EINVAL, "cannot set LED \"%s\" to \"%s\"", name, value);
    if (json_field(command, name))
        return error_set(error, EINVAL, "LED \"%s\" is named twice", name);
    bool is_true = strcasecmp(value, "true") == 0;
    if (is_true || strcasecmp(value, "false") == 0)
        return cJSON_AddBoolToObject(command, name, is_true) ? 0 : -ENOMEM;
    return cJSON_AddStringToObject(command, name, value) ? 0 : -ENOMEM;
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
    return verb_send(arguments, remote, TARGET_PANEL, "leds/set", command, error);
}

int verb_bar(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const char *typed = arguments->operands[0];
    size_t length = strlen(typed);
    AUTO_FREE char *number = strndup(typed, length - (length > 0 && typed[length - 1] == '%'));
    double percent;
    if (!number)
        return -ENOMEM;
    if (!number_parse(number, &percent) || !(percent >= 0 && percent <= 100))
        return error_set(error, EINVAL, "the bar must be from 0 to 100, not \"%s\"", typed);

    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    if (!cJSON_AddNumberToObject(command, "bar", percent))
        return -ENOMEM;
    return verb_send(arguments, remote, TARGET_PANEL, "leds/set", command, error);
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
    if (*typed == '+' || !number_parse(typed, &value) || isnan(value))
        return error_set(error, EINVAL, "a dial takes its new value, such as 20.5, not \"%s\"",
                         typed);
    AUTO_DELETE cJSON *command = cJSON_CreateObject();
    if (!cJSON_AddNumberToObject(command, name, value))
        return -ENOMEM;

    const struct entry *display;
    int result = target_open_for_commands(remote, TARGET_NODE, &display, error);
    if (result < 0)
        return result;
    display = find_dial(remote, display, name);
    result = remote_follow(remote, display, "result", error);
    if (result >= 0)
        result = remote_command(remote, display, "dials/set", command, error);
    return result < 0 ? result : verb_accepted(arguments);
}
