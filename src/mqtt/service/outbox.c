#include "mqtt/outbox.h"

#include <errno.h>
#include <string.h>

#include "api/json.h"
#include "api/report.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/rate_limit.h"
#include "base/timer.h"
#include "base/utf8.h"
#include "mqtt/topic.h"

enum {
    STATE_BURST = 10,
    STATE_INTERVAL_MS = 50,
    STATS_INTERVAL_MS = 60000,
    FRAME_WATCH_MS = 10000,
    STATUS_WAIT_TICKS = 5, /* then the node is online even if a panel has no status yet */
};

/* In the order of sending, so that a client has a panel's info and state before its "online". */
enum report { REPORT_INFO, REPORT_STATE, REPORT_STATS, REPORT_STATUS, REPORT_FRAME, REPORT_COUNT };

static const char *const REPORT_NAMES[REPORT_COUNT] = {"info", "state", "stats", "status", "frame"};

/* What the outbox knows of one display. */
struct slot {
    unsigned marks; /* bit n is report n */
    bool was_offline;
    struct rate_limit state_limit;
    const char *status; /* NULL until the scan thread has tried the panel */
    int64_t stats_due_ms;
    int64_t watch_until_ms; /* 0: not watched */
    uint64_t dropped_events;
    uint64_t dropped_presses; /* bit n: key n's last press was dropped */
};

struct outbox {
    struct runtime runtime;
    struct connection *connection;
    struct timer *held_back;
    uint64_t refused_commands;
    uint64_t connects;
    bool takes_commands;
    bool online_marked;
    bool sources_marked;
    unsigned ticks; /* up to STATUS_WAIT_TICKS */
    struct slot slots[DISPLAYS_MAX];
};

static struct slot *panel_slot(struct outbox *outbox, size_t panel)
{
    return &outbox->slots[outbox->runtime.config->panels[panel].display];
}

static void on_held_back(void *userdata)
{
    outbox_flush(userdata);
}

int outbox_new(struct outbox **out, sd_event *event)
{
    struct outbox *outbox = calloc(1, sizeof(*outbox));
    int result = outbox ? timer_new(&outbox->held_back, event, on_held_back, outbox) : -ENOMEM;
    if (result < 0)
        free(outbox);
    else
        *out = outbox;
    return result;
}

void outbox_free(struct outbox *outbox)
{
    if (!outbox)
        return;
    timer_free(outbox->held_back);
    config_free(outbox->runtime.config);
    free(outbox);
}

void outbox_configure(struct outbox *outbox, const struct runtime *runtime,
                      struct connection *connection)
{
    const struct config *old = outbox->runtime.config;
    const struct config *config = config_ref(runtime->config);
    struct slot slots[DISPLAYS_MAX] = {0};
    for (size_t i = 0; i < config->display_count; i++) {
        int panel = config->displays[i].panel;
        int was = old ? config_find_panel(old, config->displays[i].name) : -ENOENT;
        if (panel >= 0 && was >= 0) {
            slots[i] = *panel_slot(outbox, (size_t)was);
            scanner_watch(runtime->scanner, (size_t)panel, slots[i].watch_until_ms != 0);
        }
        slots[i].marks = 0;
        slots[i].status = NULL;
        slots[i].state_limit =
            (struct rate_limit){.burst = STATE_BURST, .interval_ms = STATE_INTERVAL_MS};
        if (connection != outbox->connection)
            slots[i].stats_due_ms = 0;
    }
    memcpy(outbox->slots, slots, sizeof(slots));
    config_free(old);
    outbox->runtime = *runtime;
    outbox->connection = connection;
    outbox->ticks = 0;
}

static struct topic topic_of(const struct outbox *outbox, const char *name, const char *leaf)
{
    return topic_make(&outbox->runtime.config->broker, "%s/%s", name, leaf);
}

