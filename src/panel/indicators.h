/* Sets LEDs, bars and brightness from sources, each time that a source's value changes. */
#pragma once

#include "panel.h"

/* What each indicator has last acted on. Start with (struct indicators){.config = config}. */
struct indicators {
    const struct config *config;
    struct indicator {
        bool has_acted;
        uint64_t serial;
        uint64_t value_hash;
    } list[SOURCES_MAX];
};

/* An indicator whose value has been acted on before does not act again, so that a command that
 * came since then stands. */
void indicators_take_over(struct indicators *indicators, const struct indicators *old,
                          const struct sources *sources);

/* Sets changed[n] if it changes panels[n]. */
void indicators_update(struct indicators *indicators, const struct sources *sources,
                       struct panel panels[], bool changed[], int64_t now_ms);
