#include "key_feed.h"

#include "api/json.h"
#include "api/report.h"
#include "mqtt/topic.h"

void key_feed_take_over(struct key_feed *feed, const struct key_feed *old)
{
    for (size_t panel = 0; panel < feed->config->panel_count; panel++) {
        int was = config_find_display(old->config, feed->config->panels[panel].name);
        if (was >= 0 && (size_t)was < old->config->panel_count) {
            feed->dropped[panel] = old->dropped[was];
            feed->unsent_presses[panel] = old->unsent_presses[was];
        }
    }
}

/* An event's tag is its panel and, for a press, its key. */
static unsigned press_tag(size_t panel, size_t key)
{
    return (unsigned)(panel + PANELS_MAX * (key + 1));
}

static void send_or_count(struct key_feed *feed, unsigned tag, const char *topic,
                          const char *payload)
{
    if (!payload || connection_publish_event(feed->connection, topic, payload, tag) < 0)
        key_feed_count_lost(feed, tag);
}

void key_feed_send_event(struct key_feed *feed, const struct key_event *event)
{
    uint64_t *unsent = &feed->unsent_presses[event->panel];
    uint64_t key_bit = UINT64_C(1) << event->key;
    if (event->type == KEY_EVENT_PRESS)
        *unsent &= ~key_bit;

    /* A click or a long press would deliver, late, a press that was made during an outage. */
    if (*unsent & key_bit) {
        feed->dropped[event->panel]++;
        return;
    }

    const struct panel_config *panel = &feed->config->panels[event->panel];
    struct topic topic = topic_make(&feed->config->broker, "%s/key/%s", panel->name,
                                    panel_config_key_name(panel, event->key));
    AUTO_FREE char *payload = json_finish(report_key_event(panel, event));
    bool is_press = event->type == KEY_EVENT_PRESS;
    send_or_count(feed, is_press ? press_tag(event->panel, event->key) : (unsigned)event->panel,
                  topic.text, payload);
}

void key_feed_send_action(struct key_feed *feed, size_t panel, const char *topic,
                          const char *payload)
{
    send_or_count(feed, (unsigned)panel, topic, payload ? payload : "");
}

void key_feed_count_lost(struct key_feed *feed, unsigned tag)
{
    size_t panel = tag % PANELS_MAX;
    feed->dropped[panel]++;
    if (tag >= PANELS_MAX)
        feed->unsent_presses[panel] |= UINT64_C(1) << (tag / PANELS_MAX - 1);
}
