/*
 * A value that keys and commands set, and that otherwise follows a source.
 *
 * The device behind the source reports back each value that was sent, often late and after its old
 * one. So after a change, the dial expects the old value and those that were sent, and stays where
 * it is while the source reports one of them. It follows again soon after the last one is reported,
 * at once for any other value, or when the wait has run out.
 */
#pragma once

#include "panel/panels.h"

struct dial {
    const struct dial_config *config;
    const struct source_value *source; /* or NULL */
    int64_t expire_ms;                 /* of the source; 0: never */
    struct dial_state state;
    struct source_value shown; /* the state's value, for pages and `state`; NAN while unknown */
};

enum dial_news {
    DIAL_NO_NEWS,
    DIAL_CHANGED,
    DIAL_CHANGED_LONG_AGO, /* the daemon was held up, and it is too late to send the value */
};

/* config and sources must outlive the dial. */
void dial_init(struct dial *dial, const struct dial_config *config, const struct sources *sources,
               int64_t now_ms);
void dial_save(const struct dial *dial, struct dial_snapshot *saved);
void dial_restore(struct dial *dial, const struct dial_snapshot *saved);

/* Both land on a step or an end. A turn stops at an end, unless the dial wraps. */
void dial_turn(struct dial *dial, int steps, int64_t now_ms);
void dial_set(struct dial *dial, double number, int64_t now_ms);

/* A dial does not come to rest while a key holds it. */
void dial_hold(struct dial *dial, bool is_held, int64_t now_ms);

/* Follows the source. Has news once for each change, when that has come to rest or, for a live
 * dial, at its next turn to send. */
MUST_CHECK enum dial_news dial_advance(struct dial *dial, int64_t now_ms);

int64_t dial_deadline_ms(const struct dial *dial);

/* dial_parse_value for the dial with this name. Refuses one that the display lacks. */
MUST_CHECK int dial_read_command(const struct config *config, size_t display, const char *name,
                                 const char *value, double *number, struct error *error);
