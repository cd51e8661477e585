/* What the node knows of its panels, and the payload of each report. */
#include "api/json.h"
#include "api/report.h"
#include "base/clock.h"
#include "base/memory.h"
#include "internal.h"

enum {
    STATS_INTERVAL_MS = 60000,
    STATUS_WAIT_TICKS = 5, /* then the node is online even if a panel has no status yet */
};

struct node *node_new(sd_event *event)
{
    struct node *node = xcalloc(1, sizeof(*node));
    node->event = event;
    node->stats_due_ms = clock_monotonic_ms() + STATS_INTERVAL_MS;
    return node;
}

void node_free(struct node *node)
{
    config_free(node->runtime.config);
    free(node);
}

/* Gives each key's bit the place that the key of that name has on the new panel. */
static uint64_t renumber_keys(uint64_t keys, const struct panel_config *old,
                              const struct panel_config *panel)
{
    uint64_t renumbered = 0;
    for (size_t was = 0; was < panel_config_key_count(old); was++)
        for (size_t key = 0; (keys >> was & 1) && key < panel_config_key_count(panel); key++)
            if (strcmp(panel_config_key_name(old, was), panel_config_key_name(panel, key)) == 0)
                renumbered |= UINT64_C(1) << key;
    return renumbered;
}

void node_configure(struct node *node, const struct runtime *runtime)
{
    const struct config *old = node->runtime.config;
    const struct config *config = config_ref(runtime->config);
    struct panel_record records[PANELS_MAX] = {0};
    for (size_t i = 0; old && i < config->panel_count; i++) {
        int was = config_find_panel(old, config->panels[i].name);
        if (was < 0)
            continue;
        records[i] = node->records[was];
        records[i].has_status = false;
        records[i].dropped_presses =
            renumber_keys(records[i].dropped_presses, &old->panels[was], &config->panels[i]);
        scanner_watch(runtime->scanner, i, records[i].watch_until_ms != 0);
    }
    memcpy(node->records, records, sizeof(records));
    config_free(old);
    node->runtime = *runtime;
    node->ticks = 0;
    outboxes_clear_marks(node);
}

static void mark_panel(struct node *node, size_t panel, enum report report)
{
    outboxes_mark(node, node->runtime.config->panels[panel].display, report);
}

void node_mark_state(struct node *node, size_t display)
{
    outboxes_mark(node, display, REPORT_STATE);
}

void node_mark_online(struct node *node, size_t panel, bool online)
{
    struct panel_record *record = &node->records[panel];
    if (!online || record->is_offline)
        mark_panel(node, panel, REPORT_STATS); /* they carry the cause */
    record->has_status = true;
    record->is_offline = !online;
    mark_panel(node, panel, REPORT_STATUS);
}

void node_mark_shown(struct node *node, size_t panel)
{
    if (node->records[panel].watch_until_ms != 0)
        mark_panel(node, panel, REPORT_FRAME);
}

void node_count_connect(struct node *node)
{
    node->connects++;
}

bool node_awaits_a_status(const struct node *node)
{
    for (size_t panel = 0; panel < node->runtime.config->panel_count; panel++)
        if (!node->records[panel].has_status)
            return node->ticks < STATUS_WAIT_TICKS;
    return false;
}

void node_tick(struct node *node)
{
    int64_t now_ms = clock_monotonic_ms();
    bool are_stats_due = now_ms >= node->stats_due_ms;
    if (are_stats_due)
        node->stats_due_ms = now_ms + STATS_INTERVAL_MS;
    for (size_t panel = 0; panel < node->runtime.config->panel_count; panel++) {
        struct panel_record *record = &node->records[panel];
        if (record->watch_until_ms != 0 && now_ms >= record->watch_until_ms) {
            record->watch_until_ms = 0;
            scanner_watch(node->runtime.scanner, panel, false);
        }
        if (are_stats_due)
            mark_panel(node, panel, REPORT_STATS);
    }
    if (node->ticks < STATUS_WAIT_TICKS)
        node->ticks++;
    node_flush(node);
}

static cJSON *make_stats(const struct node *node, size_t panel)
{
    struct scan_stats stats = scanner_stats(node->runtime.scanner, panel);
    const struct report_counters counters = {
        .dropped_events = node->records[panel].dropped_events,
        .refused_commands = node->refused_commands,
        .reconnects = node->connects > 0 ? node->connects - 1 : 0,
    };
    return report_stats(&stats, &counters, node->runtime.config->panels[panel].wiring.simulated);
}

char *node_render(const struct node *node, size_t display, enum report report)
{
    const struct runtime *runtime = &node->runtime;
    if (report == REPORT_INFO)
        return json_finish(report_info(runtime->config, display));
    if (report == REPORT_STATE)
        return json_finish(report_state(runtime->config, runtime->panels, display));
    size_t panel = config_home_panel(runtime->config, display);
    if (report == REPORT_STATS)
        return json_finish(make_stats(node, panel));
    if (report == REPORT_STATUS)
        return xstrdup(node->records[panel].is_offline ? "offline" : "online");
    struct frame frame = scanner_shown(runtime->scanner, panel);
    return json_finish(report_frame(runtime->config->panels[panel].board, &frame));
}
