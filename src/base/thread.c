#include "base/thread.h"

#include <signal.h>

/* Reserved; only what is touched becomes resident. A name lookup needs the most. */
enum { STACK_BYTES = 256 * 1024 };

int thread_start(pthread_t *out, void *(*run)(void *userdata), void *userdata)
{
    pthread_attr_t attributes;
    int error = pthread_attr_init(&attributes);
    if (error)
        return -error;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);

    /* Inherited, because gcc 14's ASan overrides a mask from pthread_attr_setsigmask_np. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    error = pthread_create(out, &attributes, run, userdata);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return -error;
}
