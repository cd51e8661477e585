/* A topic and a payload: in a publish action, or the `publish` of a dial or a keypad. */

#include "readers.h"

/* An action may publish to this daemon's command topics, but not to those of its reports. */
static void check_own_topic(const struct broker_config *broker, const struct setting *setting,
                            const char *topic)
{
    static const char *const reports[] = {"status", "instance", "state", "info",
                                          "stats",  "result",   "frame", NULL};
    const char *rest = text_after_levels(text_after_levels(topic, broker->prefix), broker->node);
    if (!rest)
        return;
    const char *slash = strchr(rest, '/');
    const char *tail = slash ? slash + 1 : rest;
    if (word_find(tail, reports) >= 0 || (slash && text_after_levels(tail, "key")))
        setting_error(setting, "publish would forge %.300s, which only the daemon itself sends",
                      topic);
    else if (slash && strcmp(tail, "event") == 0) /* valid files may use it, so it is no error */
        setting_warning(setting, "%.300s also carries entries and the ends of countdowns", topic);
}

/* A topic with spaces, as zigbee2mqtt makes them, goes in double quotes. */
static char *cut_topic(char **rest)
{
    char *close = **rest == '"' ? strchr(*rest + 1, '"') : NULL;
    if (!close)
        return **rest == '"' ? NULL : syntax_next_word(rest, BLANKS);
    char *topic = *rest + 1;
    *close = '\0';
    *rest = syntax_skip_blanks(close + 1);
    return *topic ? topic : NULL;
}

char *payload_unquote(const struct setting *setting, char *payload)
{
    unsigned quotes = syntax_count(payload, '"');
    size_t length = strlen(payload);
    if (quotes % 2 == 1 && setting->value.comment)
        setting_error(setting, "a comment seems to cut the payload short; put the whole action in "
                               "double quotes");
    warn_of_other_quotes(setting, payload);
    if (quotes < 2 || payload[0] != '"' || payload[length - 1] != '"')
        return payload;
    payload[length - 1] = '\0';
    return payload + 1;
}

void publish_read_message(const struct broker_config *broker, struct publish_config *publish,
                          const struct setting *setting, char *text)
{
    char *payload = text;
    const char *topic = cut_topic(&payload);
    if (!topic) {
        setting_error(setting, "publish needs a topic and a payload, as in publish lamp/set ON");
        return;
    }
    topic_check(setting, topic, TOPIC_USE_PUBLISH);
    warn_of_odd_topic(setting, topic, payload);
    payload = payload_unquote(setting, payload);
    if (*payload == '{')
        warn_of_broken_json(setting, payload);
    check_own_topic(broker, setting, topic);

    publish->topic = arena_strdup(setting->arena, topic);
    publish->payload = arena_strdup(setting->arena, payload);
}

void publish_read(const struct config *config, struct publish_config *publish,
                  struct setting *setting)
{
    if (!setting_has_value(setting))
        return;
    warn_of_second_action(setting);
    publish_read_message(&config->broker, publish, setting, setting->value.text);
    if (publish->topic && strstr(publish->topic, VALUE_PLACEHOLDER))
        setting_error(setting,
                      VALUE_PLACEHOLDER " belongs in the payload, after the topic and a blank");
    else if (publish->payload)
        warn_of_placeholder(setting, publish->payload);
}
