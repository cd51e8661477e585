/* Turns the values of sources into what panels' LEDs, bars and brightness follow. */
#pragma once

#include "panel.h"

/* Start with (struct indicators){.config = config}. */
struct indicators {
    const struct config *config;
    struct indicator_state list[SOURCES_MAX];
    uint64_t last_change_number;
    bool have_told_panels;
};

/* Tells each panel whose indicators have changed. */
void indicators_update(struct indicators *indicators, const struct sources *sources,
                       struct panel panels[], int64_t now_ms);

/* An indicator that is restored with the same value has not changed, so a command that came after
 * that value stands. */
void indicators_save(const struct indicators *indicators, struct snapshot *snapshot);
void indicators_restore(struct indicators *indicators, const struct snapshot *snapshot,
                        const struct sources *sources);