/* Deletes json. */
static int publish_json(const struct outbox *outbox, const struct topic *topic, cJSON *json,
                        enum delivery delivery)
{
    AUTO_FREE char *payload = json_finish(json);
    return payload ? connection_publish(outbox->connection, topic->text, payload, delivery)
                   : -ENOMEM;
}

/* An event's tag has a byte each for its panel, the key of a press, and the display to tell if it
 * is lost. The last two count from 1. */
static unsigned press_tag(size_t panel, size_t key)
{
    return (unsigned)(panel | (key + 1) << 8);
}

static unsigned sender_tag(struct sender sender)
{
    return (unsigned)sender.panel | (unsigned)(sender.display + 1) << 16;
}

void outbox_count_lost_event(struct outbox *outbox, unsigned tag)
{
    struct slot *slot = panel_slot(outbox, tag & 0xFF);
    unsigned key = tag >> 8 & 0xFF;
    unsigned display = tag >> 16;
    slot->dropped_events++;
    if (key > 0)
        slot->dropped_presses |= UINT64_C(1) << (key - 1);
    if (display > 0 && display <= outbox->runtime.config->display_count) {
        log_warning("%s could not send an entry, a countdown's end or a dial's value",
                    outbox->runtime.config->displays[display - 1].name);
        panels_note_not_sent(outbox->runtime.panels, display - 1);
    }
}

static void send_event(struct outbox *outbox, unsigned tag, const char *topic, const char *payload)
{
    if (!payload || connection_publish_event(outbox->connection, topic, payload, tag) < 0)
        outbox_count_lost_event(outbox, tag);
}

void outbox_send_key_event(struct outbox *outbox, const struct key_event *event)
{
    struct slot *slot = panel_slot(outbox, event->panel);
    bool is_press = event->type == KEY_EVENT_PRESS;
    uint64_t key_bit = UINT64_C(1) << event->key;
    if (is_press)
        slot->dropped_presses &= ~key_bit;

    /* A click or a long press would deliver, late, a press that was made during an outage. */
    if (slot->dropped_presses & key_bit) {
        slot->dropped_events++;
        return;
    }

    const struct panel_config *panel = &outbox->runtime.config->panels[event->panel];
    struct topic topic = topic_make(&outbox->runtime.config->broker, "%s/key/%s", panel->name,
                                    panel_config_key_name(panel, event->key));
    AUTO_FREE char *payload = json_finish(report_key_event(panel, event));
    send_event(outbox, is_press ? press_tag(event->panel, event->key) : (unsigned)event->panel,
               topic.text, payload);
}

void outbox_send_display_event(struct outbox *outbox, struct sender sender,
                               const struct display_event *event)
{
    struct topic topic =
        topic_of(outbox, outbox->runtime.config->displays[event->display].name, "event");
    AUTO_FREE char *payload = json_finish(report_display_event(event));
    send_event(outbox, sender_tag(sender), topic.text, payload);
}

void outbox_send_action(struct outbox *outbox, struct sender sender, const char *topic,
                        const char *payload)
{
    send_event(outbox, sender_tag(sender), topic, payload ? payload : "");
}

void outbox_send_result(struct outbox *outbox, const char *name, const char *refusal,
                        const cJSON *id)
{
    outbox->refused_commands += refusal != NULL;
    struct topic topic = topic_of(outbox, name, "result");
    publish_json(outbox, &topic, report_result(refusal, id), DELIVERY_PLAIN);
}

void outbox_count_connect(struct outbox *outbox)
{
    outbox->connects++;
}

static void mark(struct outbox *outbox, size_t display, enum report report)
{
    outbox->slots[display].marks |= 1U << report;
}

static void mark_panel(struct outbox *outbox, size_t panel, enum report report)
{
    panel_slot(outbox, panel)->marks |= 1U << report;
}

static void mark_due_stats(struct outbox *outbox)
{
    int64_t now = clock_monotonic_ms();
    for (size_t panel = 0; panel < outbox->runtime.config->panel_count; panel++)
        if (now >= panel_slot(outbox, panel)->stats_due_ms)
            mark_panel(outbox, panel, REPORT_STATS);
}

