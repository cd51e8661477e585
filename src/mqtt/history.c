#include "mqtt/history.h"

#include "api/json.h"
#include "base/hash.h"
#include "base/memory.h"

enum {
    AHEAD_MS_MAX = 100,           /* how far a burst may push the stamps past the clock */
    SAVED_UNCONFIRMED_MAX = 4096, /* of all topics, so that the state file stays within its limit */
};

/* One payload that has arrived on a topic. */
struct receipt {
    uint64_t hash; /* of the payload; 0: none */
    int64_t at_ms;
    bool refused;
};

struct record {
    uint64_t topic; /* a hash */
    struct receipt retained;
    struct receipt *unconfirmed; /* the oldest first */
    size_t unconfirmed_count;
    bool is_flooded; /* an unconfirmed message found no room, last at flooded_ms */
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
    struct receipt *last_receipt;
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
    free(record->unconfirmed);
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

static struct receipt *add_unconfirmed(struct record *record, struct receipt receipt)
{
    /* Only the latest receipt of a payload matters. */
    size_t kept = 0;
    for (size_t i = 0; i < record->unconfirmed_count; i++)
        if (record->unconfirmed[i].hash != receipt.hash)
            record->unconfirmed[kept++] = record->unconfirmed[i];
    record->unconfirmed_count = kept;

