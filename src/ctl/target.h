/* Choosing the panel or display that a verb acts on. */
#pragma once

#include "remote.h"

enum target_kind {
    TARGET_ANY,    /* a panel or a display */
    TARGET_DIGITS, /* one that has digits of its own */
    TARGET_PANEL,
    TARGET_NODE, /* any display will do, if all that match are on one node */
};

/* Whether the entry is a display, and has the name that was asked for, if any. */
bool target_matches(const struct profile *profile, const struct entry *entry);

/* With --wait, each of the next three tries again until it works, or the time is up. */

/* Connects. With needs_match, it fails with -ENOENT unless some display matches. */
MUST_CHECK int target_connect(struct remote *remote, bool needs_match, struct error *error);

/* Connects and chooses. An offline daemon's displays count only where no other fits. It never
 * guesses among several: that is wrong usage. */
MUST_CHECK int target_open(struct remote *remote, enum target_kind kind, const struct entry **out,
                           struct error *error);

/* The same for a verb that sends commands: the daemon must be online, and results are followed. */
MUST_CHECK int target_open_for_commands(struct remote *remote, enum target_kind kind,
                                        const struct entry **out, struct error *error);

/* Puts in words what keeps the display from working. Returns -ENOTCONN for the broker, -EHOSTDOWN
 * for the daemon, -ENODEV for a panel, or 0. */
MUST_CHECK int target_check(const struct remote *remote, const struct entry *display,
                            struct error *error);
