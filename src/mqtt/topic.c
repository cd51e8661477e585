#include "mqtt/topic.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

struct topic topic_make(const struct broker_config *broker, const char *format, ...)
{
    struct topic topic;
    snprintf(topic.text, sizeof(topic.text), "%s/%s/", broker->prefix, broker->node);
    size_t used = strlen(topic.text);

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(topic.text + used, sizeof(topic.text) - used, format, arguments);
    va_end(arguments);
    return topic;
}

const char *topic_rest(const struct broker_config *broker, const char *topic)
{
    return text_after_levels(text_after_levels(topic, broker->prefix), broker->node);
}

int topic_find_display(const struct config *config, const char *name)
{
    int display = config_find_display(config, name);
    return display >= 0 && strcmp(config->displays[display].name, name) == 0 ? display : -ENOENT;
}

bool filter_has_wildcard(const char *filter)
{
    return strpbrk(filter, "+#");
}

/* Returns the next level, or NULL after the last. */
static const char *next_level(const char *level)
{
    const char *slash = strchr(level, '/');
    return slash ? slash + 1 : NULL;
}

static bool levels_are_equal(const char *a, const char *b)
{
    size_t length = strcspn(a, "/");
    return strncmp(a, b, length) == 0 && (b[length] == '/' || b[length] == '\0');
}

bool filters_overlap(const char *a, const char *b)
{
    /* A wildcard in front does not match the broker's own topics, such as $SYS. */
    if ((*a == '$') != (*b == '$'))
        return false;
    for (; a && b && *a != '#' && *b != '#'; a = next_level(a), b = next_level(b))
        if (*a != '+' && *b != '+' && !levels_are_equal(a, b))
            return false;
    return (a && *a == '#') || (b && *b == '#') || (!a && !b);
}

char *filters_merge(const char *a, const char *b)
{
    char *merged = malloc(strlen(a) + strlen(b) + 2);
    if (!merged)
        return NULL;
    char *end = merged;
    for (; a && b && *a != '#' && *b != '#'; a = next_level(a), b = next_level(b)) {
        end = levels_are_equal(a, b) ? mempcpy(end, a, strcspn(a, "/")) : stpcpy(end, "+");
        *end++ = '/';
    }
    if (a || b)
        memcpy(end, "#", sizeof("#"));
    else
        end[-1] = '\0';
    return merged;
}
