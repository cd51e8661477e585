/*
 * A value that keys and commands set, and that otherwise follows a source.
 *
 * The device behind the source reports back each value that was sent, often late and after its old
 * one. So after a change, the dial lists the old value and those that were sent, and stays where it
 * is while the source reports one of them. It follows again soon after the last one is reported, at
 * once for any other value, or when the wait has run out.
 */
#pragma once

#include "panel/panels.h"

enum { DIAL_ECHOES_MAX = 16 };

struct dial {
    const struct dial_config *config;
    const struct source_value *source; /* or NULL */
    uint64_t source_serial;
    int64_t expire_ms; /* of the source; 0: never */
    int64_t started_ms;
    int64_t value;             /* in thousandths; the last one known */
    struct source_value shown; /* for pages and `state`; NAN while unknown */

    bool is_turning;      /* changed, and not yet at rest */
    int64_t rest_ends_ms; /* DEADLINE_NEVER while a key holds it */
    int64_t echoes[DIAL_ECHOES_MAX];
    size_t echo_count;
    size_t latest_echo; /* the index of the newest one that has been reported */
    int64_t echoes_end_ms;
};

/* config and sources must outlive the dial. */
void dial_init(struct dial *dial, const struct dial_config *config, const struct sources *sources,
               int64_t now_ms);
void dial_take_over(struct dial *dial, const struct dial *old);

/* Puts back the value from before a restart, which may be NAN. That is no change to publish. */
void dial_resume(struct dial *dial, double number);

/* Both stop at the ends, and land on a step or an end. */
void dial_turn(struct dial *dial, int steps, int64_t now_ms);
void dial_set(struct dial *dial, double number, int64_t now_ms);

/* Follows the source. Returns true once for each change, when that has come to rest. It does not
 * rest while is_held. */
MUST_CHECK bool dial_advance(struct dial *dial, bool is_held, int64_t now_ms);

int64_t dial_deadline_ms(const struct dial *dial);

/* Refuses a dial that the display lacks, and a value past its ends. */
MUST_CHECK int dial_check_command(const struct config *config, size_t display, const char *name,
                                  double value, struct error *error);
