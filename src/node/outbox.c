#include "node/outbox.h"

#include "api/json.h"
#include "api/report.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/rate_limit.h"
#include "base/timer.h"
#include "base/topic_filter.h"
#include "internal.h"

enum { STATE_BURST = 10, STATE_INTERVAL_MS = 50 };

static const char *const REPORT_NAMES[REPORT_COUNT] = {"info", "state", "stats", "status", "frame"};

static const struct rate_limit STATE_LIMIT = {.burst = STATE_BURST,
                                              .interval_ms = STATE_INTERVAL_MS};

struct outbox {
    struct node *node;
    struct outbox *next;
    struct carrier carrier;
    struct timer *held_back;
    bool takes_commands;
    bool online_marked;
    bool sources_marked;
    struct {
        unsigned marks; /* bit n is report n */
        struct rate_limit state_limit;
    } displays[DISPLAYS_MAX];
};

struct report_topic {
    char text[NAME_SIZE + sizeof("/status")];
};

static struct report_topic topic_of(const char *name, enum report report)
{
    struct report_topic topic;
    snprintf(topic.text, sizeof(topic.text), "%s/%s", name, REPORT_NAMES[report]);
    return topic;
}

static bool wants(const struct outbox *outbox, const char *topic)
{
    return !outbox->carrier.wants || outbox->carrier.wants(outbox->carrier.userdata, topic);
}

static int hand_over(const struct outbox *outbox, const char *topic, const char *payload,
                     bool is_retained)
{
    return wants(outbox, topic)
               ? outbox->carrier.send(outbox->carrier.userdata, topic, payload, is_retained)
               : 0;
}

static void clear_marks(struct outbox *outbox)
{
    for (size_t display = 0; display < DISPLAYS_MAX; display++) {
        outbox->displays[display].marks = 0;
        outbox->displays[display].state_limit = STATE_LIMIT;
    }
}

static void on_held_back(void *userdata)
{
    outbox_flush(userdata);
}

struct outbox *outbox_new(struct node *node, const struct carrier *carrier)
{
    struct outbox *outbox = xcalloc(1, sizeof(*outbox));
    outbox->held_back = timer_new(node->event, on_held_back, outbox);
    outbox->node = node;
    outbox->carrier = *carrier;
    if (carrier->publish_event)
        node->broker = &outbox->carrier;
    clear_marks(outbox);
    outbox->next = node->outboxes;
    node->outboxes = outbox;
    return outbox;
}

void outbox_free(struct outbox *outbox)
{
    struct outbox **link = &outbox->node->outboxes;
    while (*link != outbox)
        link = &(*link)->next;
    *link = outbox->next;
    timer_free(outbox->held_back);
    free(outbox);
}

static bool is_known(const struct node *node, size_t display, enum report report)
{
    int panel = node->runtime.config->displays[display].panel;
    if (report == REPORT_INFO || report == REPORT_STATE)
        return true;
    return panel >= 0 && (report == REPORT_STATS || node->records[panel].has_status);
}

void outbox_mark_retained(struct outbox *outbox, const char *filter)
{
    const struct config *config = outbox->node->runtime.config;
    for (size_t display = 0; display < config->display_count; display++) {
        for (enum report report = 0; report <= REPORT_STATUS; report++) {
            if (!is_known(outbox->node, display, report) ||
                !filters_overlap(filter, topic_of(config->displays[display].name, report).text))
                continue;
            outbox->displays[display].marks |= 1U << report;
            if (report == REPORT_STATE)
                outbox->displays[display].state_limit = STATE_LIMIT;
        }
    }
    outbox->online_marked |= filters_overlap(filter, "status");
}

void outbox_set_takes_commands(struct outbox *outbox, bool takes_commands)
{
    outbox->takes_commands = takes_commands;
}

static bool is_held_back(struct outbox *outbox, size_t display, enum report report)
{
    const struct node *node = outbox->node;
    if (report == REPORT_STATUS)
        return !outbox->takes_commands &&
               !node->records[config_home_panel(node->runtime.config, display)].is_offline;

    struct rate_limit *limit = &outbox->displays[display].state_limit;
    if (report != REPORT_STATE || rate_limit_take(limit, clock_monotonic_ms()))
        return false;
    if (!timer_is_set(outbox->held_back))
        timer_set_at(outbox->held_back, rate_limit_next_ms(limit));
    return true;
}

