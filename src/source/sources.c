#include "source/sources.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/log.h"
#include "base/text.h"
#include "reading.h"

struct source {
    const struct page_config *config;
    struct reading reading;
    bool was_new; /* the message that the reading came from */
    struct error problem;
    struct source_value value;
};

struct sources {
    uint64_t last_serial;
    size_t count;
    struct source list[];
};

static void update_value(struct source *source)
{
    struct source_value *value = &source->value;
    bool is_known = source->reading.is_known && !value->has_expired;
    value->text = is_known ? source->reading.text : NULL;
    value->number = is_known ? source->reading.number : NAN;
    value->decimals = source->reading.decimals;
    value->problem = *source->problem.text ? source->problem.text : NULL;
}

int sources_new(struct sources **out, const struct config *config)
{
    size_t count = config->page_count;
    struct sources *sources = calloc(1, sizeof(*sources) + count * sizeof(sources->list[0]));
    if (!sources)
        return -ENOMEM;
    sources->count = count;
    for (size_t i = 0; i < count; i++) {
        sources->list[i].config = &config->pages[i];
        update_value(&sources->list[i]);
    }
    *out = sources;
    return 0;
}

void sources_free(struct sources *sources)
{
    free(sources);
}

static const struct source *find_alike(const struct sources *sources,
                                       const struct page_config *config)
{
    for (size_t i = 0; i < sources->count; i++) {
        const struct page_config *other = sources->list[i].config;
        if (text_equal(config->topic, other->topic) && text_equal(config->field, other->field))
            return &sources->list[i];
    }
    return NULL;
}

void sources_take_over(struct sources *sources, const struct sources *old)
{
    sources->last_serial = old->last_serial;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->list[i];
        const struct page_config *config = source->config;
        const struct source *alike = find_alike(old, config);
        if (!alike)
            continue;
        *source = *alike;
        source->config = config;
        if (config->expire_ms != alike->config->expire_ms)
            source->value.has_expired = false; /* sources_advance decides anew */
        update_value(source);
        if (!text_equal(source->value.text, alike->value.text))
            source->value.serial = ++sources->last_serial;
    }
}

size_t sources_count(const struct sources *sources)
{
    return sources->count;
}

const char *sources_filter(const struct sources *sources, size_t source)
{
    return sources->list[source].config->topic;
}

static bool filter_matches(const char *filter, const char *topic)
{
    if (*topic == '$' && *filter != '$')
        return false; /* MQTT keeps a broker's own topics from wildcards */
    for (; *filter != '#'; filter++) {
        if (*filter == '+')
            topic += strcspn(topic, "/");
        else if (*topic == '\0')
            return *filter == '\0' || strcmp(filter, "/#") == 0;
        else if (*filter != *topic++)
            return false;
    }
    return true;
}

/* Retained messages often arrive within one millisecond. After a restart they all come again in
 * that order, and the last must win as it did before. */
static bool holds_younger(const struct source *source, const struct source_message *message)
{
    if (message->is_new || source->value.serial == 0)
        return false;
    int64_t held_ms = source->value.arrived_ms;
    return held_ms > message->arrived_ms || (held_ms == message->arrived_ms && source->was_new);
}

static bool take_message(struct sources *sources, struct source *source,
                         const struct source_message *message, struct payload *payload)
{
    struct reading reading;
    struct error problem = {""};
    enum reading_result result = reading_take(&reading, source->config->field, payload, &problem);
    if (*problem.text && !*source->problem.text)
        log_warning("page %s: %s: %s", source->config->name, message->topic, problem.text);
    source->problem = problem;

    bool is_held = !message->is_new && source->value.serial != 0 &&
                   message->arrived_ms == source->value.arrived_ms &&
                   strcmp(reading.text, source->reading.text) == 0;
    /* Some devices send only the fields that have changed, so the last value stays. */
    bool is_taken = result != READING_MISSING && !is_held;
    if (is_taken) {
        source->reading = reading;
        source->was_new = message->is_new;
        source->value = (struct source_value){.serial = ++sources->last_serial,
                                              .arrived_ms = message->arrived_ms};
    }
    update_value(source);
    return is_taken;
}

bool sources_handle_message(struct sources *sources, const struct source_message *message)
{
    struct payload payload;
    payload_init(&payload, message->payload, message->size);
    bool is_taken = false;
    for (size_t i = 0; i < sources->count && message->size > 0; i++) {
        struct source *source = &sources->list[i];
        const char *filter = sources_filter(sources, i);
        if (filter && filter_matches(filter, message->topic) && !holds_younger(source, message))
            is_taken |= take_message(sources, source, message, &payload);
    }
    payload_clear(&payload);
    return is_taken;
}

int64_t sources_advance(struct sources *sources, int64_t now_ms)
{
    int64_t deadline_ms = INT64_MAX;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->list[i];
        if (source->config->expire_ms == 0 || source->value.serial == 0 ||
            source->value.has_expired)
            continue;
        int64_t expires_ms = source->value.arrived_ms + source->config->expire_ms;
        if (now_ms >= expires_ms) {
            source->value.has_expired = true;
            source->value.serial = ++sources->last_serial;
            update_value(source);
        } else if (expires_ms < deadline_ms) {
            deadline_ms = expires_ms;
        }
    }
    return deadline_ms;
}

const struct source_value *sources_value(const struct sources *sources, size_t source)
{
    return &sources->list[source].value;
}
