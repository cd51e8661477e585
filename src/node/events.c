/* Sends events, and accounts for those that the broker does not get. */
#include "api/json.h"
#include "api/report.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "internal.h"

static void count_loss(struct node *node, const struct event_origin *origin)
{
    const struct config *config = node->runtime.config;
    int panel = config_find_panel(config, origin->panel);
    if (panel >= 0) {
        const struct panel_config *settings = &config->panels[panel];
        node->records[panel].dropped_events++;
        for (size_t key = 0; key < panel_config_key_count(settings); key++)
            if (strcmp(panel_config_key_name(settings, key), origin->pressed_key) == 0)
                node->records[panel].dropped_presses |= UINT64_C(1) << key;
    }

    int display = config_find_display(config, origin->display);
    if (display >= 0) {
        log_warning("%s could not send an entry, a countdown's end or a dial's value",
                    origin->display);
        panels_note_not_sent(node->runtime.panels, (size_t)display);
    }
}

void node_count_lost_event(struct node *node, unsigned tag)
{
    count_loss(node, &node->origins[tag]);
    node->runtime.advance(node->runtime.userdata);
}

static struct event_origin origin_of(const struct node *node, struct sender sender)
{
    const struct config *config = node->runtime.config;
    struct event_origin origin = {0};
    utf8_copy(origin.panel, NAME_SIZE, config->panels[sender.panel].name);
    if (sender.display >= 0)
        utf8_copy(origin.display, NAME_SIZE, config->displays[sender.display].name);
    return origin;
}

static void publish(struct node *node, const struct event_origin *origin, const char *topic,
                    const char *payload)
{
    if (node->runtime.config->broker.disabled)
        return;
    if (node->broker->publish_event(node->broker->userdata, topic, payload, node->next_tag) < 0) {
        count_loss(node, origin);
        return;
    }
    node->origins[node->next_tag] = *origin;
    node->next_tag = (node->next_tag + 1) % AWAITED_EVENTS_MAX;
}

static void publish_under_node(struct node *node, const struct event_origin *origin,
                               const char *topic, const char *payload)
{
    const struct broker_config *broker = &node->runtime.config->broker;
    AUTO_FREE char *whole = xasprintf("%s/%s/%s", broker->prefix, broker->node, topic);
    publish(node, origin, whole, payload);
}

void node_send_key_event(struct node *node, const struct key_event *event)
{
    const struct panel_config *panel = &node->runtime.config->panels[event->panel];
    const char *key = panel_config_key_name(panel, event->key);
    AUTO_FREE char *topic = xasprintf("%s/key/%s", panel->name, key);
    AUTO_FREE char *payload = json_finish(report_key_event(panel, event));

    struct panel_record *record = &node->records[event->panel];
    struct event_origin origin = origin_of(node, (struct sender){event->panel, -1});
    uint64_t key_bit = UINT64_C(1) << event->key;
    if (event->type == KEY_EVENT_PRESS) {
        record->dropped_presses &= ~key_bit;
        utf8_copy(origin.pressed_key, NAME_SIZE, key);
    }
    /* A click or a long press would deliver, late, a press that was made during an outage. */
    if (record->dropped_presses & key_bit)
        record->dropped_events++;
    else
        publish_under_node(node, &origin, topic, payload);
    outboxes_send_event(node, topic, payload);
}

void node_send_display_event(struct node *node, struct sender sender,
                             const struct display_event *event)
{
    const char *name = node->runtime.config->displays[event->display].name;
    AUTO_FREE char *topic = xasprintf("%s/event", name);
    AUTO_FREE char *payload = json_finish(report_display_event(event));
    struct event_origin origin = origin_of(node, sender);
    publish_under_node(node, &origin, topic, payload);
    outboxes_send_event(node, topic, payload);
}

void node_publish(struct node *node, struct sender sender, const char *topic, const char *payload)
{
    struct event_origin origin = origin_of(node, sender);
    publish(node, &origin, topic, payload ? payload : "");
}
