/*
 * Shows each line of standard input as it arrives. While the broker or the daemon is away it keeps
 * reading, so that the writer never blocks, and shows the newest line when they are back.
 */
#include "feed.h"

#include "base/encoding.h"
#include "lines.h"
#include "output.h"
#include "target.h"

struct feed {
    const struct arguments *arguments;
    struct remote *remote;
    const struct entry *display;
    const cJSON *options;
    sd_event_source *input; /* NULL for a file, which is always readable */
    bool readable;
    bool started;
    bool ended;
    struct line_splitter splitter;
    struct line line;
    bool pending; /* line has not been delivered */
    bool refused;
    int trouble; /* the last that the user was told of */
};

static int on_input(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)fd;
    (void)events;
    ((struct feed *)userdata)->readable = true;
    return sd_event_source_set_enabled(source, SD_EVENT_OFF);
}

static bool can_send(void *userdata)
{
    const struct feed *feed = userdata;
    return !remote_trouble(feed->remote) && feed->display->daemon->presence == PRESENCE_ONLINE;
}

static bool has_work(void *userdata)
{
    const struct feed *feed = userdata;
    return feed->readable || (feed->pending && can_send(userdata));
}

static void tell_trouble(struct feed *feed)
{
    struct error cause;
    int trouble = target_check(feed->remote, feed->display, &cause);
    if (trouble < 0 && trouble != feed->trouble)
        output_stderr("%s; the newest line will be shown when it is back", cause.text);
    feed->trouble = trouble;
}

/* Leaves the line pending if the broker or the daemon is away. */
static int deliver(struct feed *feed, struct error *error)
{
    tell_trouble(feed);
    if (!feed->pending || !can_send(feed))
        return 0;

    AUTO_DELETE cJSON *command = cJSON_Duplicate(feed->options, true);
    const char *field = feed->arguments->verb->name;
    bool is_number = strcmp(field, "number") == 0;
    cJSON_AddStringToObject(command, field,
                            is_number ? value_number_text(feed->line.text) : feed->line.text);
    struct error cause = {""};
    int result = remote_command(feed->remote, feed->display, "display/set", command, &cause);
    if (result < 0 && result != -EBADMSG) {
        /* A daemon that restarted may never have seen it: no reason to end a long feed. */
        if (can_send(feed) && (result != -ETIMEDOUT || feed->ended || feed->line.number == 1))
            return error_set(error, -result, "%s", cause.text);
        if (can_send(feed))
            output_stderr("line %lu: %s", feed->line.number, cause.text);
        tell_trouble(feed);
        return 0;
    }

    feed->pending = false;
    if (result >= 0)
        return output_accepted(feed->arguments);
    feed->refused = true;
    output_stderr("line %lu: %s", feed->line.number, cause.text);
    return 0;
}

static int take_line(struct feed *feed, struct error *error)
{
    if (feed->line.cut)
        output_stderr("line %lu: cut to %d characters", feed->line.number, TEXT_LENGTH_MAX);
    if (feed->line.repaired)
        output_stderr("line %lu: bytes that are not UTF-8 are shown as ?", feed->line.number);
    feed->pending = true;
    return deliver(feed, error);
}

static int read_input(struct feed *feed, struct error *error)
{
    char bytes[4096];
    ssize_t size = read(STDIN_FILENO, bytes, sizeof(bytes));
    if (size < 0 && errno != EAGAIN && errno != EINTR)
        return error_set(error, EIO, "cannot read standard input: %s", strerror(errno));
    if (!feed->started && size > 0 && encoding_has_utf16_mark(bytes, (size_t)size))
        return error_set(error, EILSEQ, "the input is UTF-16: pass it through iconv -f UTF-16");
    feed->started |= size > 0;
    feed->ended = size == 0;
    if (feed->input) {
        feed->readable = false;
        sd_event_source_set_enabled(feed->input, feed->ended ? SD_EVENT_OFF : SD_EVENT_ON);
    }

    int result = 0;
    for (ssize_t i = 0; i < size && result >= 0; i++)
        if (line_splitter_add(&feed->splitter, bytes[i], &feed->line))
            result = take_line(feed, error);
    if (feed->ended && line_splitter_finish(&feed->splitter, &feed->line))
        result = take_line(feed, error);
    return result;
}

static int pump(struct feed *feed, struct error *error)
{
    int result = 0;
    while (!feed->ended && result >= 0) {
        result = remote_wait(feed->remote, has_work, feed, NO_DEADLINE);
        if (result >= 0)
            result = feed->readable ? read_input(feed, error) : deliver(feed, error);
    }
    if (result >= 0 && feed->pending) {
        remote_wait(feed->remote, can_send, feed, remote_deadline_ms(feed->remote));
        result = deliver(feed, error);
    }
    if (result >= 0 && feed->pending)
        return target_check(feed->remote, feed->display, error);
    return result >= 0 && feed->refused ? -ECANCELED : result;
}

int feed_run(const struct arguments *arguments, struct remote *remote, const cJSON *options,
             struct error *error)
{
    struct feed feed = {.arguments = arguments, .remote = remote, .options = options};
    int result = target_open_for_commands(remote, TARGET_DIGITS, &feed.display, error);
    if (result < 0)
        return result;

    result =
        sd_event_add_io(remote_event(remote), &feed.input, STDIN_FILENO, EPOLLIN, on_input, &feed);
    feed.readable = result == -EPERM;
    if (result >= 0 || feed.readable)
        result = pump(&feed, error);
    sd_event_source_disable_unref(feed.input);
    return result;
}
