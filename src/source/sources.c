#include "source/sources.h"

#include "base/log.h"
#include "base/topic_filter.h"
#include "conversion.h"

/* Messages that were held up arrive in a burst, and would give a rate far too high. */
enum { SAMPLE_GAP_MS_MIN = 50 };

struct source {
    const struct source_config *config;
    struct reading reading; /* before scale and map, which a reload may change */
    struct rate rate;
    int64_t changed_ms; /* when it arrived, its file changed, or its time_field was first seen */
    int64_t passed_s;   /* since the value's time, for until and since */
    bool has_found;     /* a value, ever */
    bool is_failing;
    bool has_logged_wrong_type; /* a text where a number or a time is needed */
    unsigned logged;            /* bit n: reading_result n has been logged */
    struct error problem;
    char scaled[SCALED_TEXT_SIZE];
    struct source_value value;
};

struct sources {
    const struct config *config;
    struct moment now; /* of the last advance */
    uint64_t last_serial;
    size_t count;
    struct source list[];
};

static int64_t wall_offset_ms(const struct sources *sources)
{
    return sources->now.wall_ms - sources->now.monotonic_ms;
}

/* Returns false as conversion_apply does. */
static bool update_value(const struct sources *sources, struct source *source)
{
    struct source_value *value = &source->value;
    const struct conversion_input input = {
        .reading = value->has_expired ? NULL : &source->reading,
        .rate = &source->rate,
        .arrived_wall_ms = value->arrived_ms + wall_offset_ms(sources),
        .wall_ms = sources->now.wall_ms,
    };
    bool is_usable = conversion_apply(value, source->config, &input, source->scaled);
    if (value->time_ms != NO_TIME)
        source->passed_s = conversion_seconds_since(value->time_ms, input.wall_ms);
    value->read = *source->reading.word ? source->reading.word : NULL;
    value->problem = *source->problem.text ? source->problem.text
                     : value->problem      ? value->problem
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
        sources->list[i].reading.time_ms = NO_TIME;
        update_value(sources, &sources->list[i]);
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
           text_equal(a->reading_settings, b->reading_settings);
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

/* Sets the value's age, and returns when it expires. A time_field is compared with the clock anew
 * each time, so a value that a wrong clock has expired comes back once the clock is set. */
static int64_t update_age(const struct sources *sources, struct source *source)
{
    struct source_value *value = &source->value;
    value->measured_ms = source->changed_ms;
    if (source->reading.time_ms != NO_TIME &&
        source->reading.time_ms - wall_offset_ms(sources) < value->measured_ms)
        value->measured_ms = source->reading.time_ms - wall_offset_ms(sources);
    bool can_expire = source->config->expire_ms > 0 && value->serial != 0;
    return can_expire ? value->measured_ms + source->config->expire_ms : INT64_MAX;
}

void sources_take_over(struct sources *sources, const struct sources *old, struct moment now)
{
    sources->now = now;
    sources->last_serial = old->last_serial;
    for (struct source *source = sources->list; source < sources->list + sources->count; source++) {
        const struct source_config *config = source->config;
        const struct source *alike = find_alike(old, config);
        if (!alike)
            continue;
        *source = *alike;
        source->config = config;
        source->value.has_expired = now.monotonic_ms >= update_age(sources, source);
        update_value(sources, source);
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

/* Returns false for a reading that is no new sample of the counter, and is to be ignored. */
static bool take_sample(struct source *source, const struct source_message *message,
                        const struct reading *reading)
{
    struct rate *rate = &source->rate;
    if (reading->type != READING_NUMBER) {
        *rate = (struct rate){0};
        return true;
    }
    bool has_time = reading->time_ms != NO_TIME;
    bool is_replay = message->is_replay || !message->is_new;
    if (is_replay && !has_time)
        return !rate->has_sample; /* nobody knows when it was counted, but status may show it */

    /* A reload reads each file at once, however recent the last read was. */
    bool is_polled = source->config->type != SOURCE_TOPIC;
    int64_t gap_ms_min = has_time ? 1 : is_polled ? source->config->poll_ms / 2 : SAMPLE_GAP_MS_MIN;
    int64_t sampled_ms = has_time ? reading->time_ms : message->arrived_ms;
    int64_t gap_ms = sampled_ms - rate->sampled_ms;
    if (rate->has_sample && gap_ms < gap_ms_min && (gap_ms >= 0 || is_replay))
        return false;
    rate_add_sample(rate, reading, sampled_ms);
    return true;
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
            update_value(sources, source);
        }
        return false;
    }
    if (!message->is_new && source->value.serial != 0 &&
        message->arrived_ms == source->value.arrived_ms &&
        strcmp(reading->text, source->reading.text) == 0)
        return false; /* the very message that it holds */
    if (source->config->is_rate && !take_sample(source, message, reading))
        return false;

    /* A repeated reading must grow old even while its time lies ahead of our clock. */
    if (reading->time_ms == NO_TIME || reading->time_ms != source->reading.time_ms)
        source->changed_ms = message->arrived_ms;
    reading_copy(&source->reading, reading);
    source->has_found |= reading->type != READING_UNKNOWN || *reading->word;
    source->is_failing = result == READING_FAILED;
    memcpy(source->problem.text, problem->text, strlen(problem->text) + 1);
    source->value = (struct source_value){.serial = ++sources->last_serial,
                                          .arrived_ms = message->arrived_ms,
                                          .is_new = message->is_new};
    if (!update_value(sources, source) && !source->has_logged_wrong_type) {
        log_problem(source, message->topic, source->value.problem);
        source->has_logged_wrong_type = true;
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
    if (result == READING_DOUBTFUL && source->config->format == FORMAT_TEXT) {
        result = READING_FOUND;
        problem.text[0] = '\0';
    }
    return take_reading(sources, source, message, result, &reading, &problem);
}

bool sources_handle_message(struct sources *sources, const struct source_message *message)
{
    struct payload payload;
    payload_init(&payload, message->payload, message->size,
                 message->arrived_ms + wall_offset_ms(sources));
    bool is_taken = false;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->list[i];
        const char *filter = sources_filter(sources, i);
        if (filter && filters_overlap(filter, message->topic) && !holds_younger(source, message))
            is_taken |= take_payload(sources, source, message, &payload);
    }
    json_tree_clear(&payload.json);
    return is_taken;
}

void sources_handle_poll(struct sources *sources, const struct source_poll *poll)
{
    static const struct reading unknown = {.type = READING_UNKNOWN, .time_ms = NO_TIME};
    const struct source_message message = {
        .topic = poll->origin, .arrived_ms = poll->read_ms, .is_new = true};
    struct error problem;
    error_set(&problem, 0, "%s", poll->problem ? poll->problem : "");
    struct payload payload;
    payload_init(&payload, poll->bytes.bytes, poll->bytes.size,
                 poll->read_ms + wall_offset_ms(sources));
    if (payload.text.size == 0 && payload.size <= SOURCE_PAYLOAD_BYTES_MAX)
        payload.size = 0; /* a script that has no value still writes its line break */
    for (struct source *source = sources->list; source < sources->list + sources->count; source++) {
        if (source->config->type != poll->type || strcmp(source->config->origin, poll->origin) != 0)
            continue;
        if (poll->problem)
            take_reading(sources, source, &message, READING_FAILED, &unknown, &problem);
        else if (take_payload(sources, source, &message, &payload) && !source->config->time_field)
            source->changed_ms -= poll->age_ms;
    }
    json_tree_clear(&payload.json);
}

/* Returns when the source is next due. One that depends on the wall clock is due each second, which
 * is how a step of that clock is noticed. */
static int64_t advance_source(struct sources *sources, struct source *source, struct moment now)
{
    struct source_value *value = &source->value;
    int64_t expires_ms = update_age(sources, source);
    bool has_expired = now.monotonic_ms >= expires_ms;
    bool can_tick = source->config->format != FORMAT_TIME;
    if (has_expired != value->has_expired ||
        (can_tick && value->time_ms != NO_TIME &&
         conversion_seconds_since(value->time_ms, now.wall_ms) != source->passed_s)) {
        value->has_expired = has_expired;
        value->serial = ++sources->last_serial;
        update_value(sources, source);
    }

    int64_t due_ms = INT64_MAX;
    if (can_tick && value->time_ms != NO_TIME)
        due_ms = value->time_ms + (source->passed_s + 1) * MS_PER_SECOND - wall_offset_ms(sources);
    else if (source->reading.time_ms != NO_TIME && expires_ms != INT64_MAX)
        due_ms = now.monotonic_ms + MS_PER_SECOND - now.wall_ms % MS_PER_SECOND;
    return has_expired || due_ms < expires_ms ? due_ms : expires_ms;
}

int64_t sources_advance(struct sources *sources, struct moment now)
{
    sources->now = now;
    int64_t deadline_ms = INT64_MAX;
    for (size_t i = 0; i < sources->count; i++)
        deadline_ms = earlier(deadline_ms, advance_source(sources, &sources->list[i], now));
    return deadline_ms;
}

const struct source_value *sources_value(const struct sources *sources, size_t source)
{
    return &sources->list[source].value;
}
