#include "outbox.h"

#include "base/log.h"
#include "base/rate_limit.h"
#include "base/timer.h"
#include "publish.h"

enum {
    STATE_BURST = 10,
    STATE_INTERVAL_MS = 50,
    STATS_INTERVAL_MS = 60000,
    FRAME_WATCH_MS = 10000,
    STATUS_WAIT_TICKS = 5, /* one panel that never decides must not hide the others */
};

/* In the order of sending: who sees a panel online already has its info and state. */
enum report { REPORT_INFO, REPORT_STATE, REPORT_STATS, REPORT_STATUS, REPORT_FRAME, REPORT_COUNT };

static const char *const REPORT_NAMES[REPORT_COUNT] = {"info", "state", "stats", "status", "frame"};

struct slot {
    unsigned marks; /* bit n is report n */
    struct rate_limit state_limit;
    const char *status; /* NULL until the scan thread has tried the panel */
    int64_t stats_due_ms;
    int64_t watch_until_ms; /* 0: not watched */
};

struct outbox {
    struct connection *connection;
    struct service_target target;
    const struct key_feed *keys;
    const struct report_counters *counters;
    struct timer *held_back;
    bool online_marked;
    unsigned ticks; /* up to STATUS_WAIT_TICKS */
    struct slot slots[];
};

static void on_held_back(void *userdata)
{
    outbox_flush(userdata);
}

int outbox_new(struct outbox **out, sd_event *event, struct connection *connection,
               const struct service_target *target, const struct key_feed *keys,
               const struct report_counters *counters)
{
    size_t count = target->config->display_count;
    struct outbox *outbox = calloc(1, sizeof(*outbox) + count * sizeof(struct slot));
    if (!outbox)
        return -ENOMEM;
    outbox->connection = connection;
    outbox->target = *target;
    outbox->keys = keys;
    outbox->counters = counters;
    for (size_t i = 0; i < count; i++)
        outbox->slots[i].state_limit =
            (struct rate_limit){.burst = STATE_BURST, .interval_ms = STATE_INTERVAL_MS};

    int result = timer_new(&outbox->held_back, event, on_held_back, outbox);
    if (result < 0) {
        free(outbox);
        return result;
    }
    *out = outbox;
    return 0;
}

void outbox_free(struct outbox *outbox)
{
    if (!outbox)
        return;
    timer_free(outbox->held_back);
    free(outbox);
}

void outbox_take_over(struct outbox *outbox, const struct outbox *old)
{
    const struct config *config = outbox->target.config;
    for (size_t panel = 0; panel < config->panel_count; panel++) {
        int was = config_find_display(old->target.config, config->panels[panel].name);
        if (was < 0)
            continue;
        struct slot *slot = &outbox->slots[panel];
        slot->stats_due_ms =
            outbox->connection == old->connection ? old->slots[was].stats_due_ms : 0;
        slot->watch_until_ms = old->slots[was].watch_until_ms;
        scanner_watch(outbox->target.scanner, panel, slot->watch_until_ms != 0);
    }
}

static void mark(struct outbox *outbox, size_t display, enum report report)
{
    outbox->slots[display].marks |= 1U << report;
}

static void mark_due_stats(struct outbox *outbox)
{
    int64_t now = clock_monotonic_ms();
    for (size_t panel = 0; panel < outbox->target.config->panel_count; panel++)
        if (now >= outbox->slots[panel].stats_due_ms)
            mark(outbox, panel, REPORT_STATS);
}

void outbox_announce(struct outbox *outbox)
{
    for (size_t display = 0; display < outbox->target.config->display_count; display++) {
        mark(outbox, display, REPORT_INFO);
        mark(outbox, display, REPORT_STATE);
        if (outbox->slots[display].status)
            mark(outbox, display, REPORT_STATUS);
    }
    mark_due_stats(outbox);
    outbox->online_marked = true;
}

void outbox_mark_state(struct outbox *outbox, size_t display)
{
    mark(outbox, display, REPORT_STATE);
}

void outbox_mark_online(struct outbox *outbox, size_t panel, bool online)
{
    outbox->slots[panel].status = online ? "online" : "offline";
    mark(outbox, panel, REPORT_STATUS);
}

void outbox_mark_stats(struct outbox *outbox, size_t panel)
{
    mark(outbox, panel, REPORT_STATS);
}

void outbox_mark_shown(struct outbox *outbox, size_t panel)
{
    if (outbox->slots[panel].watch_until_ms != 0)
        mark(outbox, panel, REPORT_FRAME);
}

void outbox_watch_frame(struct outbox *outbox, size_t panel)
{
    outbox->slots[panel].watch_until_ms = clock_monotonic_ms() + FRAME_WATCH_MS;
    scanner_watch(outbox->target.scanner, panel, true);
    mark(outbox, panel, REPORT_FRAME);
}

static cJSON *make_stats(struct outbox *outbox, size_t panel)
{
    struct scan_stats stats = scanner_stats(outbox->target.scanner, panel);
    struct report_counters counters = *outbox->counters;
    counters.dropped_events = outbox->keys->dropped[panel];
    outbox->slots[panel].stats_due_ms = clock_monotonic_ms() + STATS_INTERVAL_MS;
    return report_stats(&stats, &counters, outbox->target.config->panels[panel].wiring.simulated);
}

