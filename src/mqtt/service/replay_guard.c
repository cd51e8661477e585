#include "mqtt/replay_guard.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/command.h"
#include "api/json.h"
#include "base/hash.h"
#include "config/config.h"
#include "mqtt/topic.h"

/* Twice what a configuration can have: a state file may come from another one. */
enum { RECENT_MAX = 8, TOPICS_MAX = 2 * (DISPLAYS_MAX + 3 * PANELS_MAX) };

struct recent {
    uint64_t hashes[RECENT_MAX];
    size_t count; /* above RECENT_MAX: too many to tell apart */
};

struct record {
    uint64_t topic;
    uint64_t retained;      /* 0: nothing */
    struct recent waiting;  /* for the next survey */
    struct recent surveyed; /* by the one under way */
    bool is_kept;           /* within replay_guard_keep_only */
};

struct replay_guard {
    struct record *records; /* the oldest first */
    size_t count;
    bool has_surveyed;
    bool is_past_first_replays; /* of this connection: they come before a survey's end */
};

static bool recent_has(const struct recent *recent, uint64_t hash)
{
    for (size_t i = 0; i < recent->count && i < RECENT_MAX; i++)
        if (recent->hashes[i] == hash)
            return true;
    return false;
}

static bool recent_may_have(const struct recent *recent, uint64_t hash)
{
    return recent->count > RECENT_MAX || recent_has(recent, hash);
}

static void recent_add(struct recent *recent, uint64_t hash)
{
    if (recent_may_have(recent, hash))
        return;
    if (recent->count < RECENT_MAX)
        recent->hashes[recent->count] = hash;
    recent->count++;
}

static void recent_merge(struct recent *recent, const struct recent *other)
{
    for (size_t i = 0; i < other->count && i < RECENT_MAX; i++)
        recent_add(recent, other->hashes[i]);
    if (other->count > RECENT_MAX)
        recent->count = other->count;
}

static struct record *find_record(struct replay_guard *guard, uint64_t topic)
{
    for (size_t i = 0; i < guard->count; i++)
        if (guard->records[i].topic == topic)
            return &guard->records[i];
    return NULL;
}

static struct record *add_record(struct replay_guard *guard, uint64_t topic)
{
    if (guard->count == TOPICS_MAX) {
        memmove(guard->records, guard->records + 1, --guard->count * sizeof(struct record));
    } else {
        struct record *records = reallocarray(guard->records, guard->count + 1, sizeof(*records));
        if (!records)
            return NULL;
        guard->records = records;
    }
    guard->records[guard->count] = (struct record){.topic = topic};
    return &guard->records[guard->count++];
}

static uint64_t read_hash(const cJSON *json)
{
    return cJSON_IsString(json) ? strtoull(json->valuestring, NULL, 16) : 0;
}

static void add_hash(cJSON *parent, const char *name, uint64_t hash)
{
    char text[17];
    snprintf(text, sizeof(text), "%016" PRIx64, hash);
    json_add(parent, name, cJSON_CreateString(text));
}

int replay_guard_new(struct replay_guard **out, const cJSON *memory)
{
    struct replay_guard *guard = calloc(1, sizeof(*guard));
    if (!guard)
        return -ENOMEM;

    for (const cJSON *item = memory ? memory->child : NULL; item && guard->count < TOPICS_MAX;
         item = item->next) {
        struct record *record = add_record(guard, read_hash(json_field(item, "topic")));
        if (!record)
            break;
        record->retained = read_hash(json_field(item, "retained"));
        const cJSON *recent = json_field(item, "recent");
        for (const cJSON *hash = recent ? recent->child : NULL; hash; hash = hash->next)
            recent_add(&record->waiting, read_hash(hash));
        if (cJSON_IsTrue(json_field(item, "flooded")))
            record->waiting.count = RECENT_MAX + 1;
    }
    *out = guard;
    return 0;
}

void replay_guard_free(struct replay_guard *guard)
{
    if (!guard)
        return;
    free(guard->records);
    free(guard);
}

