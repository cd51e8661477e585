#include "thread.h"

#include <sched.h>
#include <semaphore.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "base/log.h"
#include "base/thread.h"

enum { STACK_USED_BYTES = 16 * 1024 }; /* several times what the loop needs */

struct scan_thread {
    struct loop *loop;
    pthread_t id;
    sem_t wake; /* posting to it takes no lock, and no system call unless the thread sleeps */
    sem_t paused;
    sem_t resumed;
    atomic_bool must_pause;
    bool must_stop;

    bool warned_of_realtime;
    int pinned_cpu; /* as last asked for */
};

static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore) < 0 && errno == EINTR)
        continue;
}

static void run_until_paused(struct scan_thread *thread)
{
    while (!atomic_load(&thread->must_pause)) {
        int64_t wake_ns = loop_step(thread->loop);
        if (wake_ns > thread->loop->step_began_ns) {
            struct timespec wake = time_to_timespec(wake_ns);
            sem_clockwait(&thread->wake, CLOCK_MONOTONIC, &wake);
        }
        /* One step serves all the wake-ups so far. */
        while (sem_trywait(&thread->wake) == 0)
            continue;
    }
}

/* Pages are locked when first touched, so touch the stack before the loop needs it. */
__attribute__((noinline)) static void touch_stack(void)
{
    char stack[STACK_USED_BYTES];
    explicit_bzero(stack, sizeof(stack));
}

static void *run(void *userdata)
{
    struct scan_thread *thread = userdata;

    prctl(PR_SET_NAME, "ledkey-scan");
    prctl(PR_SET_TIMERSLACK, 1UL); /* for when real-time priority is denied */
    touch_stack();

    for (;;) {
        sem_post(&thread->paused);
        await(&thread->resumed);
        if (thread->must_stop)
            return NULL;
        run_until_paused(thread);
    }
}

static void destroy(struct scan_thread *thread)
{
    sem_destroy(&thread->wake);
    sem_destroy(&thread->paused);
    sem_destroy(&thread->resumed);
    free(thread);
}

int scan_thread_new(struct scan_thread **out, struct loop *loop)
{
    struct scan_thread *thread = xcalloc(1, sizeof(*thread));
    thread->loop = loop;
    thread->pinned_cpu = -1;
    sem_init(&thread->wake, 0, 0);
    sem_init(&thread->paused, 0, 0);
    sem_init(&thread->resumed, 0, 0);

    int status = thread_start(&thread->id, run, thread);
    if (status < 0) {
        destroy(thread);
        return status;
    }
    await(&thread->paused);
    *out = thread;
    return 0;
}

void scan_thread_free(struct scan_thread *thread)
{
    if (!thread)
        return;
    thread->must_stop = true;
    sem_post(&thread->resumed);
    pthread_join(thread->id, NULL);
    destroy(thread);
}

void scan_thread_pause(struct scan_thread *thread)
{
    if (!thread)
        return;
    atomic_store(&thread->must_pause, true);
    sem_post(&thread->wake);
    await(&thread->paused);
}

void scan_thread_resume(struct scan_thread *thread)
{
    if (!thread)
        return;
    atomic_store(&thread->must_pause, false);
    sem_post(&thread->resumed);
}

void scan_thread_wake(struct scan_thread *thread)
{
    if (thread)
        sem_post(&thread->wake);
}

static void pin_to_cpu(struct scan_thread *thread, int cpu)
{
    if (cpu == thread->pinned_cpu)
        return;
    thread->pinned_cpu = cpu;

    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    if (cpu >= 0) {
        CPU_SET((size_t)cpu, &cpus);
        if (pthread_setaffinity_np(thread->id, sizeof(cpus), &cpus) == 0)
            return;
        log_warning("cpu %d does not exist or is not allowed, so the scan thread runs on any", cpu);
    }
    if (sched_getaffinity(0, sizeof(cpus), &cpus) == 0)
        pthread_setaffinity_np(thread->id, sizeof(cpus), &cpus);
}

/* Returns 0 or a positive errno. Under a limit, as in a container, only what is mapped now is
 * locked: later allocations and thread stacks would count against the limit, and could fail.
 * Each reload locks what has been added. */
static int lock_memory(void)
{
    bool unlimited = setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY}) == 0;
    return mlockall(MCL_CURRENT | MCL_ONFAULT | (unlimited ? MCL_FUTURE : 0)) < 0 ? errno : 0;
}

bool scan_thread_apply(struct scan_thread *thread, const struct scan_options *options)
{
    if (!thread)
        return false;
    pin_to_cpu(thread, options->cpu);

    int priority = options->realtime_priority;
    struct sched_param parameters = {.sched_priority = priority};
    int denied = priority ? pthread_setschedparam(thread->id, SCHED_FIFO, &parameters) : 0;
    if (!priority || denied) {
        pthread_setschedparam(thread->id, SCHED_OTHER, &(struct sched_param){0});
        munlockall();
    }
    int unlocked = priority && !denied ? lock_memory() : 0;

    if (denied && !thread->warned_of_realtime)
        log_warning("real-time priority %d was denied (%s), so keys may be late on a busy host; "
                    "raise LimitRTPRIO (ulimit -r), or set realtime_priority = 0",
                    priority, strerror(denied));
    if (unlocked && !thread->warned_of_realtime)
        log_warning("the scan thread's memory could not be locked (%s), so keys may be late when "
                    "memory is short; raise LimitMEMLOCK (ulimit -l) to 128 MiB or more",
                    strerror(unlocked));
    thread->warned_of_realtime = denied || unlocked;
    return priority && !denied;
}
