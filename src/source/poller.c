/*
 * A reader's thread shares no memory with the main thread, only a socket:
 *
 *   main thread                      reader's thread
 *   sends the time between reads  →  reads at once, and then that often
 *   hands it to the sources       ←  sends each result
 *   closes the socket             →  ends
 */
#include "source/poller.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/thread.h"
#include "base/timer.h"
#include "host.h"

/* Sensors on one 1-Wire bus wait for each other, for 750 ms each. */
enum { READ_LIMIT_S = 10 };

/* What a thread sends after each read. */
struct result {
    int64_t read_ms;
    int64_t age_ms;
    int64_t is_problem; /* as wide as the rest, so that no unset padding is sent */
    char bytes[];       /* what was read, or the problem and a NUL */
};

/* Owned by the thread. */
struct job {
    enum source_type type;
    struct timespec modified; /* the file's, at the last read */
    int64_t modified_ms;      /* the same on the monotonic clock */
    char origin[];
};

struct reader {
    struct reader *next;
    struct poller *poller;
    enum source_type type;
    int poll_ms;             /* the shortest of its sources' */
    sd_event_source *socket; /* NULL if it has no thread */
    struct timer *overdue;
    char origin[];
};

struct poller {
    sd_event *event;
    void (*changed)(void *userdata);
    void *userdata;
    struct sources *sources;
    struct reader *readers;
};

static bool send_result(int fd, struct result result, char *bytes, size_t size)
{
    result.read_ms = clock_monotonic_ms();
    struct iovec parts[] = {{&result, sizeof(result)}, {bytes, size}};
    const struct msghdr message = {.msg_iov = parts, .msg_iovlen = ARRAY_LENGTH(parts)};
    return sendmsg(fd, &message, MSG_NOSIGNAL) >= 0 || errno != EPIPE;
}

/* The wall clock is asked only once for each change, so that setting it does not age the file. */
static int64_t file_age_ms(struct job *job)
{
    /* The kernel makes up its files as they are read, and their times mean nothing. */
    AUTO_FREE char *path = realpath(job->origin, NULL);
    struct stat status;
    if (!path || text_after_levels(path, "/proc") || text_after_levels(path, "/sys") ||
        stat(path, &status) < 0)
        return 0;
    struct moment now = moment_now();
    struct timespec modified = status.st_mtim;
    if (modified.tv_sec != job->modified.tv_sec || modified.tv_nsec != job->modified.tv_nsec) {
        int64_t age_ms =
            now.wall_ms - modified.tv_sec * MS_PER_SECOND - modified.tv_nsec / NS_PER_MS;
        job->modified = modified;
        job->modified_ms = now.monotonic_ms - (age_ms > 0 ? age_ms : 0);
    }
    return now.monotonic_ms - job->modified_ms;
}

/* A file on a share is often UTF-16, which PowerShell writes with a byte-order mark. */
static bool send_file(int fd, struct job *job, char *bytes, size_t size)
{
    bool is_wide = encoding_has_utf16_mark(bytes, size);
    AUTO_FREE char *decoded = is_wide ? encoding_decode(bytes, size, &size) : NULL;
    return send_result(fd, (struct result){.age_ms = file_age_ms(job)}, decoded ? decoded : bytes,
                       size);
}

/* Returns false if nobody listens any more. */
static bool read_once(int fd, struct job *job, struct host *host)
{
    struct error error;
    if (job->type == SOURCE_FILE) {
        AUTO_FREE char *bytes = NULL;
        size_t size;
        if (file_read(job->origin, SOURCE_PAYLOAD_BYTES_MAX, &bytes, &size, &error) == 0)
            return send_file(fd, job, bytes, size);
    } else {
        char text[HOST_TEXT_SIZE];
        if (host_read(host, job->type, text, &error) == 0)
            return send_result(fd, (struct result){0}, text, strlen(text));
    }
    return send_result(fd, (struct result){.is_problem = true}, error.text, strlen(error.text) + 1);
}

static void run_job(int fd, void *job)
{
    pthread_setname_np(pthread_self(), "ledkey-read");
    struct host host = {.root = ""};
    int poll_ms = -1;
    do {
        struct pollfd socket = {.fd = fd, .events = POLLIN};
        if (poll(&socket, 1, poll_ms) > 0 && recv(fd, &poll_ms, sizeof(poll_ms), 0) <= 0)
            break;
    } while (read_once(fd, job, &host));
}

static void hand_over(struct reader *reader, struct source_poll poll)
{
    struct poller *poller = reader->poller;
    poll.type = reader->type;
    poll.origin = reader->origin;
    sources_handle_poll(poller->sources, &poll);
    timer_set_in(reader->overdue, reader->poll_ms + READ_LIMIT_S * MS_PER_SECOND);
    poller->changed(poller->userdata);
}

