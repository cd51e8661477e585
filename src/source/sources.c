#include "source/sources.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/topic_filter.h"
#include "conversion.h"

struct source {
    const struct source_config *config;
    struct reading reading; /* before scale and map, which a reload may change */
    bool has_found;         /* a value, ever */
    bool is_failing;
    bool has_logged_text; /* where a number is needed */
    unsigned logged;      /* bit n: reading_result n has been logged */
    struct error problem;
    char scaled[SCALED_TEXT_SIZE];
    struct source_value value;
};

struct sources {
    const struct config *config;
    uint64_t last_serial;
    size_t count;
    struct source list[];
};

#define NOT_A_NUMBER "the value is not a number; map can turn it into one"

/* Returns false as conversion_apply does. */
static bool update_value(struct source *source)
{
    struct source_value *value = &source->value;
    bool is_usable = conversion_apply(value, source->config,
                                      value->has_expired ? NULL : &source->reading, source->scaled);
    value->read = *source->reading.word ? source->reading.word : NULL;
    value->problem = *source->problem.text ? source->problem.text
                     : !is_usable          ? NOT_A_NUMBER
                     : value->has_expired  ? "the value has expired"
                     : value->serial == 0  ? "nothing has arrived yet"
                                           : NULL;
    return is_usable;
}

struct sources *sources_new(const struct config *config)
{
    size_t count = config->source_count;
    struct sources *sources = xcalloc(1, sizeof(*sources) + count * sizeof(sources->list[0]));
    sources->config = config_ref(config);
    sources->count = count;
    for (size_t i = 0; i < count; i++) {
        sources->list[i].config = &config->sources[i];
        update_value(&sources->list[i]);
    }
    return sources;
}

void sources_free(struct sources *sources)
{
    if (sources)
        config_free(sources->config);
    free(sources);
}

static bool read_alike(const struct source_config *a, const struct source_config *b)
{
    return a->type == b->type && text_equal(a->origin, b->origin) &&
           text_equal(a->where, b->where) && text_equal(a->field, b->field) &&
           text_equal(a->expression, b->expression) &&
           a->missing_is_unknown == b->missing_is_unknown;
}

/* Of several, the one of the same section has the serial that the section's user has seen. */
static const struct source *find_alike(const struct sources *sources,
                                       const struct source_config *config)
{
    const struct source *found = NULL;
    for (const struct source *old = sources->list; old < sources->list + sources->count; old++)
        if (read_alike(config, old->config) &&
            (!found || (text_equal(config->kind, old->config->kind) &&
                        text_equal(config->name, old->config->name))))
            found = old;
    return found;
}

static int64_t expires_ms(const struct source *source)
{
    bool can_expire = source->config->expire_ms > 0 && source->value.serial != 0;
    return can_expire ? source->value.arrived_ms + source->config->expire_ms : INT64_MAX;
}

void sources_take_over(struct sources *sources, const struct sources *old, struct moment now)
{
    sources->last_serial = old->last_serial;
    for (struct source *source = sources->list; source < sources->list + sources->count; source++) {
        const struct source_config *config = source->config;
        const struct source *alike = find_alike(old, config);
        if (!alike)
            continue;
        *source = *alike;
        source->config = config;
        source->value.has_expired = now.monotonic_ms >= expires_ms(source);
        update_value(source);
        if (source->value.serial != 0 && !text_equal(source->value.text, alike->value.text))
            source->value.serial = ++sources->last_serial;
    }
}

size_t sources_count(const struct sources *sources)
{
    return sources->count;
}

const struct source_config *sources_config(const struct sources *sources, size_t source)
{
    return sources->list[source].config;
}

const char *sources_filter(const struct sources *sources, size_t source)
{
    const struct source_config *config = sources->list[source].config;
    return config->type == SOURCE_TOPIC ? config->origin : NULL;
}

/* Retained messages often arrive within one millisecond. After a restart they all come again in
 * that order, and the last must win as it did before. */
static bool holds_younger(const struct source *source, const struct source_message *message)
{
    if (message->is_new || source->value.serial == 0)
        return false;
    int64_t held_ms = source->value.arrived_ms;
    return held_ms > message->arrived_ms ||
           (held_ms == message->arrived_ms && source->value.is_new);
}

static void log_problem(const struct source *source, const char *from, const char *problem)
{
    log_warning("%s %s: %s: %s", source->config->kind, source->config->name, from, problem);
}

/* A failure is logged each time that it begins. The rest can come with every other message for
 * ever, so each is logged once. */
