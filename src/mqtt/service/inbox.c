#include "inbox.h"

#include <stdio.h>
#include <string.h>

#include "api/command.h"
#include "base/log.h"
#include "base/spelling.h"
#include "base/utf8.h"
#include "publish.h"

/* DISPLAY/SUBJECT/set or DISPLAY/SUBJECT/get. Longer than any name, to refuse long ones by name. */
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

/* Topics are case-sensitive, unlike the configuration. */
static int find_display(const struct config *config, const char *name, struct error *error)
{
    int display = config_find_display(config, name);
    if (display >= 0 && strcmp(config->displays[display].name, name) == 0)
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
                     "\"%s\" cannot be set; there are display, brightness, leds and sim", subject);
}

static int refuse_display(const struct address *address, struct error *error)
{
    return error_set(error, EINVAL, "%s is a display, not a panel, so it has no %s",
                     address->display, address->subject);
}

static void answer(const struct inbox *inbox, const struct address *address,
                   const struct message *message, const char *refusal, const cJSON *id)
{
    if (refusal) {
        inbox->counters->refused_commands++;
        log_warning("refused a command on %s: %s", message->topic, refusal);
    }
    if (refusal || id) {
        struct topic topic =
            topic_make(&inbox->target->config->broker, "%s/result", address->display);
        publish_json(inbox->connection, &topic, report_result(refusal, id), DELIVERY_PLAIN);
    }
}

/* For a topic that leads nowhere. A survey's replay has been refused before. */
static void refuse_address(const struct inbox *inbox, const struct address *address,
                           const struct message *message, const struct error *error)
{
    if ((message->size == 0 && !address->is_get) ||
        (message->replayed && replay_guard_has_surveyed(inbox->guard)))
        return;
    AUTO_DELETE cJSON *id = command_find_id(message->payload, message->size);
    answer(inbox, address, message, error->text, id);
}

static int handle_get(const struct inbox *inbox, const struct address *address, size_t display,
                      struct error *error)
{
    if (display >= inbox->target->config->panel_count)
        return refuse_display(address, error);
    if (strcmp(address->subject, "frame") == 0)
        outbox_watch_frame(inbox->outbox, display);
    else if (strcmp(address->subject, "stats") == 0)
        outbox_mark_stats(inbox->outbox, display);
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
        if (scanner_simulate(inbox->target->scanner, display, command->sim.requests,
                             command->sim.count) < 0)
            return error_set(error, ENOBUFS, "too many sim commands are waiting; send it again");
        return 0;
    }
    int result = command_apply(command, inbox->target->panels, display, moment_now(), error);
    if (result >= 0)
        inbox->listener->panels_changed(inbox->listener->userdata);
    return result;
}

static bool is_news(const struct inbox *inbox, const struct message *message)
{
    if (message->replayed)
        return replay_guard_admit(inbox->guard, message->topic, message->payload, message->size);
    replay_guard_note_live(inbox->guard, message->topic, message->payload, message->size);
    subscriber_request_survey(inbox->subscriber);
    return message->size > 0;
}

/* Fails for a wrong topic; answers everything else itself. */
static int handle_set(const struct inbox *inbox, const struct address *address, size_t display,
                      const struct message *message, struct error *error)
{
    const struct config *config = inbox->target->config;
    const struct panel_config *panel =
        display < config->panel_count ? &config->panels[display] : NULL;
    int type = find_command_type(address->subject, error);
    if (type < 0)
        return type;
    if (!panel && type != COMMAND_DISPLAY)
        return refuse_display(address, error);
    if (!is_news(inbox, message))
        return 0;

    struct command command;
    bool is_done = command_parse(&command, (enum command_type)type, panel, message->payload,
                                 message->size, error) >= 0 &&
                   apply(inbox, &command, display, error) >= 0;
    answer(inbox, address, message, is_done ? NULL : error->text, command.id);
    command_clear(&command);
    return 0;
}

void inbox_handle_message(const struct inbox *inbox, const struct message *message)
{
    const struct config *config = inbox->target->config;
    struct address address;
    if (!address_parse(&address, topic_rest(&config->broker, message->topic)))
        return;

    struct error error;
    int result = find_display(config, address.display, &error);
    if (result >= 0)
        result = address.is_get ? handle_get(inbox, &address, (size_t)result, &error)
                                : handle_set(inbox, &address, (size_t)result, message, &error);
    if (result < 0)
        refuse_address(inbox, &address, message, &error);
}
