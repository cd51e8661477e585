/* Messages on the set and get topics: checks each, applies it and answers it. */
#include "api/command.h"
#include "api/json.h"
#include "api/report.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/spelling.h"
#include "base/utf8.h"
#include "internal.h"

enum { FRAME_WATCH_MS = 10000 }; /* how long after a frame/get each change is sent */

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

int node_find_display(const struct config *config, const char *name)
{
    int display = config_find_display(config, name);
    return display >= 0 && strcmp(config->displays[display].name, name) == 0 ? display : -ENOENT;
}

static int find_display(const struct config *config, const char *name, struct error *error)
{
    int display = node_find_display(config, name);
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
    return error_set(
        error, ENOENT,
        "\"%s\" cannot be set; there are display, brightness, leds, dials, action and sim",
        subject);
}

static int refuse_display(const struct address *address, struct error *error)
{
    return error_set(error, EINVAL, "%s is a display, not a panel, so it has no %s",
                     address->display, address->subject);
}

static int handle_get(struct node *node, const struct address *address, size_t display,
                      struct error *error)
{
    int panel = node->runtime.config->displays[display].panel;
    if (panel < 0)
        return refuse_display(address, error);
    if (strcmp(address->subject, "frame") == 0) {
        node->records[panel].watch_until_ms = clock_monotonic_ms() + FRAME_WATCH_MS;
        scanner_watch(node->runtime.scanner, (size_t)panel, true);
        outboxes_mark(node, display, REPORT_FRAME);
    } else if (strcmp(address->subject, "stats") == 0) {
        if (node->runtime.config->source_count > 0)
            outboxes_mark_sources(node);
        outboxes_mark(node, display, REPORT_STATS);
    } else {
        return error_set(error, ENOENT, "\"%s\" cannot be asked for; there are frame and stats",
                         address->subject);
    }
    node_flush(node);
    return 0;
}

static int apply(struct node *node, const struct command *command, size_t display,
                 struct error *error)
{
    if (command->type == COMMAND_SIM) {
        size_t panel = config_home_panel(node->runtime.config, display);
        if (scanner_simulate(node->runtime.scanner, panel, command->sim.requests,
                             command->sim.count) < 0)
            return error_set(error, ENOBUFS, "too many sim commands are waiting; send it again");
        return 0;
    }
    int result = command_apply(command, node->runtime.panels, display, moment_now(), error);
    /* This comes before the answer, so that a client has the new state by then. */
    if (result >= 0)
        node->runtime.advance(node->runtime.userdata);
    return result;
}

/* Sets *id, which the caller deletes, if the payload is read. */
static int handle_set(struct node *node, const struct address *address, size_t display,
                      const char *payload, size_t size, cJSON **id, struct error *error)
{
    const struct config *config = node->runtime.config;
    const struct panel_config *panel = config_panel_of(config, display);
    int type = find_command_type(address->subject, error);
    if (type < 0)
        return type;
    if (!panel && command_needs_panel((enum command_type)type))
        return refuse_display(address, error);

    struct command command;
    int result = command_parse(&command, (enum command_type)type, panel, payload, size, error);
    if (result >= 0)
        result = apply(node, &command, display, error);
    *id = command.id;
    command.id = NULL;
    command_clear(&command);
    return result;
}

int node_handle_command(struct node *node, const char *topic, const char *payload, size_t size)
{
    const struct config *config = node->runtime.config;
    struct address address;
    if (!address_parse(&address, topic))
        return -ENOENT;
    if (size == 0 && !address.is_get)
        return 0;

    struct error error;
    AUTO_DELETE cJSON *id = NULL;
    int result = find_display(config, address.display, &error);
    if (result >= 0)
        result = address.is_get
                     ? handle_get(node, &address, (size_t)result, &error)
                     : handle_set(node, &address, (size_t)result, payload, size, &id, &error);
    if (result < 0) {
        log_warning("refused a command on %s/%s/%s: %s", config->broker.prefix, config->broker.node,
                    topic, error.text);
        node->refused_commands++;
        if (!id)
            id = command_find_id(payload, size);
    }
    if (result < 0 || id) {
        AUTO_FREE char *result_topic = xasprintf("%s/result", address.display);
        AUTO_FREE char *answer = json_finish(report_result(result < 0 ? error.text : NULL, id));
        outboxes_send_result(node, result_topic, answer);
    }
    return result < 0 ? -EINVAL : 0;
}
