#include "run/runner.h"

#include <sys/socket.h>
#include <sys/un.h>

#include "base/log.h"
#include "base/thread.h"
#include "base/utf8.h"
#include "shell.h"

/* With the second limit, one command that hangs cannot lock all the others out. */
enum { RUNNING_MAX = 16, RUNNING_ALIKE_MAX = 4 };

/* The service's unit sets this to the path of the helper's socket. */
#define HELPER_VARIABLE "LEDKEY_RUN_HELPER"

struct job {
    struct job *next;
    struct runner *runner;
    struct arena arena; /* holds the request's strings */
    struct run_request request;
    sd_event_source *reports; /* NULL while it waits */
};

struct runner {
    sd_event *event;
    const struct config *config;
    struct job *jobs; /* the oldest first */
};

static void remove_job(struct runner *runner, struct job *job)
{
    struct job **link = &runner->jobs;
    while (*link != job)
        link = &(*link)->next;
    *link = job->next;
    sd_event_source_disable_unref(job->reports);
    arena_clear(&job->arena);
    free(job);
}

static bool is_alike(const struct run_request *a, const struct run_request *b)
{
    return strcmp(a->command, b->command) == 0 && text_equal(a->dial, b->dial);
}

static bool has_room_for(const struct job *job)
{
    size_t running = 0;
    size_t alike = 0;
    for (const struct job *other = job->runner->jobs; other; other = other->next) {
        running += other->reports != NULL;
        alike += other->reports && is_alike(&other->request, &job->request);
    }
    return running < RUNNING_MAX && alike < (job->request.dial ? 1 : RUNNING_ALIKE_MAX);
}

static void start_waiting_jobs(struct runner *runner);

static int on_report(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
    (void)source;
    (void)events;
    struct job *job = userdata;
    struct runner *runner = job->runner;
    char message[REPORT_SIZE] = "";
    ssize_t size = recv(fd, message, sizeof(message) - 1, MSG_DONTWAIT);
    if (size > 0 && *message == REPORT_OUTPUT) {
        log_info("run %.80s: %s", job->request.command, message + 1);
    } else if (size > 0) {
        log_warning("run %.200s: %s", job->request.command, message + 1);
    } else if (size == 0 || errno != EAGAIN) {
        if (size < 0)
            log_warning("run %.200s: the helper did not take it; see journalctl -u 'ledkey-run*'",
                        job->request.command);
        remove_job(runner, job);
        start_waiting_jobs(runner);
    }
    return 0;
}

static void follow_shell(int fd, void *shell)
{
    shell_follow(shell, fd);
}

static int start_here(struct job *job)
{
    struct shell shell;
    job->request.variables[RUN_SOCKET] = job->runner->config->socket;
    int result = shell_start(&shell, &job->request, environ);
    if (result < 0)
        return result;
    result = worker_start(&job->reports, job->runner->event, follow_shell,
                          xmemdup(&shell, sizeof(shell)), on_report, job);
    if (result < 0)
        close(shell.output_fd);
    return result;
}

static int start_by_helper(struct job *job)
{
    const struct run_request *request = &job->request;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const char *path = getenv(HELPER_VARIABLE);
    if (!path || !utf8_copy(address.sun_path, sizeof(address.sun_path), path))
        return -ENOENT;

    char message[REQUEST_SIZE];
    char *end = stpcpy(message, request->command) + 1;
    end = stpcpy(end, request->is_secret ? "secret" : "") + 1;
    for (size_t i = 0; i < RUN_SOCKET; i++)
        end = stpcpy(end, request->variables[i] ? request->variables[i] : "") + 1;

    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -errno;
    bool is_sent = connect(fd, (struct sockaddr *)&address, sizeof(address)) == 0 &&
                   send(fd, message, (size_t)(end - message), MSG_NOSIGNAL) >= 0;
    int result =
        !is_sent ? -errno
                 : sd_event_add_io(job->runner->event, &job->reports, fd, EPOLLIN, on_report, job);
    if (result < 0)
        close(fd);
    else
        sd_event_source_set_io_fd_own(job->reports, true);
    return result;
}

static void start_waiting_jobs(struct runner *runner)
{
    for (struct job *job = runner->jobs, *next; job; job = next) {
        next = job->next;
        if (job->reports || !has_room_for(job))
            continue;
        int result = runner->config->run_as ? start_by_helper(job) : start_here(job);
        if (result >= 0)
            continue;
        log_warning("run %.200s: %s: %s", job->request.command,
                    runner->config->run_as ? "cannot reach the helper for run_as"
                                           : "cannot start it",
                    strerror(-result));
        remove_job(runner, job);
    }
}

static struct job *new_job(struct runner *runner, const struct run_request *request)
{
    struct job *job = xmalloc(sizeof(*job));
    *job = (struct job){.runner = runner, .request = *request};
    job->request.command = arena_strdup(&job->arena, request->command);
    job->request.dial = arena_strdup(&job->arena, request->dial);
    for (size_t i = 0; i < RUN_VARIABLE_COUNT; i++)
        job->request.variables[i] = arena_strdup(&job->arena, request->variables[i]);
    return job;
}

void runner_run(struct runner *runner, const struct run_request *request)
{
    /* Only a dial's command can be waiting, and its newer value takes the place of the older. */
    struct job *older = runner->jobs;
    while (older && (older->reports || !is_alike(&older->request, request)))
        older = older->next;
    if (older)
        remove_job(runner, older);

    struct job **link = &runner->jobs;
    while (*link)
        link = &(*link)->next;
    struct job *job = *link = new_job(runner, request);
    if (request->dial || has_room_for(job)) {
        start_waiting_jobs(runner);
        return;
    }
    log_warning("run %.200s: not started, as too many are still running; the limit is %d of one "
                "command, and %d in all",
                request->command, RUNNING_ALIKE_MAX, RUNNING_MAX);
    remove_job(runner, job);
}

void runner_configure(struct runner *runner, const struct config *config)
{
    runner->config = config;
    const char *helper = getenv(HELPER_VARIABLE);
    if (config->run_as && (!helper || access(helper, W_OK) < 0))
        log_warning(
            "run_as needs the helper ledkey-run.socket, which only the systemd service has; "
            "no command will run here unless run_as is removed");
}

struct runner *runner_new(sd_event *event)
{
    struct runner *runner = xcalloc(1, sizeof(*runner));
    runner->event = event;
    return runner;
}

void runner_free(struct runner *runner)
{
    while (runner && runner->jobs)
        remove_job(runner, runner->jobs);
    free(runner);
}