static int on_result(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    (void)events;
    ssize_t size = recv(fd, NULL, 0, MSG_PEEK | MSG_TRUNC | MSG_DONTWAIT);
    if (size < (ssize_t)sizeof(struct result))
        return 0;
    AUTO_FREE struct result *result = xmalloc((size_t)size);
    if (recv(fd, result, (size_t)size, MSG_DONTWAIT) == size)
        hand_over(userdata, (struct source_poll){
                                .bytes = {result->bytes, (size_t)size - sizeof(*result)},
                                .problem = result->is_problem ? result->bytes : NULL,
                                .read_ms = result->read_ms,
                                .age_ms = result->age_ms,
                            });
    return 0;
}

static int start_thread(struct reader *reader)
{
    struct job *job = xmalloc(sizeof(*job) + strlen(reader->origin) + 1);
    *job = (struct job){.type = reader->type, .modified.tv_nsec = -1};
    memcpy(job->origin, reader->origin, strlen(reader->origin) + 1);
    int result =
        worker_start(&reader->socket, reader->poller->event, run_job, job, on_result, reader);
    if (result < 0)
        return result;
    /* After keys and timers, however many files have been read at the same moment. */
    sd_event_source_set_priority(reader->socket, SD_EVENT_PRIORITY_NORMAL + 1);
    return 0;
}

static int ask_for_read(struct reader *reader)
{
    int result = reader->socket ? 0 : start_thread(reader);
    /* This fails only if the thread is stuck and has many requests waiting already. */
    if (result >= 0)
        send(sd_event_source_get_io_fd(reader->socket), &reader->poll_ms, sizeof(reader->poll_ms),
             MSG_DONTWAIT | MSG_NOSIGNAL);
    return result;
}

static void on_overdue(void *userdata)
{
    struct reader *reader = userdata;
    struct error problem;
    if (reader->socket) {
        struct pollfd socket = {.fd = sd_event_source_get_io_fd(reader->socket), .events = POLLIN};
        if (poll(&socket, 1, 0) > 0)
            return; /* it is the main thread that was held up */
        error_set(&problem, 0, "reading it takes more than %d seconds", READ_LIMIT_S);
    } else {
        int result = ask_for_read(reader);
        if (result >= 0) {
            timer_set_in(reader->overdue, READ_LIMIT_S * MS_PER_SECOND);
            return;
        }
        error_set(&problem, 0, "cannot start a thread to read it: %s", strerror(-result));
    }
    hand_over(reader,
              (struct source_poll){.problem = problem.text, .read_ms = clock_monotonic_ms()});
}

static void reader_free(struct reader *reader)
{
    sd_event_source_disable_unref(reader->socket);
    timer_free(reader->overdue);
    free(reader);
}

static struct reader *find_or_add_reader(struct poller *poller, const struct source_config *config)
{
    struct reader *reader = poller->readers;
    for (; reader; reader = reader->next)
        if (reader->type == config->type && strcmp(reader->origin, config->origin) == 0)
            return reader;

    reader = xmalloc(sizeof(*reader) + strlen(config->origin) + 1);
    *reader = (struct reader){.next = poller->readers, .poller = poller, .type = config->type};
    memcpy(reader->origin, config->origin, strlen(config->origin) + 1);
    reader->overdue = timer_new(poller->event, on_overdue, reader);
    poller->readers = reader;
    return reader;
}

struct poller *poller_new(sd_event *event, void (*changed)(void *userdata), void *userdata)
{
    struct poller *poller = xmalloc(sizeof(*poller));
    *poller = (struct poller){.event = event, .changed = changed, .userdata = userdata};
    return poller;
}

void poller_free(struct poller *poller)
{
    while (poller && poller->readers) {
        struct reader *reader = poller->readers;
        poller->readers = reader->next;
        reader_free(reader);
    }
    free(poller);
}

/* A file that is still wanted keeps its thread, so that reloads cannot pile up stuck ones. */
void poller_serve(struct poller *poller, struct sources *sources)
{
    poller->sources = sources;
    for (struct reader *reader = poller->readers; reader; reader = reader->next)
        reader->poll_ms = 0;
    for (size_t i = 0; i < sources_count(sources); i++) {
        const struct source_config *config = sources_config(sources, i);
        if (config->type == SOURCE_TOPIC)
            continue;
        struct reader *reader = find_or_add_reader(poller, config);
        if (reader->poll_ms == 0 || config->poll_ms < reader->poll_ms)
            reader->poll_ms = (int)config->poll_ms;
    }

    for (struct reader **link = &poller->readers; *link;) {
        struct reader *reader = *link;
        if (reader->poll_ms == 0) {
            *link = reader->next;
            reader_free(reader);
            continue;
        }
        /* on_overdue tries again, and says why it fails. */
        timer_set_in(reader->overdue, ask_for_read(reader) < 0 ? 0 : READ_LIMIT_S * MS_PER_SECOND);
        link = &reader->next;
    }
}
