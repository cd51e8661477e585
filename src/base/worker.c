#include "base/worker.h"

#include <sys/socket.h>

#include "base/memory.h"
#include "base/thread.h"

struct worker {
    worker_function *function;
    void *job;
    int fd;
};

static void worker_free(struct worker *worker)
{
    int fd = worker->fd;
    free(worker->job);
    free(worker);
    close(fd);
}

static void *run(void *userdata)
{
    struct worker *worker = userdata;
    worker->function(worker->fd, worker->job);
    worker_free(worker);
    return NULL;
}

int worker_start(sd_event_source **out, sd_event *event, worker_function *function, void *job,
                 sd_event_io_handler_t on_message, void *userdata)
{
    int fds[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, fds) < 0) {
        int result = -errno;
        free(job);
        return result;
    }
    struct worker *worker = xmalloc(sizeof(*worker));
    *worker = (struct worker){.function = function, .job = job, .fd = fds[1]};

    sd_event_source *source = NULL;
    pthread_t thread;
    int result = sd_event_add_io(event, &source, fds[0], EPOLLIN, on_message, userdata);
    if (result >= 0)
        result = thread_start(&thread, run, worker);
    if (result < 0) {
        sd_event_source_disable_unref(source);
        close(fds[0]);
        worker_free(worker);
        return result;
    }
    pthread_detach(thread);
    sd_event_source_set_io_fd_own(source, true);
    *out = source;
    return 0;
}
