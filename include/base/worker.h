/*
 * A thread for a call that may block for ever, such as a name lookup. It shares no memory with the
 * event loop, only a socket that keeps message boundaries. So the loop never has to wait for it.
 */
#pragma once

#include <systemd/sd-event.h>

#include "base/common.h"

/* Runs on the new thread. fd is the thread's end of the socket; both arguments are freed after. */
typedef void worker_function(int fd, void *job);

/* Takes over job, which comes from malloc, even on failure. *out watches the loop's end of the
 * socket and owns it: once *out is freed, the thread's sends and receives fail. */
MUST_CHECK int worker_start(sd_event_source **out, sd_event *event, worker_function *function,
                            void *job, sd_event_io_handler_t on_message, void *userdata);
