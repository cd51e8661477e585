#include "inbox.h"

#include <errno.h>
#include <string.h>

#include "api/command.h"
#include "api/json.h"
#include "base/log.h"
#include "base/spelling.h"
#include "base/utf8.h"
#include "mqtt/topic.h"

/* DISPLAY/SUBJECT/set or DISPLAY/SUBJECT/get. It has room to quote a name that is too long. */
struct address {
    char display[4 * NAME_SIZE];
    char subject[NAME_SIZE];
    bool is_get;
};

static const char *take_level(char *out, size_t size, const char *topic)
{
    const char *end = topic ? strchr(topic, '/') : NULL;
    if (!end)
        return NULL;
    size_t wanted = (size_t)(end - topic) + 1;
    utf8_copy(out, wanted < size ? wanted : size, topic);
    return end + 1;
}

static bool address_parse(struct address *address, const char *rest)
{
    rest = take_level(address->display, sizeof(address->display), rest);
    rest = take_level(address->subject, sizeof(address->subject), rest);
    address->is_get = rest && strcmp(rest, "get") == 0;
    /* PANEL/key/set is our own event, of a key with that name. */
    return rest && (address->is_get || strcmp(rest, "set") == 0) &&
           strcmp(address->subject, "key") != 0;
}

static int find_display(const struct config *config, const char *name, struct error *error)
{
    int display = topic_find_display(config, name);
    if (display >= 0)
        return display;

    struct spelling spelling = {.typed = name};
    for (size_t i = 0; i < config->display_count; i++)
        spelling_consider(&spelling, config->displays[i].name);
    return spelling_refuse(&spelling, "panel or display", error);
}

static int find_command_type(const char *subject, struct error *error)
{
    for (int type = 0; type < COMMAND_TYPE_COUNT; type++)
        if (strcmp(subject, command_type_name((enum command_type)type)) == 0)
            return type;
    return error_set(error, ENOENT,
                     "\"%s\" cannot be set; there are display, brightness, leds, dials and sim",
                     subject);
}

static int refuse_display(const struct address *address, struct error *error)
{
    return error_set(error, EINVAL, "%s is a display, not a panel, so it has no %s",
                     address->display, address->subject);
}

static int handle_get(const struct inbox *inbox, const struct address *address, size_t display,
                      struct error *error)
{
    int panel = inbox->runtime->config->displays[display].panel;
    if (panel < 0)
        return refuse_display(address, error);
    if (strcmp(address->subject, "frame") == 0)
        outbox_watch_frame(inbox->outbox, (size_t)panel);
    else if (strcmp(address->subject, "stats") == 0)
        outbox_mark_stats(inbox->outbox, (size_t)panel);
    else
        return error_set(error, ENOENT, "\"%s\" cannot be asked for; there are frame and stats",
                         address->subject);
    outbox_flush(inbox->outbox);
    return 0;
}

static int apply(const struct inbox *inbox, const struct command *command, size_t display,
                 struct error *error)
{
    if (command->type == COMMAND_SIM) {
        size_t panel = config_home_panel(inbox->runtime->config, display);
        if (scanner_simulate(inbox->runtime->scanner, panel, command->sim.requests,
                             command->sim.count) < 0)
            return error_set(error, ENOBUFS, "too many sim commands are waiting; send it again");
        return 0;
    }
    int result = command_apply(command, inbox->runtime->panels, display, moment_now(), error);
    if (result >= 0)
        inbox->panels_changed(inbox->userdata);
    return result;
}

/* Sets *id, which the caller deletes, if the payload is read. */
static int handle_set(const struct inbox *inbox, const struct address *address, size_t display,
                      const struct arrival *message, cJSON **id, struct error *error)
{
    const struct config *config = inbox->runtime->config;
    const struct panel_config *panel = config_panel_of(config, display);
    int type = find_command_type(address->subject, error);
    if (type < 0)
        return type;
    if (!panel && command_needs_panel((enum command_type)type))
        return refuse_display(address, error);

    struct command command;
    int result = command_parse(&command, (enum command_type)type, panel, message->payload,
                               message->size, error);
    if (result >= 0)
        result = apply(inbox, &command, display, error);
    *id = command.id;
    command.id = NULL;
    command_clear(&command);
    return result;
}

bool inbox_handle_message(const struct inbox *inbox, const struct arrival *message)
{
    const struct config *config = inbox->runtime->config;
    struct address address;
    if (!message->is_new || !address_parse(&address, topic_rest(&config->broker, message->topic)) ||
        (message->size == 0 && !address.is_get))
        return true;

    struct error error;
    AUTO_DELETE cJSON *id = NULL;
    int result = find_display(config, address.display, &error);
    if (result >= 0)
        result = address.is_get ? handle_get(inbox, &address, (size_t)result, &error)
                                : handle_set(inbox, &address, (size_t)result, message, &id, &error);
    if (result < 0) {
        log_warning("refused a command on %s: %s", message->topic, error.text);
        if (!id)
            id = command_find_id(message->payload, message->size);
    }
    if (result < 0 || id)
        outbox_send_result(inbox->outbox, address.display, result < 0 ? error.text : NULL, id);
    return result >= 0;
}

void inbox_subscribe(const struct config *config, struct subscriptions *subscriptions)
{
    const struct broker_config *broker = &config->broker;
    /* The wildcards let a command to a misspelt name be refused. */
    subscriptions_add(subscriptions, OWNER_REQUESTS, topic_make(broker, "+/+/get").text);
    subscriptions_add(subscriptions, OWNER_COMMANDS, topic_make(broker, "+/+/set").text);
    for (size_t display = 0; display < config->display_count; display++)
        for (enum command_type type = 0; type < COMMAND_TYPE_COUNT; type++)
            if (config_panel_of(config, display) || !command_needs_panel(type))
                subscriptions_add(subscriptions, OWNER_COMMANDS,
                                  topic_make(broker, "%s/%s/set", config->displays[display].name,
                                             command_type_name(type))
                                      .text);
}
