/*
 * Each panel is announced in one retained message. To remove a component, Home Assistant wants a
 * message with a stub in its place, and then one without. The two are a pause apart, because it
 * skips part of a message that comes while it is busy with the last. An empty message removes a
 * whole device.
 *
 * A copied SD card remembers the devices of the original, and must not remove them when it gets a
 * name of its own. So the devices of a former node are only forgotten, if that node is online.
 */
#include "mqtt/discovery.h"

#include "api/json.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/timer.h"
#include "device.h"
#include "mqtt/topic.h"

/* Home Assistant's default, which does not follow its discovery prefix. */
#define DEFAULT_BIRTH_TOPIC "homeassistant/status"

enum { PAUSE_MS = 3000, BIRTH_DELAY_MIN_MS = 500, BIRTH_DELAY_SPREAD_MS = 2500 };

/* Room to rename every panel a few times while the broker is away. */
enum { STORED_DEVICES_MAX = 4 * PANELS_MAX };

struct discovery {
    struct device *devices; /* those announced, and those still to be removed */
    struct timer *timer;
    struct connection *connection; /* NULL while stopped */
    const struct config *config;
    int64_t pause_end_ms;
    bool waits_for_room;         /* on the connection */
    bool home_assistant_is_down; /* as last seen, perhaps before a restart */
};

/* Takes the device, and returns it or the same one that was there before. */
static struct device *add_device(struct discovery *discovery, struct device *device)
{
    struct device **link = &discovery->devices;
    while (*link && !device_is_same(*link, device))
        link = &(*link)->next;
    if (*link)
        device_free(device);
    else
        *link = device;
    return *link;
}

/* Drops the devices that have been removed, and those that belong to another host. */
static void forget_devices(struct discovery *discovery)
{
    for (struct device **link = &discovery->devices; *link;) {
        struct device *device = *link;
        if (device->is_claimed) {
            log_info("the node \"%s\" is online elsewhere, so its panel %s stays in Home Assistant",
                     device->node, device->name);
        } else if (device->part_count > 0) {
            link = &device->next;
            continue;
        }
        *link = device->next;
        device_free(device);
    }
}

/* Fails only where the connection is full or lost, which is worth another try. */
static int publish_device(const struct discovery *discovery, const struct device *device)
{
    AUTO_FREE char *topic = device_topic(device);
    AUTO_FREE char *config = device->panel < 0 ? NULL : device_payload(device, discovery->config);
    int result = connection_publish(discovery->connection, topic, config ? config : "", true);
    if (result == -ENOBUFS || result == -ENOTCONN)
        return result;
    if (result < 0)
        log_warning("cannot tell Home Assistant about a panel: %s", strerror(-result));
    return 0;
}

static void publish_due_devices(struct discovery *discovery)
{
    for (struct device *device = discovery->devices; device; device = device->next) {
        bool removes = device_has_leaving(device);
        /* Home Assistant would miss a removal while it is down, and keep the entities. */
        bool waits = removes && discovery->home_assistant_is_down;
        if (waits && device->step == STEP_PUBLISH)
            log_info("the change to panel %s waits until Home Assistant starts; if it is running, "
                     "reload its MQTT integration",
                     device->name);
        if (waits || device->step != STEP_PUBLISH)
            continue;
        discovery->pause_end_ms = clock_monotonic_ms() + PAUSE_MS;
        discovery->waits_for_room = publish_device(discovery, device) < 0;
        if (discovery->waits_for_room)
            return;
        device->step = removes ? STEP_DROP_STUBS : STEP_NONE;
        if (removes)
            timer_set_at(discovery->timer, discovery->pause_end_ms);
    }
}

static void on_time(void *userdata)
{
    struct discovery *discovery = userdata;
    for (struct device *device = discovery->devices; device; device = device->next) {
        if (device->step == STEP_DROP_STUBS) {
            device_forget_leaving(device);
            device->step = STEP_PUBLISH;
        }
    }
    forget_devices(discovery);
    publish_due_devices(discovery);
}

static void schedule_announcement(struct discovery *discovery, int64_t delay_ms)
{
    for (struct device *device = discovery->devices; device; device = device->next)
        device->step = STEP_PUBLISH;
    int64_t at_ms = clock_monotonic_ms() + delay_ms;
    discovery->waits_for_room = false;
    timer_set_at(discovery->timer,
                 at_ms > discovery->pause_end_ms ? at_ms : discovery->pause_end_ms);
}