static int send_report(struct outbox *outbox, size_t display, enum report report)
{
    const struct config *config = outbox->target.config;
    struct connection *connection = outbox->connection;
    struct topic topic =
        topic_make(&config->broker, "%s/%s", config->displays[display].name, REPORT_NAMES[report]);
    switch (report) {
    case REPORT_INFO:
        return publish_json(connection, &topic, report_info(config, display), DELIVERY_RETAINED);
    case REPORT_STATE:
        return publish_json(connection, &topic,
                            report_state(config, outbox->target.panels, display),
                            DELIVERY_RETAINED);
    case REPORT_STATS:
        return publish_json(connection, &topic, make_stats(outbox, display), DELIVERY_RETAINED);
    case REPORT_STATUS:
        return connection_publish(connection, topic.text, outbox->slots[display].status,
                                  DELIVERY_RETAINED);
    default: {
        struct frame frame = scanner_shown(outbox->target.scanner, display);
        return publish_json(connection, &topic, report_frame(config->panels[display].board, &frame),
                            DELIVERY_PLAIN);
    }
    }
}

/* Returns whether the report is done with. One that can never pass must not block the others. */
static bool settle_report(struct outbox *outbox, size_t display, enum report report)
{
    const struct config *config = outbox->target.config;
    int result = send_report(outbox, display, report);
    if (result == -EMSGSIZE)
        log_warning("cannot publish %s/%s/%s/%s: it is larger than the broker allows",
                    config->broker.prefix, config->broker.node, config->displays[display].name,
                    REPORT_NAMES[report]);
    return result >= 0 || result == -EMSGSIZE;
}

static bool holds_back_state(struct outbox *outbox, struct slot *slot)
{
    if (rate_limit_take(&slot->state_limit, clock_monotonic_ms()))
        return false;
    if (!timer_is_set(outbox->held_back))
        timer_set_at(outbox->held_back, rate_limit_next_ms(&slot->state_limit));
    return true;
}

/* Until a panel has been tried, the broker may retain an "online" for it from the last run. */
static bool awaits_a_status(const struct outbox *outbox)
{
    for (size_t panel = 0; panel < outbox->target.config->panel_count; panel++)
        if (!outbox->slots[panel].status)
            return outbox->ticks < STATUS_WAIT_TICKS;
    return false;
}

void outbox_flush(struct outbox *outbox)
{
    const struct config *config = outbox->target.config;
    if (!connection_is_up(outbox->connection))
        return;

    for (size_t display = 0; display < config->display_count; display++) {
        struct slot *slot = &outbox->slots[display];
        for (enum report report = 0; slot->marks != 0 && report < REPORT_COUNT; report++) {
            if (!(slot->marks >> report & 1U) ||
                (report == REPORT_STATE && holds_back_state(outbox, slot)))
                continue;
            if (!settle_report(outbox, display, report))
                return;
            slot->marks &= ~(1U << report);
        }
    }
    if (outbox->online_marked && !awaits_a_status(outbox))
        outbox->online_marked =
            connection_publish(outbox->connection, topic_make(&config->broker, "status").text,
                               "online", DELIVERY_RETAINED) < 0;
}

void outbox_flush_all(struct outbox *outbox)
{
    for (size_t display = 0; display < outbox->target.config->display_count; display++)
        outbox->slots[display].state_limit.spent_until_ms = 0;
    outbox_flush(outbox);
}

void outbox_tick(struct outbox *outbox)
{
    int64_t now = clock_monotonic_ms();
    for (size_t panel = 0; panel < outbox->target.config->panel_count; panel++) {
        struct slot *slot = &outbox->slots[panel];
        if (slot->watch_until_ms != 0 && now >= slot->watch_until_ms) {
            slot->watch_until_ms = 0;
            slot->marks &= ~(1U << REPORT_FRAME);
            scanner_watch(outbox->target.scanner, panel, false);
        }
    }
    if (outbox->ticks < STATUS_WAIT_TICKS)
        outbox->ticks++;
    mark_due_stats(outbox);
    outbox_flush(outbox);
}

/* The last to go is the one by which leftovers.c finds the name, should this be cut short. */
static int withdraw_down_to(struct outbox *outbox, const char *name, int last)
{
    int result = 0;
    for (int report = REPORT_STATUS; report >= last && result >= 0; report--) {
        struct topic topic =
            topic_make(&outbox->target.config->broker, "%s/%s", name, REPORT_NAMES[report]);
        result = connection_publish(outbox->connection, topic.text, "", DELIVERY_RETAINED);
    }
    return result;
}

int outbox_withdraw(struct outbox *outbox, const char *name)
{
    return withdraw_down_to(outbox, name, REPORT_INFO);
}

int outbox_withdraw_panel(struct outbox *outbox, const char *name)
{
    return withdraw_down_to(outbox, name, REPORT_STATS);
}
