/* The JSON that the daemon publishes, as docs/mqtt.md describes it. The caller deletes each. */
#pragma once

#include <cjson/cJSON.h>

#include "panel/panels.h"
#include "scan/scanner.h"

struct report_counters {
    uint64_t dropped_events;
    uint64_t refused_commands;
    uint64_t reconnects;
};

cJSON *report_info(const struct config *config, size_t display);
cJSON *report_state(const struct config *config, const struct panels *panels, size_t display);
cJSON *report_sources(const struct config *config, const struct sources *sources, int64_t now_ms);
cJSON *report_frame(const struct board *board, const struct frame *frame);
cJSON *report_key_event(const struct panel_config *panel, const struct key_event *event);
cJSON *report_display_event(const struct display_event *event);
cJSON *report_stats(const struct scan_stats *stats, const struct report_counters *counters,
                    bool simulated);

/* error is NULL for success; id may be NULL. */
cJSON *report_result(const char *error, const cJSON *id);

/* Adds "state" and "brightness", which are also a payload for brightness/set. */
void report_add_light(cJSON *object, bool on, unsigned brightness);