cJSON *replay_guard_memory(const struct replay_guard *guard)
{
    cJSON *memory = cJSON_CreateArray();
    for (size_t i = 0; i < guard->count; i++) {
        const struct record *record = &guard->records[i];
        struct recent recent = record->waiting;
        recent_merge(&recent, &record->surveyed);
        if (record->retained == 0 && recent.count == 0)
            continue;

        cJSON *item = json_add(memory, NULL, cJSON_CreateObject());
        add_hash(item, "topic", record->topic);
        add_hash(item, "retained", record->retained);
        if (recent.count > RECENT_MAX) {
            cJSON_AddTrueToObject(item, "flooded");
        } else if (recent.count > 0) {
            cJSON *hashes = cJSON_AddArrayToObject(item, "recent");
            for (size_t j = 0; j < recent.count; j++)
                add_hash(hashes, NULL, recent.hashes[j]);
        }
    }
    return memory;
}

void replay_guard_keep_only(struct replay_guard *guard, const struct config *config)
{
    for (size_t display = 0; display < config->display_count; display++) {
        for (enum command_type type = 0; type < COMMAND_TYPE_COUNT; type++) {
            struct topic topic =
                topic_make(&config->broker, "%s/%s/set", config->displays[display].name,
                           command_type_name(type));
            struct record *record = find_record(guard, hash_bytes(topic.text, strlen(topic.text)));
            if (record)
                record->is_kept = type == COMMAND_DISPLAY || display < config->panel_count;
        }
    }

    size_t kept = 0;
    for (size_t i = 0; i < guard->count; i++) {
        if (guard->records[i].is_kept) {
            guard->records[i].is_kept = false;
            guard->records[kept++] = guard->records[i];
        }
    }
    guard->count = kept;
}

void replay_guard_note_live(struct replay_guard *guard, const char *topic, const char *payload,
                            size_t size)
{
    uint64_t topic_hash = hash_bytes(topic, strlen(topic));
    struct record *record = find_record(guard, topic_hash);
    if (!record && !(record = add_record(guard, topic_hash)))
        return;

    if (size > 0) {
        recent_add(&record->waiting, hash_bytes(payload, size));
    } else if (record->retained != 0) {
        /* In doubt now: the survey brings it back unless it was cleared. */
        recent_add(&record->waiting, record->retained);
        record->retained = 0;
    }
}

bool replay_guard_admit(struct replay_guard *guard, const char *topic, const char *payload,
                        size_t size)
{
    uint64_t topic_hash = hash_bytes(topic, strlen(topic));
    uint64_t hash = hash_bytes(payload, size);
    struct record *record = find_record(guard, topic_hash);
    bool is_known = record && (guard->is_past_first_replays || record->retained == hash ||
                               recent_may_have(&record->waiting, hash) ||
                               recent_may_have(&record->surveyed, hash));
    if (record || (record = add_record(guard, topic_hash)))
        record->retained = hash;
    return !is_known;
}

void replay_guard_connected(struct replay_guard *guard)
{
    guard->has_surveyed = guard->is_past_first_replays = false;
}

void replay_guard_begin_survey(struct replay_guard *guard)
{
    guard->has_surveyed = true;
    for (size_t i = 0; i < guard->count; i++) {
        recent_merge(&guard->records[i].surveyed, &guard->records[i].waiting);
        guard->records[i].waiting.count = 0;
    }
}

void replay_guard_end_survey(struct replay_guard *guard)
{
    guard->is_past_first_replays = true;
    for (size_t i = 0; i < guard->count; i++)
        guard->records[i].surveyed.count = 0;
}

bool replay_guard_wants_survey(const struct replay_guard *guard)
{
    for (size_t i = 0; i < guard->count; i++)
        if (guard->records[i].waiting.count > 0 || guard->records[i].surveyed.count > 0)
            return true;
    return false;
}

bool replay_guard_has_surveyed(const struct replay_guard *guard)
{
    return guard->has_surveyed;
}
