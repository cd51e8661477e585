/*
 * Announcing is one retained message for each panel. Removing takes up to three steps, a pause
 * apart, because Home Assistant skips part of a message that comes while it is busy with the last:
 *
 *   ANNOUNCE  the device with a stub for each component that leaves, or an empty message
 *   RECALL    the device without the stubs; components that have left are announced once more
 *   DISMISS   those are withdrawn again
 *
 * A stub only removes what Home Assistant has loaded. It misses a disabled entity, and everything
 * if Home Assistant is down; both would stay in its registry for ever. Hence the recall: of the
 * entities that are disabled by default at once, and of all after the next birth message, when they
 * are at last forgotten. It moves them to a device of their own. Dismissing that device's last
 * trigger, the anchor, removes the device, and with it the disabled entities.
 *
 * When a disabled entity goes, Home Assistant clears the topic on which it last saw it. So each is
 * recalled on a topic of its own, lest the panel's be cleared.
 *
 * A copied SD card remembers the devices of the original, and must not remove them when it gets a
 * name of its own. So the devices of a former node are forgotten instead, if that node is online.
 */
#include "mqtt/discovery.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/timer.h"
#include "mqtt/topic.h"
#include "payload.h"
#include "roster.h"

/* Home Assistant's default, which does not follow its discovery prefix. */
#define DEFAULT_BIRTH_TOPIC "homeassistant/status"

enum { PAUSE_MS = 3000, BIRTH_DELAY_MIN_MS = 500, BIRTH_DELAY_SPREAD_MS = 2500 };

enum step { STEP_NONE, STEP_ANNOUNCE, STEP_RECALL, STEP_DISMISS };

struct discovery {
    struct roster roster;
    struct timer *timer;
    struct connection *connection; /* NULL while stopped */
    const struct config *config;
    enum step blocked; /* the step that waits for room on the connection */
    int64_t pause_end_ms;
    bool born;        /* a birth message came, and Home Assistant has not left since */
    bool recalls_all; /* the last recall came after that, so it is the final one */
};

/* Only a full or lost connection is worth another try. */
static int publish(const struct discovery *discovery, const char *topic, const char *payload,
                   enum delivery delivery)
{
    int result = topic && payload
                     ? connection_publish(discovery->connection, topic, payload, delivery)
                     : -ENOMEM;
    if (result == -ENOBUFS || result == -ENOTCONN)
        return result;
    if (result < 0)
        log_warning("cannot tell Home Assistant about a panel: %s", strerror(-result));
    return 0;
}

static int publish_device(const struct discovery *discovery, const struct device *device,
                          bool with_stubs)
{
    AUTO_FREE char *topic = payload_device_topic(device);
    if (device->panel < 0)
        return publish(discovery, topic, "", DELIVERY_RETAINED);
    AUTO_FREE char *payload = payload_device(device, discovery->config, with_stubs);
    return publish(discovery, topic, payload, DELIVERY_RETAINED);
}

static int announce(const struct discovery *discovery, struct device *device)
{
    int result = device->announcement_due ? publish_device(discovery, device, true) : 0;
    if (result == 0)
        device->announcement_due = false;
    return result;
}

/* Recalls or dismisses, so that part->recalled becomes wanted. Never retained: a daemon that dies
 * between the two leaves nothing on the broker. */
static int set_recalled(const struct discovery *discovery, const struct device *device,
                        struct part *part, uint32_t wanted)
{
    for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
        if (!((part->recalled ^ wanted) & KIND_BIT(kind)))
            continue;
        struct component component = {kind, part->name};
        AUTO_FREE char *topic = payload_recall_topic(device, component);
        bool recalls = wanted & KIND_BIT(kind);
        AUTO_FREE char *payload = recalls ? payload_recall(device, component) : NULL;
        int result = publish(discovery, topic, recalls ? payload : "", DELIVERY_PLAIN);
        if (result < 0)
            return result;
        part->recalled ^= KIND_BIT(kind);
    }
    return 0;
}

