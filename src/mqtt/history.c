#include "mqtt/history.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/json.h"
#include "base/hash.h"
#include "base/memory.h"

enum {
    AHEAD_MS_MAX = 100,      /* how far a burst may push the stamps past the clock */
    SAVED_UNSURE_MAX = 4096, /* of all topics, so that the state file stays within its limit */
};

struct sighting {
    uint64_t hash; /* of the payload; 0: none */
    int64_t at_ms;
    bool refused;
};

struct record {
    uint64_t topic; /* a hash */
    struct sighting retained;
    struct sighting *unsure; /* the oldest first */
    size_t unsure_count;
    bool is_flooded; /* an unsure message found no room, last at flooded_ms */
    int64_t flooded_ms;
    bool was_heard;    /* since the last full round began */
    bool was_replayed; /* in this round */
};

struct history {
    struct record *records; /* the oldest first */
    size_t count;
    int64_t stamp_ms;
    int64_t round_ms;
    int64_t full_round_ms;
    /* For history_note_outcome; either may be NULL. */
    struct record *last_record;
    struct sighting *last_sighting;
};

/* Each stamp is later than the last, so that messages within one millisecond keep their order. */
static int64_t stamp(struct history *history, int64_t now_ms)
{
    if (history->stamp_ms < now_ms)
        history->stamp_ms = now_ms;
    else if (history->stamp_ms < now_ms + AHEAD_MS_MAX)
        history->stamp_ms++;
    return history->stamp_ms;
}

static uint64_t hash_text(const char *text)
{
    return hash_bytes(text, strlen(text));
}

static struct record *find_record(const struct history *history, uint64_t topic)
{
    for (size_t i = 0; i < history->count; i++)
        if (history->records[i].topic == topic)
            return &history->records[i];
    return NULL;
}

static void remove_record(struct history *history, size_t index)
{
    struct record *record = &history->records[index];
    free(record->unsure);
    memmove(record, record + 1, (--history->count - index) * sizeof(*record));
}

/* A full history drops the oldest topic that has nothing to lose, or else the oldest. */
static struct record *add_record(struct history *history, uint64_t topic)
{
    if (history->count == HISTORY_TOPICS_MAX) {
        size_t index = 0;
        while (index < history->count && history->records[index].retained.hash != 0 &&
               !history->records[index].retained.refused)
            index++;
        remove_record(history, index % history->count);
    }
    history->records = xreallocarray(history->records, history->count + 1, sizeof(struct record));
    history->records[history->count] = (struct record){.topic = topic};
    return &history->records[history->count++];
}

static struct sighting *add_unsure(struct record *record, struct sighting sighting)
{
    /* Only the latest sighting of a payload matters. */
    size_t kept = 0;
    for (size_t i = 0; i < record->unsure_count; i++)
        if (record->unsure[i].hash != sighting.hash)
            record->unsure[kept++] = record->unsure[i];
    record->unsure_count = kept;

    if (kept == HISTORY_UNSURE_MAX) {
        record->is_flooded = true;
        record->flooded_ms = sighting.at_ms;
        return NULL;
    }
    record->unsure = xreallocarray(record->unsure, ++record->unsure_count, sizeof(sighting));
    record->unsure[kept] = sighting;
    return &record->unsure[kept];
}

/* Forgets the unsure messages from before this round, which has shown what became of them. */
static void settle_unsure(const struct history *history, struct record *record)
{
    size_t kept = 0;
    for (size_t i = 0; i < record->unsure_count; i++) {
        if (record->unsure[i].at_ms >= history->round_ms)
            record->unsure[kept++] = record->unsure[i];
        else if (record->unsure[i].hash == hash_text("") && !record->was_replayed)
            record->retained.hash = 0; /* that empty message has cleared it */
    }
    record->unsure_count = kept;
    record->is_flooded &= record->flooded_ms >= history->round_ms;
}

/* Returns whether the payload has arrived before, and then replaces sighting by that arrival. */
static bool recall(const struct record *record, struct sighting *sighting)
{
    const struct sighting *found =
        record->retained.hash == sighting->hash ? &record->retained : NULL;
    for (size_t i = 0; i < record->unsure_count; i++)
        if (record->unsure[i].hash == sighting->hash)
            found = &record->unsure[i];
    if (found)
        *sighting = *found;
    else if (record->is_flooded)
        sighting->at_ms = record->flooded_ms - 1;
    return found || record->is_flooded;
}

static bool is_replay(const struct record *record, enum origin origin, struct sighting sighting)
{
    if (origin == ORIGIN_REPLAY_IF_KNOWN)
        return !record->was_replayed && recall(record, &sighting);
    return origin == ORIGIN_REPLAY || (origin == ORIGIN_REPLAY_IF_FIRST && !record->was_replayed);
}

void history_note(struct history *history, struct arrival *arrival, enum origin origin,
                  int64_t now_ms)
{
    struct sighting sighting = {.at_ms = stamp(history, now_ms)};
    arrival->replayed = origin == ORIGIN_REPLAY;
    arrival->is_new = true;
    arrival->first_ms = sighting.at_ms;

    uint64_t topic = hash_text(arrival->topic);
    struct record *record = find_record(history, topic);
    if (!record && origin != ORIGIN_LIVE)
        record = add_record(history, topic);
    history->last_record = record;
    history->last_sighting = NULL;
    if (!record || origin == ORIGIN_LIVE)
        return;

    sighting.hash = hash_bytes(arrival->payload, arrival->size);
    arrival->replayed = arrival->size > 0 && is_replay(record, origin, sighting);
    if (arrival->replayed) {
        arrival->is_new = !recall(record, &sighting);
        /* A replay may come late. It is still older than what came live since we subscribed. */
        if (arrival->is_new && origin == ORIGIN_REPLAY && record->was_heard) {
            arrival->is_new = false;
            sighting.at_ms = history->full_round_ms;
        }
        arrival->first_ms = sighting.at_ms;
        record->was_replayed = true;
        settle_unsure(history, record);
    }
    record->was_heard = true;

    if (origin == ORIGIN_LIVE_UNSURE) {
        history->last_sighting = add_unsure(record, sighting);
    } else {
        record->retained = arrival->size > 0 ? sighting : (struct sighting){0};
        history->last_sighting = &record->retained;
    }
}