/* Returns false if the carrier has no room. */
static bool flush_display(struct outbox *outbox, size_t display)
{
    const char *name = outbox->node->runtime.config->displays[display].name;
    unsigned *marks = &outbox->displays[display].marks;
    for (enum report report = 0; *marks != 0 && report < REPORT_COUNT; report++) {
        if (!(*marks >> report & 1U))
            continue;
        struct report_topic topic = topic_of(name, report);
        if (wants(outbox, topic.text)) {
            if (is_held_back(outbox, display, report))
                continue;
            AUTO_FREE char *payload = node_render(outbox->node, display, report);
            if (hand_over(outbox, topic.text, payload, report != REPORT_FRAME) < 0)
                return false;
        }
        *marks &= ~(1U << report);
    }
    return true;
}

bool outbox_flush(struct outbox *outbox)
{
    const struct node *node = outbox->node;
    if (!outbox->carrier.is_ready(outbox->carrier.userdata))
        return false;

    /* The sources go before the stats, so that a client who has those need not wait for more. */
    if (outbox->sources_marked && wants(outbox, "sources")) {
        AUTO_FREE char *payload = json_finish(report_sources(
            node->runtime.config, panels_sources(node->runtime.panels), clock_monotonic_ms()));
        if (hand_over(outbox, "sources", payload, false) < 0)
            return false;
    }
    outbox->sources_marked = false;

    for (size_t display = 0; display < node->runtime.config->display_count; display++)
        if (!flush_display(outbox, display))
            return false;
    if (outbox->online_marked && outbox->takes_commands && !node_awaits_a_status(node))
        outbox->online_marked = hand_over(outbox, "status", "online", true) < 0;
    return !outbox->online_marked;
}

int outbox_say_goodbye(struct outbox *outbox)
{
    for (size_t display = 0; display < DISPLAYS_MAX; display++)
        outbox->displays[display].state_limit = STATE_LIMIT;
    outbox->online_marked = false;
    outbox_flush(outbox);
    return hand_over(outbox, "status", "offline", true);
}

/* Clears the reports in reverse, so that if this is cut short, the one that shows the name to be
 * stale is still there. */
int outbox_withdraw(struct outbox *outbox, const char *name, enum withdrawal which)
{
    int last = which == WITHDRAW_ALL ? REPORT_INFO : REPORT_STATS;
    int result = 0;
    for (int report = REPORT_STATUS; report >= last && result >= 0; report--)
        result = hand_over(outbox, topic_of(name, (enum report)report).text, "", true);
    return result;
}

void outboxes_clear_marks(struct node *node)
{
    for (struct outbox *outbox = node->outboxes; outbox; outbox = outbox->next)
        clear_marks(outbox);
}

void outboxes_mark(struct node *node, size_t display, enum report report)
{
    for (struct outbox *outbox = node->outboxes; outbox; outbox = outbox->next)
        outbox->displays[display].marks |= 1U << report;
}

void outboxes_mark_sources(struct node *node)
{
    for (struct outbox *outbox = node->outboxes; outbox; outbox = outbox->next)
        outbox->sources_marked = true;
}

void outboxes_send_result(struct node *node, const char *topic, const char *payload)
{
    for (struct outbox *outbox = node->outboxes; outbox; outbox = outbox->next)
        hand_over(outbox, topic, payload, false);
}

void outboxes_send_event(struct node *node, const char *topic, const char *payload)
{
    for (struct outbox *outbox = node->outboxes; outbox; outbox = outbox->next)
        if (outbox->carrier.send_event && wants(outbox, topic))
            outbox->carrier.send_event(outbox->carrier.userdata, topic, payload);
}

void node_flush(struct node *node)
{
    for (struct outbox *outbox = node->outboxes; outbox; outbox = outbox->next)
        outbox_flush(outbox);
}
