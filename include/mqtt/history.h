/*
 * Tells a new message from a replay, which is a retained message that the broker sends again after
 * a subscription. It also knows when each message first arrived. No I/O and no clock.
 *
 * A replay is recognised by its payload, so the history must know which messages the broker has
 * retained. MQTT 5 flags them. MQTT 3.1.1 does not, so there a live message stays "unconfirmed"
 * until the daemon subscribes again and sees what is replayed. For example:
 *
 *   A arrives retained, then B not retained    both are unconfirmed
 *   subscribing again replays A                A is the retained one, and B is forgotten
 *   after a reconnect, A is replayed           A is not new, so B stays on the display
 *   after a reconnect, B is replayed           B was retained in the meantime, so it is new
 */
#pragma once

#include <cjson/cJSON.h>

#include "base/clock.h"

enum {
    HISTORY_TOPICS_MAX = 2048,
    HISTORY_UNCONFIRMED_MAX = 32, /* for each topic; past it, no replay counts as new */
};

/* What the packet, and the subscription that it came by, say about a message. */
enum origin {
    ORIGIN_LIVE,          /* not retained */
    ORIGIN_LIVE_RETAINED, /* MQTT 5 */
    ORIGIN_UNCONFIRMED,   /* MQTT 3.1.1 */
    ORIGIN_REPLAY,
    /* MQTT 5 flags a replay just like a live retained message. So after a subscription, the first
     * on each topic is taken for the replay. Before the SUBACK, only one that is known is. */
    ORIGIN_REPLAY_IF_FIRST,
    ORIGIN_REPLAY_IF_KNOWN,
};

struct arrival {
    const char *topic;
    const char *payload; /* never NULL; a NUL follows it, and it may hold more */
    size_t size;
    bool replayed;    /* sent because of a subscription */
    bool is_new;      /* false for a replay that has arrived before */
    int64_t first_ms; /* when it first arrived; monotonic, so negative before this boot */
};

struct history;

/* saved is what history_save gave, in any shape, or NULL. */
struct history *history_new(const cJSON *saved, struct moment now);
void history_free(struct history *history);

/* Leaves out what was refused. With no moment it leaves out the times too, so that the result
 * stays the same while nothing arrives. The caller deletes it. */
cJSON *history_save(const struct history *history, const struct moment *now);

/* Notes a message, and fills in the rest of arrival from its first three fields. */
void history_note(struct history *history, struct arrival *arrival, enum origin origin,
                  int64_t now_ms);

/* After history_note, for a new message. One that is accepted outdates those refused before it. */
void history_note_outcome(struct history *history, bool accepted);

/* For a new configuration, which may accept it: what was refused will be new again. */
void history_forget_refused(struct history *history);

/* Forgets every topic but these. */
void history_keep_only(struct history *history, char *const *topics, size_t count);

/* Brackets a round of replays. One that is full follows a connect or a reload, and may bring news.
 * Any other only shows what became of the unconfirmed messages. */
void history_begin_round(struct history *history, bool is_full, int64_t now_ms);
void history_end_round(struct history *history);

/* Whether the round under way has yet to learn what the broker retains on this topic. */
bool history_awaits_replay(const struct history *history, const char *topic);
