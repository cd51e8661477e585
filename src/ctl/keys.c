/* keys: a line for each event, for as long as someone reads them. */
#include <signal.h>

#include "output.h"
#include "verbs.h"

struct stream {
    struct remote *remote;
    const struct entry *panel;
    bool json;
    bool all;
    int events_left; /* -1: no end */
    int trouble;     /* the last that the user was told of; 1 until something has been said */
    int result;
};

static bool is_over(void *userdata)
{
    const struct stream *stream = userdata;
    return stream->events_left == 0 || stream->result < 0;
}

static void on_key(void *userdata, const struct entry *display, const cJSON *event)
{
    struct stream *stream = userdata;
    if (is_over(stream) || !entry_is_on(display, stream->panel))
        return;
    if (stream->events_left > 0)
        stream->events_left--;

    const char *key = json_text(event, "key");
    const char *type = json_text(event, "event_type");
    if (stream->json)
        stream->result = output_json(event);
    else if (json_field(event, "keypad"))
        stream->result =
            output_line("%s %s %s", json_text(event, "keypad"), type, json_text(event, "text"));
    else if (!*key)
        stream->result = output_line("%s %s", display->name, type);
    else if (json_field(event, "held_ms"))
        stream->result = output_line("%s %s %d", key, type, json_count(event, "held_ms", INT_MAX));
    else
        stream->result = output_line("%s %s", key, type);
}

static void on_changed(void *userdata)
{
    struct stream *stream = userdata;
    struct error cause;
    int trouble = target_check(stream->remote, stream->panel, &cause);
    if (trouble == stream->trouble)
        return;
    stream->trouble = trouble;
    if (trouble < 0)
        output_stderr("%s; waiting", cause.text);
    else
        output_stderr("listening to the keys of %s/%s", stream->panel->node, stream->panel->name);
}

static int on_reader_gone(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)fd;
    (void)events;
    ((struct stream *)userdata)->result = -EPIPE;
    return sd_event_source_set_enabled(source, SD_EVENT_OFF);
}

/* Every line is flushed already. A handler, unlike the event loop, also ends a blocked write. */
static void leave(int number)
{
    (void)number;
    _exit(EXIT_SUCCESS);
}

static int run_stream(struct stream *stream, struct error *error)
{
    signal(SIGINT, leave);
    signal(SIGTERM, leave);
    remote_listen(stream->remote, &(struct remote_listener){.key = on_key, .userdata = stream});
    int result = remote_follow(stream->remote, stream->panel, "key/+", error);
    if (result >= 0 && stream->all)
        result = remote_follow_node(stream->remote, stream->panel, "event", error);
    if (result < 0)
        return result;
    remote_listen(stream->remote, &(struct remote_listener){
                                      .key = on_key, .changed = on_changed, .userdata = stream});
    on_changed(stream);

    /* So that "keys | head -1" ends with head. A file cannot be watched, and need not be. */
    sd_event_source *reader = NULL;
    sd_event_add_io(remote_event(stream->remote), &reader, STDOUT_FILENO, 0, on_reader_gone,
                    stream);
    result = remote_wait(stream->remote, is_over, stream, NO_DEADLINE);
    sd_event_source_disable_unref(reader);
    return result < 0 ? result : stream->result;
}

int verb_keys(const struct arguments *arguments, struct remote *remote, struct error *error)
{
    struct stream stream = {
        .remote = remote,
        .json = arguments->options[OPTION_JSON],
        .all = arguments->options[OPTION_ALL],
        .events_left = -1,
        .trouble = 1,
    };
    const char *count = arguments->options[OPTION_COUNT];
    if (count && value_whole("--count", count, 1, INT_MAX, &stream.events_left, error) < 0)
        return -EINVAL;
    int result = target_open(remote, TARGET_PANEL, &stream.panel, error);
    if (result < 0)
        return result;
    if (!stream.all && cJSON_GetArraySize(json_array(stream.panel->info, "keys")) == 0)
        return error_set(error, ENOENT, "panel %s/%s has no keys", stream.panel->node,
                         stream.panel->name);

    return run_stream(&stream, error);
}
