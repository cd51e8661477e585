/* Starting and scheduling threads. */
#pragma once

#include <pthread.h>
#include <systemd/sd-event.h>

#include "base/common.h"

/* With a small stack, since memory may be locked, and with every signal blocked. */
MUST_CHECK int thread_start(pthread_t *out, void *(*run)(void *userdata), void *userdata);

/* Asks for short turns on the processor, so that on a busy host a key event need not wait for
 * another program's turn to end. It takes no larger share and needs no right. Kernels before 6.12
 * ignore it. */
void thread_shorten_time_slice(void);

/*
 * A worker is a thread for a call that may block for ever, such as a name lookup. It shares only a
 * socket with the event loop, which keeps message boundaries. So the loop never has to wait for it.
 */

/* Runs on the new thread. fd is the thread's end of the socket; both arguments are freed after. */
typedef void worker_function(int fd, void *job);

/* Takes over job, which comes from malloc, even on failure. *out watches the loop's end of the
 * socket and owns it: once *out is freed, the thread's sends and receives fail. */
MUST_CHECK int worker_start(sd_event_source **out, sd_event *event, worker_function *function,
                            void *job, sd_event_io_handler_t on_message, void *userdata);
