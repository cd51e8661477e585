#include "mqtt/topic.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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

static const char *skip_levels(const char *topic, const char *levels)
{
    size_t length = strlen(levels);
    return strncmp(topic, levels, length) == 0 && topic[length] == '/' ? topic + length + 1 : NULL;
}

const char *topic_rest(const struct broker_config *broker, const char *topic)
{
    const char *rest = skip_levels(topic, broker->prefix);
    return rest ? skip_levels(rest, broker->node) : NULL;
}
