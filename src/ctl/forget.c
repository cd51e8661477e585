/* forget: clears what the broker retains of a node that is gone. */
#include "base/memory.h"
#include "base/text.h"
#include "mqtt/topic.h"
#include "output.h"
#include "verbs.h"

#define DISCOVERY_FILTER "homeassistant/device/+/config"

struct forgetting {
    const char *base; /* PREFIX/NODE */
    cJSON *topics;    /* an object with a field for each that is still retained */
};

static bool is_of_node(const struct forgetting *forgetting, const struct message *message)
{
    if (text_after_levels(message->topic, forgetting->base))
        return true;
    AUTO_DELETE cJSON *device = json_parse_object(message->payload);
    return strcmp(json_text(json_object(device, "o"), "name"), "ledkey") == 0 &&
           text_after_levels(json_text(device, "stat_t"), forgetting->base);
}

/* A topic leaves the list when its own clearing comes back, which shows that it was allowed. */
static void on_message(void *userdata, const struct message *message)
{
    struct forgetting *forgetting = userdata;
    if (message->size == 0)
        cJSON_DeleteItemFromObjectCaseSensitive(forgetting->topics, message->topic);
    else if (message->retain && !json_field(forgetting->topics, message->topic) &&
             is_of_node(forgetting, message))
        cJSON_AddNullToObject(forgetting->topics, message->topic);
}

static bool has_topics(void *userdata)
{
    return json_first(((const struct forgetting *)userdata)->topics);
}

static int find_topics(struct remote *remote, struct forgetting *forgetting, struct error *error)
{
    const struct broker_config *broker = &remote_profile(remote)->broker;
    const char *node = broker->node;
    int result = target_connect(remote, false, error);
    if (result >= 0)
        result = remote_follow_filter(remote, topic_make(broker, "#").text, error);
    if (result >= 0)
        result = remote_follow_filter(remote, DISCOVERY_FILTER, error);
    if (result >= 0)
        result = remote_await_retained(remote, has_topics, forgetting);
    if (result >= 0)
        result = remote_await_retained(remote, NULL, NULL);
    if (result < 0)
        return result;

    const struct entry *daemon = directory_find(remote_directory(remote), node, "");
    if (daemon && daemon->presence == PRESENCE_ONLINE)
        return error_set(error, EBUSY, "the node %s is online; stop its daemon first", node);
    if (!has_topics(forgetting))
        return error_set(error, ENOENT, "no such node \"%s\" under %s/; try ledkeyctl list", node,
                         broker->prefix);
    if (daemon && daemon->presence == PRESENCE_OFFLINE &&
        !remote_wildcards_get_retained(remote, node))
        return error_set(
            error, ENOTSUP,
            "this broker sends no retained messages to wildcards, so the node's topics "
            "cannot be found");
    return 0;
}

static bool is_all_cleared(void *userdata)
{
    return !has_topics(userdata);
}

static int clear_topics(struct remote *remote, struct forgetting *forgetting, struct error *error)
{
    int result = 0;
    for (const cJSON *each = json_first(forgetting->topics); each && result >= 0; each = each->next)
        result = remote_clear_retained(remote, each->string);
    if (result >= 0)
        result = remote_wait(remote, is_all_cleared, forgetting, remote_deadline_ms(remote));
    if (result != -ETIMEDOUT || !has_topics(forgetting))
        return result;
    return error_set(error, EACCES, "the broker did not clear %s; may this user write to it?",
                     json_first(forgetting->topics)->string);
}

int verb_forget(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    const struct broker_config *broker = &remote_profile(remote)->broker;
    AUTO_DELETE cJSON *topics = cJSON_CreateObject();
    AUTO_FREE char *base = xasprintf("%s/%s", broker->prefix, broker->node);
    struct forgetting forgetting = {.base = base, .topics = topics};
    remote_listen(remote,
                  &(struct remote_listener){.message = on_message, .userdata = &forgetting});

    int result = find_topics(remote, &forgetting, error);
    if (result >= 0)
        result = clear_topics(remote, &forgetting, error);
    return result < 0 ? result : output_accepted(arguments);
}
