#include "topic_rules.h"

#include <string.h>

#include "base/utf8.h"
#include "section.h"

/* mosquitto drops a client that goes deeper than 200; our own topics add a few to a prefix. */
enum { LEVELS_MAX = 128 };

void topic_check_characters(const struct setting *setting, const char *text)
{
    while (setting && *text) {
        uint32_t character = utf8_next(&text);
        if (character < ' ' || (character >= 0xFDD0 && character <= 0xFDEF) ||
            (character & 0xFFFE) == 0xFFFE) {
            setting_error(setting, "MQTT does not allow the character U+%04X", (unsigned)character);
            return;
        }
    }
}

static bool wildcards_are_whole_levels(const char *filter)
{
    for (const char *at = filter; (at = strpbrk(at, "+#")); at++) {
        bool starts_level = at == filter || at[-1] == '/';
        bool ends_level = !at[1] || (*at == '+' && at[1] == '/');
        if (!starts_level || !ends_level)
            return false;
    }
    return true;
}

static bool has_empty_level(const char *topic)
{
    return !*topic || *topic == '/' || topic[strlen(topic) - 1] == '/' || strstr(topic, "//");
}

void topic_check(const struct setting *setting, const char *topic, enum topic_use use)
{
    if (!setting)
        return;
    const char *what = use == TOPIC_USE_PUBLISH ? "a topic to publish to" : setting->name;
    const char *special = use == TOPIC_USE_FILTER ? NULL : strpbrk(topic, "+#$");
    if (special)
        setting_error(setting, "%s may not hold %c, which MQTT keeps for %s", what, *special,
                      *special == '$' ? "the broker's own topics" : "a wildcard");
    else if (!wildcards_are_whole_levels(topic))
        setting_error(setting, "a wildcard must be a whole level, and # the last: a/+/c or a/#");
    else if (use == TOPIC_USE_LEVEL && strchr(topic, '/'))
        setting_error(setting, "%s is one level of a topic, so it may not hold /", what);
    else if (use == TOPIC_USE_PREFIX && has_empty_level(topic))
        setting_error(setting, "%s may not start or end with /, or hold //", what);
    else if (syntax_count(topic, '/') >= LEVELS_MAX)
        setting_error(setting, "%s has more than %d levels", what, LEVELS_MAX);
    else
        topic_check_characters(setting, topic);
}