void history_note_outcome(struct history *history, bool accepted)
{
    struct record *record = history->last_record;
    if (!accepted && history->last_sighting)
        history->last_sighting->refused = true;
    if (!accepted || !record)
        return;
    record->retained.refused = false;
    for (size_t i = 0; i < record->unsure_count; i++)
        record->unsure[i].refused = false;
}

void history_forget_refused(struct history *history)
{
    for (size_t i = 0; i < history->count; i++) {
        struct record *record = &history->records[i];
        if (record->retained.refused)
            record->retained.hash = 0;
        for (size_t j = 0; j < record->unsure_count; j++)
            if (record->unsure[j].refused)
                record->unsure[j].hash = 0;
    }
}

void history_keep_only(struct history *history, char *const *topics, size_t count)
{
    for (size_t i = history->count; i-- > 0;) {
        size_t j = 0;
        while (j < count && hash_text(topics[j]) != history->records[i].topic)
            j++;
        if (j == count)
            remove_record(history, i);
    }
}

void history_begin_round(struct history *history, bool is_full, int64_t now_ms)
{
    history->round_ms = stamp(history, now_ms);
    if (is_full)
        history->full_round_ms = history->round_ms;
    for (size_t i = 0; i < history->count; i++) {
        history->records[i].was_replayed = false;
        history->records[i].was_heard &= !is_full;
    }
}

void history_end_round(struct history *history)
{
    for (size_t i = 0; i < history->count; i++)
        settle_unsure(history, &history->records[i]);
}

bool history_awaits_replay(const struct history *history, const char *topic)
{
    const struct record *record = find_record(history, hash_text(topic));
    if (record && record->was_replayed)
        return false;
    return history->round_ms == history->full_round_ms || (record && record->unsure_count > 0);
}

/* In the state file a sighting is "HASH", or "HASH@UNIX_MS". One with no time counts from now. */
static struct sighting load_sighting(const cJSON *json, struct moment now)
{
    struct sighting sighting = {.at_ms = now.monotonic_ms};
    if (!cJSON_IsString(json))
        return sighting;
    char *end;
    sighting.hash = strtoull(json->valuestring, &end, 16);
    int64_t wall_ms = *end == '@' ? strtoll(end + 1, NULL, 10) : 0;
    if (wall_ms > 0 && wall_ms < now.wall_ms)
        sighting.at_ms -= now.wall_ms - wall_ms;
    return sighting;
}

static void save_sighting(cJSON *parent, const char *name, struct sighting sighting,
                          const struct moment *now)
{
    char text[40];
    int length = snprintf(text, sizeof(text), "%016" PRIx64, sighting.hash);
    if (now)
        snprintf(text + length, sizeof(text) - (size_t)length, "@%" PRId64,
                 now->wall_ms - (now->monotonic_ms - sighting.at_ms));
    json_add(parent, name, cJSON_CreateString(text));
}

struct history *history_new(const cJSON *saved, struct moment now)
{
    struct history *history = xcalloc(1, sizeof(*history));
    history->stamp_ms = now.monotonic_ms;

    for (const cJSON *item = saved ? saved->child : NULL;
         item && history->count < HISTORY_TOPICS_MAX; item = item->next) {
        struct record *record =
            add_record(history, load_sighting(json_field(item, "topic"), now).hash);
        record->retained = load_sighting(json_field(item, "retained"), now);
        record->is_flooded = cJSON_IsTrue(json_field(item, "flooded"));
        record->flooded_ms = now.monotonic_ms;
        const cJSON *unsure = json_field(item, "recent");
        for (const cJSON *hash = unsure ? unsure->child : NULL; hash; hash = hash->next)
            add_unsure(record, load_sighting(hash, now));
    }
    return history;
}

void history_free(struct history *history)
{
    if (!history)
        return;
    while (history->count > 0)
        remove_record(history, history->count - 1);
    free(history->records);
    free(history);
}

static bool is_worth_saving(struct sighting sighting)
{
    return sighting.hash != 0 && !sighting.refused;
}

cJSON *history_save(const struct history *history, const struct moment *now)
{
    cJSON *saved = cJSON_CreateArray();
    size_t unsure_total = 0;
    for (size_t i = 0; i < history->count; i++) {
        const struct record *record = &history->records[i];
        unsure_total += record->unsure_count;
        bool is_flooded =
            record->is_flooded || (record->unsure_count > 0 && unsure_total > SAVED_UNSURE_MAX);

        cJSON *item = cJSON_CreateObject();
        if (is_worth_saving(record->retained))
            save_sighting(item, "retained", record->retained, now);
        if (is_flooded)
            cJSON_AddTrueToObject(item, "flooded");
        cJSON *unsure = NULL;
        for (size_t j = 0; j < record->unsure_count && !is_flooded; j++)
            if (is_worth_saving(record->unsure[j]) &&
                (unsure || (unsure = cJSON_AddArrayToObject(item, "recent"))))
                save_sighting(unsure, NULL, record->unsure[j], now);

        if (item->child)
            save_sighting(json_add(saved, NULL, item), "topic",
                          (struct sighting){.hash = record->topic}, NULL);
        else
            cJSON_Delete(item);
    }
    return saved;
}
