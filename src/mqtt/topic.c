#include "mqtt/topic.h"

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