    if (kept == HISTORY_UNCONFIRMED_MAX) {
        record->is_flooded = true;
        record->flooded_ms = receipt.at_ms;
        return NULL;
    }
    record->unconfirmed =
        xreallocarray(record->unconfirmed, ++record->unconfirmed_count, sizeof(receipt));
    record->unconfirmed[kept] = receipt;
    return &record->unconfirmed[kept];
}

/* Forgets the unconfirmed messages from before this round, which has shown what became of them. */
static void settle_unconfirmed(const struct history *history, struct record *record)
{
    size_t kept = 0;
    for (size_t i = 0; i < record->unconfirmed_count; i++) {
        if (record->unconfirmed[i].at_ms >= history->round_ms)
            record->unconfirmed[kept++] = record->unconfirmed[i];
        else if (record->unconfirmed[i].hash == hash_text("") && !record->was_replayed)
            record->retained.hash = 0; /* that empty message has cleared it */
    }
    record->unconfirmed_count = kept;
    record->is_flooded &= record->flooded_ms >= history->round_ms;
}

/* Returns whether the payload has arrived before, and then replaces receipt by that arrival. */
static bool recall(const struct record *record, struct receipt *receipt)
{
    const struct receipt *found = record->retained.hash == receipt->hash ? &record->retained : NULL;
    for (size_t i = 0; i < record->unconfirmed_count; i++)
        if (record->unconfirmed[i].hash == receipt->hash)
            found = &record->unconfirmed[i];
    if (found)
        *receipt = *found;
    else if (record->is_flooded)
        receipt->at_ms = record->flooded_ms - 1;
    return found || record->is_flooded;
}

static bool is_replay(const struct record *record, enum origin origin, struct receipt receipt)
{
    if (origin == ORIGIN_REPLAY_IF_KNOWN)
        return !record->was_replayed && recall(record, &receipt);
    return origin == ORIGIN_REPLAY || (origin == ORIGIN_REPLAY_IF_FIRST && !record->was_replayed);
}

void history_note(struct history *history, struct arrival *arrival, enum origin origin,
                  int64_t now_ms)
{
    struct receipt receipt = {.at_ms = stamp(history, now_ms)};
    arrival->replayed = origin == ORIGIN_REPLAY;
    arrival->is_new = true;
    arrival->first_ms = receipt.at_ms;

    uint64_t topic = hash_text(arrival->topic);
    struct record *record = find_record(history, topic);
    if (!record && origin != ORIGIN_LIVE)
        record = add_record(history, topic);
    history->last_record = record;
    history->last_receipt = NULL;
    if (!record || origin == ORIGIN_LIVE)
        return;

    receipt.hash = hash_bytes(arrival->payload, arrival->size);
    arrival->replayed = arrival->size > 0 && is_replay(record, origin, receipt);
    if (arrival->replayed) {
        arrival->is_new = !recall(record, &receipt);
        /* A replay may come late. It is still older than what came live since we subscribed. */
        if (arrival->is_new && origin == ORIGIN_REPLAY && record->was_heard) {
            arrival->is_new = false;
            receipt.at_ms = history->full_round_ms;
        }
        arrival->first_ms = receipt.at_ms;
        record->was_replayed = true;
        settle_unconfirmed(history, record);
    }
    record->was_heard = true;

    if (origin == ORIGIN_UNCONFIRMED) {
        history->last_receipt = add_unconfirmed(record, receipt);
    } else {
        record->retained = arrival->size > 0 ? receipt : (struct receipt){0};
        history->last_receipt = &record->retained;
    }
}

void history_note_outcome(struct history *history, bool accepted)
{
    struct record *record = history->last_record;
    if (!accepted && history->last_receipt)
        history->last_receipt->refused = true;
    if (!accepted || !record)
        return;
    record->retained.refused = false;
    for (size_t i = 0; i < record->unconfirmed_count; i++)
        record->unconfirmed[i].refused = false;
}

void history_forget_refused(struct history *history)
{
    for (size_t i = 0; i < history->count; i++) {
        struct record *record = &history->records[i];
        if (record->retained.refused)
            record->retained.hash = 0;
        for (size_t j = 0; j < record->unconfirmed_count; j++)
            if (record->unconfirmed[j].refused)
                record->unconfirmed[j].hash = 0;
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
        settle_unconfirmed(history, &history->records[i]);
}

bool history_awaits_replay(const struct history *history, const char *topic)
{
    const struct record *record = find_record(history, hash_text(topic));
    if (record && record->was_replayed)
        return false;
    return history->round_ms == history->full_round_ms || (record && record->unconfirmed_count > 0);
}

/* In the state file a receipt is "HASH", or "HASH@UNIX_MS". One with no time counts from now. */
static struct receipt load_receipt(const cJSON *json, struct moment now)
{
    struct receipt receipt = {.at_ms = now.monotonic_ms};
    if (!cJSON_IsString(json))
        return receipt;
    char *end;
    receipt.hash = strtoull(json->valuestring, &end, 16);
    int64_t wall_ms = *end == '@' ? strtoll(end + 1, NULL, 10) : 0;
    if (wall_ms > 0 && wall_ms < now.wall_ms)
        receipt.at_ms -= now.wall_ms - wall_ms;
    return receipt;
}

static void save_receipt(cJSON *parent, const char *name, struct receipt receipt,
                         const struct moment *now)
{
    char text[40];
    int length = snprintf(text, sizeof(text), "%016" PRIx64, receipt.hash);
    if (now)
        snprintf(text + length, sizeof(text) - (size_t)length, "@%" PRId64,
                 now->wall_ms - (now->monotonic_ms - receipt.at_ms));
    json_add(parent, name, cJSON_CreateString(text));
}

struct history *history_new(const cJSON *saved, struct moment now)
{
    struct history *history = xcalloc(1, sizeof(*history));
    history->stamp_ms = now.monotonic_ms;

    for (const cJSON *item = saved ? saved->child : NULL;
         item && history->count < HISTORY_TOPICS_MAX; item = item->next) {
        struct record *record =
            add_record(history, load_receipt(json_field(item, "topic"), now).hash);
        record->retained = load_receipt(json_field(item, "retained"), now);
        record->is_flooded = cJSON_IsTrue(json_field(item, "flooded"));
        record->flooded_ms = now.monotonic_ms;
        const cJSON *unconfirmed = json_field(item, "recent");
        for (const cJSON *hash = unconfirmed ? unconfirmed->child : NULL; hash; hash = hash->next)
            add_unconfirmed(record, load_receipt(hash, now));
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

static bool is_worth_saving(struct receipt receipt)
{
    return receipt.hash != 0 && !receipt.refused;
}

cJSON *history_save(const struct history *history, const struct moment *now)
{
    cJSON *saved = cJSON_CreateArray();
    size_t unconfirmed_total = 0;
    for (size_t i = 0; i < history->count; i++) {
        const struct record *record = &history->records[i];
        unconfirmed_total += record->unconfirmed_count;
        bool is_flooded = record->is_flooded || (record->unconfirmed_count > 0 &&
                                                 unconfirmed_total > SAVED_UNCONFIRMED_MAX);

        cJSON *item = cJSON_CreateObject();
        if (is_worth_saving(record->retained))
            save_receipt(item, "retained", record->retained, now);
        if (is_flooded)
            cJSON_AddTrueToObject(item, "flooded");
        cJSON *unconfirmed = NULL;
        for (size_t j = 0; j < record->unconfirmed_count && !is_flooded; j++)
            if (is_worth_saving(record->unconfirmed[j]) &&
                (unconfirmed || (unconfirmed = cJSON_AddArrayToObject(item, "recent"))))
                save_receipt(unconfirmed, NULL, record->unconfirmed[j], now);

        if (item->child)
            save_receipt(json_add(saved, NULL, item), "topic",
                         (struct receipt){.hash = record->topic}, NULL);
        else
            cJSON_Delete(item);
    }
    return saved;
}