void outbox_mark_displays(struct outbox *outbox)
{
    for (size_t display = 0; display < outbox->runtime.config->display_count; display++) {
        mark(outbox, display, REPORT_INFO);
        mark(outbox, display, REPORT_STATE);
        if (outbox->slots[display].status)
            mark(outbox, display, REPORT_STATUS);
    }
    mark_due_stats(outbox);
}

void outbox_mark_node_online(struct outbox *outbox, bool takes_commands)
{
    outbox->takes_commands = outbox->online_marked = takes_commands;
}

void outbox_mark_state(struct outbox *outbox, size_t display)
{
    mark(outbox, display, REPORT_STATE);
}

void outbox_mark_online(struct outbox *outbox, size_t panel, bool online)
{
    struct slot *slot = panel_slot(outbox, panel);
    if (!online || slot->was_offline)
        mark_panel(outbox, panel, REPORT_STATS); /* they carry the cause */
    slot->was_offline = !online;
    slot->status = online ? "online" : "offline";
    mark_panel(outbox, panel, REPORT_STATUS);
}

void outbox_mark_stats(struct outbox *outbox, size_t panel)
{
    outbox->sources_marked = outbox->runtime.config->source_count > 0;
    mark_panel(outbox, panel, REPORT_STATS);
}

void outbox_mark_shown(struct outbox *outbox, size_t panel)
{
    if (panel_slot(outbox, panel)->watch_until_ms != 0)
        mark_panel(outbox, panel, REPORT_FRAME);
}

void outbox_watch_frame(struct outbox *outbox, size_t panel)
{
    panel_slot(outbox, panel)->watch_until_ms = clock_monotonic_ms() + FRAME_WATCH_MS;
    scanner_watch(outbox->runtime.scanner, panel, true);
    mark_panel(outbox, panel, REPORT_FRAME);
}

static cJSON *make_stats(struct outbox *outbox, size_t panel)
{
    struct scan_stats stats = scanner_stats(outbox->runtime.scanner, panel);
    const struct report_counters counters = {
        .dropped_events = panel_slot(outbox, panel)->dropped_events,
        .refused_commands = outbox->refused_commands,
        .reconnects = outbox->connects - 1,
    };
    panel_slot(outbox, panel)->stats_due_ms = clock_monotonic_ms() + STATS_INTERVAL_MS;
    return report_stats(&stats, &counters, outbox->runtime.config->panels[panel].wiring.simulated);
}

static cJSON *make_json(struct outbox *outbox, size_t display, enum report report)
{
    const struct runtime *runtime = &outbox->runtime;
    if (report == REPORT_INFO)
        return report_info(runtime->config, display);
    if (report == REPORT_STATE)
        return report_state(runtime->config, runtime->panels, display);
    size_t panel = config_home_panel(runtime->config, display);
    if (report == REPORT_STATS)
        return make_stats(outbox, panel);
    struct frame frame = scanner_shown(runtime->scanner, panel);
    return report_frame(runtime->config->panels[panel].board, &frame);
}

/* Takes the result of a publish. A report that is too large must not block the others. */
static bool is_done_with(const struct topic *topic, int result)
{
    if (result == -EMSGSIZE)
        log_warning("cannot publish %s: it is larger than the broker allows", topic->text);
    return result >= 0 || result == -EMSGSIZE;
}

/* Returns false if it must be tried again. */
static bool try_report(struct outbox *outbox, size_t display, enum report report)
{
    const struct config *config = outbox->runtime.config;
    struct topic topic = topic_of(outbox, config->displays[display].name, REPORT_NAMES[report]);
    enum delivery delivery = report == REPORT_FRAME ? DELIVERY_PLAIN : DELIVERY_RETAINED;
    int result = report == REPORT_STATUS
                     ? connection_publish(outbox->connection, topic.text,
                                          outbox->slots[display].status, delivery)
                     : publish_json(outbox, &topic, make_json(outbox, display, report), delivery);
    return is_done_with(&topic, result);
}