static void note_result(struct source *source, const char *from, enum reading_result result,
                        const struct error *problem)
{
    bool is_first =
        result == READING_FAILED ? !source->is_failing : !(source->logged & 1U << result);
    /* Once the settings have found a value, a message without it is just a partial update. */
    bool is_normal = result == READING_FOUND || result == READING_OTHER_DEVICE ||
                     (source->has_found && result != READING_FAILED && result != READING_DOUBTFUL);
    if (is_first && !is_normal)
        log_problem(source, from, problem->text);
    source->logged |= 1U << result;
}

static bool take_reading(struct sources *sources, struct source *source,
                         const struct source_message *message, enum reading_result result,
                         const struct reading *reading, const struct error *problem)
{
    note_result(source, message->topic, result, problem);
    bool is_for_another = result == READING_OTHER_DEVICE || result == READING_OTHER_SHAPE;
    if (is_for_another || (result == READING_MISSING && !source->config->missing_is_unknown)) {
        if (!source->has_found && !(is_for_another && source->logged & 1U << READING_MISSING)) {
            source->problem = *problem;
            update_value(source);
        }
        return false;
    }
    if (!message->is_new && source->value.serial != 0 &&
        message->arrived_ms == source->value.arrived_ms &&
        strcmp(reading->text, source->reading.text) == 0)
        return false; /* the very message that it holds */

    reading_copy(&source->reading, reading);
    source->has_found |= reading->type != READING_UNKNOWN || *reading->word;
    source->is_failing = result == READING_FAILED;
    memcpy(source->problem.text, problem->text, strlen(problem->text) + 1);
    source->value = (struct source_value){.serial = ++sources->last_serial,
                                          .arrived_ms = message->arrived_ms,
                                          .is_new = message->is_new};
    if (!update_value(source) && !source->has_logged_text) {
        log_problem(source, message->topic, NOT_A_NUMBER);
        source->has_logged_text = true;
    }
    return true;
}

static bool take_payload(struct sources *sources, struct source *source,
                         const struct source_message *message, struct payload *payload)
{
    struct reading reading;
    struct error problem;
    problem.text[0] = '\0';
    enum reading_result result = reading_take(&reading, source->config, payload, &problem);
    return take_reading(sources, source, message, result, &reading, &problem);
}

bool sources_handle_message(struct sources *sources, const struct source_message *message)
{
    struct payload payload;
    payload_init(&payload, message->payload, message->size);
    bool is_taken = false;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->list[i];
        const char *filter = sources_filter(sources, i);
        if (filter && filters_overlap(filter, message->topic) && !holds_younger(source, message))
            is_taken |= take_payload(sources, source, message, &payload);
    }
    payload_clear(&payload);
    return is_taken;
}

void sources_handle_poll(struct sources *sources, const struct source_poll *poll)
{
    static const struct reading unknown = {.type = READING_UNKNOWN};
    const struct source_message message = {
        .topic = poll->origin, .arrived_ms = poll->now_ms, .is_new = true};
    struct error problem;
    error_set(&problem, 0, "%s", poll->problem ? poll->problem : "");
    struct payload payload;
    payload_init(&payload, poll->bytes.bytes, poll->bytes.size);
    if (payload.text.size == 0 && payload.size <= SOURCE_PAYLOAD_BYTES_MAX)
        payload.size = 0; /* a script that has no value still writes its line break */
    for (struct source *source = sources->list; source < sources->list + sources->count; source++) {
        if (source->config->type != poll->type || strcmp(source->config->origin, poll->origin) != 0)
            continue;
        if (poll->problem)
            take_reading(sources, source, &message, READING_FAILED, &unknown, &problem);
        else
            take_payload(sources, source, &message, &payload);
    }
    payload_clear(&payload);
}

int64_t sources_advance(struct sources *sources, struct moment now)
{
    int64_t deadline_ms = INT64_MAX;
    for (struct source *source = sources->list; source < sources->list + sources->count; source++) {
        int64_t due_ms = source->value.has_expired ? INT64_MAX : expires_ms(source);
        if (now.monotonic_ms >= due_ms) {
            source->value.has_expired = true;
            source->value.serial = ++sources->last_serial;
            update_value(source);
        } else if (due_ms < deadline_ms) {
            deadline_ms = due_ms;
        }
    }
    return deadline_ms;
}

const struct source_value *sources_value(const struct sources *sources, size_t source)
{
    return &sources->list[source].value;
}
