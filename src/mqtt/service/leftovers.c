#include "leftovers.h"

#include <errno.h>
#include <string.h>

#include "base/utf8.h"
#include "mqtt/topic.h"

/* The replays name the displays and panels that the broker holds. */
static void seek_names(struct leftovers *leftovers)
{
    static const char *const filters[] = {"+/info", "+/stats"};
    leftovers->is_unfinished = false;
    for (size_t i = 0; i < ARRAY_LENGTH(filters); i++) {
        struct topic filter = topic_make(&leftovers->config->broker, "%s", filters[i]);
        connection_subscribe(leftovers->connection, filter.text);
        connection_unsubscribe(leftovers->connection, filter.text);
    }
}

void leftovers_seek(struct leftovers *leftovers)
{
    connection_subscribe(leftovers->connection,
                         topic_make(&leftovers->config->broker, "status").text);
    seek_names(leftovers);
}

void leftovers_resume(struct leftovers *leftovers)
{
    if (leftovers->is_unfinished)
        seek_names(leftovers);
}

/* rest is NAME/REPORT. Topics are case-sensitive, unlike the configuration. */
static int withdraw_if_stale(const struct leftovers *leftovers, const char *rest)
{
    const struct config *config = leftovers->config;
    size_t length = strcspn(rest, "/");
    if (length == 0 || length > NAME_LENGTH_MAX)
        return 0;

    char name[NAME_SIZE];
    utf8_copy(name, length + 1, rest);
    int display = config_find_display(config, name);
    if (display < 0 || strcmp(config->displays[display].name, name) != 0)
        return strcmp(rest + length, "/info") == 0 ? outbox_withdraw(leftovers->outbox, name) : 0;
    if ((size_t)display >= config->panel_count && strcmp(rest + length, "/stats") == 0)
        return outbox_withdraw_panel(leftovers->outbox, name);
    return 0;
}

void leftovers_handle_message(struct leftovers *leftovers, const struct message *message)
{
    const char *rest = topic_rest(&leftovers->config->broker, message->topic);
    if (!rest)
        return;
    if (message->replayed) {
        if (withdraw_if_stale(leftovers, rest) == -ENOBUFS)
            leftovers->is_unfinished = true;
    } else if (strcmp(rest, "status") == 0 && strcmp(message->payload, "offline") == 0) {
        /* All of it, since a twin has overwritten more than that. */
        outbox_announce(leftovers->outbox);
        outbox_flush(leftovers->outbox);
    }
}