/* Likewise. */
static bool try_sources(struct outbox *outbox)
{
    struct topic topic = topic_make(&outbox->runtime.config->broker, "sources");
    cJSON *report = report_sources(panels_sources(outbox->runtime.panels), clock_monotonic_ms());
    return is_done_with(&topic, publish_json(outbox, &topic, report, DELIVERY_PLAIN));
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
static bool awaits_a_status(struct outbox *outbox)
{
    for (size_t panel = 0; panel < outbox->runtime.config->panel_count; panel++)
        if (!panel_slot(outbox, panel)->status)
            return outbox->ticks < STATUS_WAIT_TICKS;
    return false;
}

void outbox_flush(struct outbox *outbox)
{
    const struct config *config = outbox->runtime.config;
    if (!connection_is_up(outbox->connection))
        return;
    /* Before the stats, so that a client who has those need not wait for more. */
    if (outbox->sources_marked && !try_sources(outbox))
        return;
    outbox->sources_marked = false;

    for (size_t display = 0; display < config->display_count; display++) {
        struct slot *slot = &outbox->slots[display];
        for (enum report report = 0; slot->marks != 0 && report < REPORT_COUNT; report++) {
            if (!(slot->marks >> report & 1U) ||
                (report == REPORT_STATE && holds_back_state(outbox, slot)) ||
                (report == REPORT_STATUS && !slot->was_offline && !outbox->takes_commands))
                continue;
            if (!try_report(outbox, display, report))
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
    for (size_t display = 0; display < outbox->runtime.config->display_count; display++)
        outbox->slots[display].state_limit.spent_until_ms = 0;
    outbox_flush(outbox);
}

void outbox_tick(struct outbox *outbox)
{
    int64_t now = clock_monotonic_ms();
    for (size_t panel = 0; panel < outbox->runtime.config->panel_count; panel++) {
        struct slot *slot = panel_slot(outbox, panel);
        if (slot->watch_until_ms != 0 && now >= slot->watch_until_ms) {
            slot->watch_until_ms = 0;
            slot->marks &= ~(1U << REPORT_FRAME);
            scanner_watch(outbox->runtime.scanner, panel, false);
        }
    }
    if (outbox->ticks < STATUS_WAIT_TICKS)
        outbox->ticks++;
    mark_due_stats(outbox);
    outbox_flush(outbox);
}

/* Clears the reports in reverse, so that if this is cut short, the one that shows the name to be
 * stale is still there. */
static int withdraw_down_to(struct outbox *outbox, const char *name, int last)
{
    int result = 0;
    for (int report = REPORT_STATUS; report >= last && result >= 0; report--)
        result = connection_publish(outbox->connection,
                                    topic_of(outbox, name, REPORT_NAMES[report]).text, "",
                                    DELIVERY_RETAINED);
    return result;
}

int outbox_withdraw(struct outbox *outbox, const char *name)
{
    return withdraw_down_to(outbox, name, REPORT_INFO);
}

int outbox_withdraw_if_stale(struct outbox *outbox, const char *topic)
{
    const struct config *config = outbox->runtime.config;
    const char *rest = topic_rest(&config->broker, topic);
    size_t length = rest ? strcspn(rest, "/") : 0;
    if (length == 0 || length > NAME_LENGTH_MAX)
        return 0;

    char name[NAME_SIZE];
    utf8_copy(name, length + 1, rest);
    int display = topic_find_display(config, name);
    if (display < 0 && strcmp(rest + length, "/info") == 0)
        return outbox_withdraw(outbox, name);
    if (display >= 0 && config->displays[display].panel < 0 && strcmp(rest + length, "/stats") == 0)
        return withdraw_down_to(outbox, name, REPORT_STATS);
    return 0;
}
