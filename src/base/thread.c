#include "base/thread.h"

#include <malloc.h>
#include <sched.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#include "base/memory.h"

/* Reserved; only what is touched becomes resident. A name lookup needs the most. */
enum { STACK_BYTES = 256 * 1024 };

int thread_start(pthread_t *out, void *(*run)(void *userdata), void *userdata)
{
#ifdef M_ARENA_MAX
    /* glibc would reserve 64 MiB for each thread, and that counts against a limit on locking. */
    mallopt(M_ARENA_MAX, 1);
#endif

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);

    /* Inherited, because gcc 14's ASan overrides a mask from pthread_attr_setsigmask_np. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(out, &attributes, run, userdata);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return -error;
}

enum { SLICE_NS = 100000 }; /* the shortest that the kernel gives */

/* The kernel's struct sched_attr, which glibc declares only from 2.41. */
struct scheduling {
    uint32_t size;
    uint32_t policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t runtime_ns;
    uint64_t deadline_ns;
    uint64_t period_ns;
};

void thread_shorten_time_slice(void)
{
    struct scheduling scheduling = {0};
    if (syscall(SYS_sched_getattr, 0, &scheduling, sizeof(scheduling), 0) < 0 ||
        scheduling.policy != SCHED_OTHER)
        return;
    scheduling.runtime_ns = SLICE_NS;
    syscall(SYS_sched_setattr, 0, &scheduling, 0);
}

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

static void *run_worker(void *userdata)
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
        result = thread_start(&thread, run_worker, worker);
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