static int recall(const struct discovery *discovery, struct device *device)
{
    bool remains = device->panel >= 0;
    for (size_t i = 0; i < device->part_count; i++) {
        struct part *part = &device->parts[i];
        /* A device that goes takes its disabled entities along. */
        uint32_t kinds = discovery->recalls_all ? part->leaving | part->left
                         : remains              ? part->leaving & KIND_BIT(KIND_HELD)
                                                : 0;
        kinds &= KINDS_OF_ENTITIES;
        int result =
            kinds ? set_recalled(discovery, device, part, kinds | KIND_BIT(KIND_ANCHOR)) : 0;
        if (result < 0)
            return result;
    }

    if (remains && device_summary(device).leaving) {
        int result = publish_device(discovery, device, false);
        if (result < 0)
            return result;
    }
    /* Home Assistant does not store triggers. */
    for (size_t i = 0; i < device->part_count; i++) {
        struct part *part = &device->parts[i];
        part->left = (part->left | part->leaving) & KINDS_OF_ENTITIES;
        part->leaving = 0;
    }
    return 0;
}

static int dismiss(const struct discovery *discovery, struct device *device)
{
    for (size_t i = 0; i < device->part_count; i++) {
        struct part *part = &device->parts[i];
        uint32_t before = part->recalled;
        int result = set_recalled(discovery, device, part, 0);
        if (discovery->recalls_all)
            part->left &= ~(before ^ part->recalled);
        if (result < 0)
            return result;
    }
    return 0;
}

static enum step next_step(const struct discovery *discovery)
{
    struct part all = roster_summary(&discovery->roster);
    /* First, since a recalled component may be back in the configuration. */
    if (all.recalled)
        return STEP_DISMISS;
    for (const struct device *device = discovery->roster.first; device; device = device->next)
        if (device->announcement_due)
            return STEP_ANNOUNCE;
    return all.leaving || (all.left && discovery->born) ? STEP_RECALL : STEP_NONE;
}

static void run_step(struct discovery *discovery, enum step step)
{
    int result = 0;
    for (struct device *device = discovery->roster.first; device && result == 0;
         device = device->next)
        result = step == STEP_ANNOUNCE ? announce(discovery, device)
                 : step == STEP_RECALL ? recall(discovery, device)
                                       : dismiss(discovery, device);

    discovery->pause_end_ms = clock_monotonic_ms() + PAUSE_MS;
    discovery->blocked = result < 0 ? step : STEP_NONE;
    if (result < 0)
        return;
    roster_prune(&discovery->roster);
    if (next_step(discovery) != STEP_NONE)
        timer_set_at(discovery->timer, discovery->pause_end_ms);
}

static void on_time(void *userdata)
{
    struct discovery *discovery = userdata;
    roster_yield(&discovery->roster);
    enum step step = next_step(discovery);
    if (step == STEP_RECALL)
        discovery->recalls_all = discovery->born;
    if (step != STEP_NONE)
        run_step(discovery, step);
}

static void schedule_announcement(struct discovery *discovery, int64_t delay_ms)
{
    for (struct device *device = discovery->roster.first; device; device = device->next)
        device->announcement_due = device->panel >= 0 || device_summary(device).leaving;
    int64_t at_ms = clock_monotonic_ms() + delay_ms;
    discovery->blocked = STEP_NONE;
    timer_set_at(discovery->timer,
                 at_ms > discovery->pause_end_ms ? at_ms : discovery->pause_end_ms);
}

int discovery_new(struct discovery **out, sd_event *event, const cJSON *memory)
{
    struct discovery *discovery = calloc(1, sizeof(*discovery));
    if (!discovery)
        return -ENOMEM;
    int result = timer_new(&discovery->timer, event, on_time, discovery);
    if (result < 0) {
        free(discovery);
        return result;
    }
    roster_load(&discovery->roster, memory);
    *out = discovery;
    return 0;
}

void discovery_free(struct discovery *discovery)
{
    if (!discovery)
        return;
    timer_free(discovery->timer);
    roster_clear(&discovery->roster);
    free(discovery);
}

static struct topic birth_topic(const struct config *config)
{
    struct topic topic;
    snprintf(topic.text, sizeof(topic.text), "%s/status", config->discovery_prefix);
    return topic;
}

