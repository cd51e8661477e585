/* Starting and scheduling threads. */
#pragma once

#include <pthread.h>

#include "base/common.h"

/* With a small stack, since memory may be locked, and with every signal blocked. */
MUST_CHECK int thread_start(pthread_t *out, void *(*run)(void *userdata), void *userdata);

/* Asks for short turns on the processor, so that on a busy host a key event need not wait for
 * another program's turn to end. It takes no larger share and needs no right. Kernels before 6.12
 * ignore it. */
void thread_shorten_time_slice(void);