struct discovery *discovery_new(sd_event *event, const cJSON *memory)
{
    struct discovery *discovery = xcalloc(1, sizeof(*discovery));
    discovery->timer = timer_new(event, on_time, discovery);
    const cJSON *devices = json_field(memory, "discovery");
    const cJSON *item = cJSON_IsArray(devices) ? devices->child : NULL;
    for (size_t count = 0; item && count < STORED_DEVICES_MAX; item = item->next) {
        struct device *device = device_from_json(item);
        if (device) {
            add_device(discovery, device);
            count++;
        }
    }
    discovery->home_assistant_is_down = cJSON_IsTrue(json_field(memory, "home_assistant_is_down"));
    return discovery;
}

void discovery_free(struct discovery *discovery)
{
    timer_free(discovery->timer);
    config_free(discovery->config);
    while (discovery->devices) {
        struct device *device = discovery->devices;
        discovery->devices = device->next;
        device_free(device);
    }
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

static void note_node_status(struct discovery *discovery, const struct arrival *message)
{
    for (struct device *device = discovery->devices; device; device = device->next)
        if (is_of_former_node(device, discovery->config) &&
            strcmp(message->topic, node_status_topic(device, discovery->config).text) == 0)
            device->is_claimed = strcmp(message->payload, "online") == 0;
    /* A retained "online" may be this daemon's own, with the will about to follow. */
    if (!message->replayed)
        forget_devices(discovery);
}

void discovery_start(struct discovery *discovery, struct connection *connection,
                     struct subscriptions *subscriptions, const struct config *config)
{
    subscriptions_clear(subscriptions, OWNER_DISCOVERY);
    /* The configuration's panels are added, and all else leaves. */
    for (struct device *device = discovery->devices; device; device = device->next)
        device_retire(device);
    for (size_t i = 0; config->discovery && i < config->panel_count; i++)
        device_follow(add_device(discovery, device_new(config, i)), config, i);

    discovery->connection = connection;
    config_free(discovery->config);
    discovery->config = config_ref(config);
    if (!discovery->devices)
        return;

    subscriptions_add(subscriptions, OWNER_DISCOVERY, birth_topic(config).text);
    subscriptions_add(subscriptions, OWNER_DISCOVERY, DEFAULT_BIRTH_TOPIC);

    /* A removal waits for a former node's status. It also waits at start, when the daemon before
     * this one may only just have announced what now leaves. */
    bool is_start = discovery->pause_end_ms == 0;
    bool must_wait = false;
    for (const struct device *device = discovery->devices; device; device = device->next) {
        bool is_former = is_of_former_node(device, config);
        if (is_former)
            subscriptions_add(subscriptions, OWNER_DISCOVERY,
                              node_status_topic(device, config).text);
        must_wait |= (is_former || is_start) && device_has_leaving(device);
    }
    schedule_announcement(discovery, must_wait ? PAUSE_MS : 0);
}

void discovery_stop(struct discovery *discovery)
{
    timer_cancel(discovery->timer);
    discovery->connection = NULL;
    config_free(discovery->config);
    discovery->config = NULL;
    discovery->waits_for_room = false;
}

void discovery_resume(struct discovery *discovery)
{
    if (discovery->waits_for_room)
        publish_due_devices(discovery);
}

void discovery_handle_message(struct discovery *discovery, const struct arrival *message)
{
    if (!discovery->connection)
        return;
    note_node_status(discovery, message);
    struct topic birth = birth_topic(discovery->config);
    if (strcmp(message->topic, birth.text) != 0 && strcmp(message->topic, DEFAULT_BIRTH_TOPIC) != 0)
        return;

    /* A retained birth comes with the subscription. It is news only if a removal waits for it. */
    if (message->replayed && !discovery->home_assistant_is_down)
        return;
    if (strcmp(message->payload, "offline") == 0)
        discovery->home_assistant_is_down = true;
    if (strcmp(message->payload, "online") == 0) {
        discovery->home_assistant_is_down = false;
        /* So that a house full of devices does not answer at once. */
        int64_t spread_ms = (int64_t)(random_number() % BIRTH_DELAY_SPREAD_MS);
        schedule_announcement(discovery, BIRTH_DELAY_MIN_MS + spread_ms);
    }
}

void discovery_save(const struct discovery *discovery, cJSON *memory)
{
    cJSON *devices = cJSON_AddArrayToObject(memory, "discovery");
    for (const struct device *device = discovery->devices; device; device = device->next)
        cJSON_AddItemToArray(devices, device_to_json(device));
    if (discovery->home_assistant_is_down)
        cJSON_AddTrueToObject(memory, "home_assistant_is_down");
}