static bool is_of_former_node(const struct device *device, const struct config *config)
{
    return device->panel < 0 && strcmp(device->node, config->broker.node) != 0;
}

static struct topic node_status_topic(const struct device *device, const struct config *config)
{
    struct broker_config broker = {.prefix = config->broker.prefix, .node = device->node};
    return topic_make(&broker, "status");
}

/* Returns whether a withdrawal has to wait for the answer. */
static bool watch_former_nodes(const struct discovery *discovery)
{
    bool must_wait = false;
    for (const struct device *device = discovery->roster.first; device; device = device->next) {
        if (!is_of_former_node(device, discovery->config))
            continue;
        struct topic status = node_status_topic(device, discovery->config);
        connection_subscribe(discovery->connection, status.text);
        must_wait = must_wait || device_summary(device).leaving;
    }
    return must_wait;
}

static void note_node_status(struct discovery *discovery, const struct message *message)
{
    for (struct device *device = discovery->roster.first; device; device = device->next)
        if (is_of_former_node(device, discovery->config) &&
            strcmp(message->topic, node_status_topic(device, discovery->config).text) == 0)
            device->is_claimed = strcmp(message->payload, "online") == 0;
    /* A retained "online" may be this daemon's own, with the will about to follow. */
    if (!message->replayed)
        roster_yield(&discovery->roster);
}

void discovery_start(struct discovery *discovery, struct connection *connection,
                     const struct config *config)
{
    if (roster_follow(&discovery->roster, config) < 0) {
        log_warning("cannot announce the panels to Home Assistant: %s", strerror(ENOMEM));
        discovery_stop(discovery);
        return;
    }
    discovery->connection = connection;
    discovery->config = config;
    discovery->born = false;
    if (!discovery->roster.first)
        return;

    struct topic birth = birth_topic(config);
    connection_subscribe(connection, birth.text);
    if (strcmp(birth.text, DEFAULT_BIRTH_TOPIC) != 0)
        connection_subscribe(connection, DEFAULT_BIRTH_TOPIC);

    /* The daemon before this one may only just have announced what now leaves. */
    bool first = discovery->pause_end_ms == 0;
    bool must_wait =
        watch_former_nodes(discovery) || (first && roster_summary(&discovery->roster).leaving);
    schedule_announcement(discovery, must_wait ? PAUSE_MS : 0);
}

void discovery_stop(struct discovery *discovery)
{
    timer_cancel(discovery->timer);
    discovery->connection = NULL;
    discovery->config = NULL;
    discovery->blocked = STEP_NONE;
    discovery->born = discovery->recalls_all = false;
}

void discovery_resume(struct discovery *discovery)
{
    if (discovery->blocked != STEP_NONE)
        run_step(discovery, discovery->blocked);
}

/* So that a house full of devices does not answer at once. */
static int64_t random_birth_delay_ms(void)
{
    uint16_t number;
    if (getrandom(&number, sizeof(number), GRND_NONBLOCK) != sizeof(number))
        number = (uint16_t)clock_monotonic_ns();
    return BIRTH_DELAY_MIN_MS + number % BIRTH_DELAY_SPREAD_MS;
}

void discovery_handle_message(struct discovery *discovery, const struct message *message)
{
    const char *last_level = strrchr(message->topic, '/');
    if (!discovery->connection || !last_level || strcmp(last_level, "/status") != 0)
        return;
    note_node_status(discovery, message);
    struct topic birth = birth_topic(discovery->config);
    if (strcmp(message->topic, birth.text) != 0 && strcmp(message->topic, DEFAULT_BIRTH_TOPIC) != 0)
        return;

    discovery->recalls_all = false;
    discovery->born = strcmp(message->payload, "online") == 0;
    /* A retained birth comes with the subscription, when an announcement is on its way. */
    if (discovery->born && !message->replayed)
        schedule_announcement(discovery, random_birth_delay_ms());
}

cJSON *discovery_memory(const struct discovery *discovery)
{
    return roster_to_json(&discovery->roster);
}
