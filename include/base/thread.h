/* Starting a thread. */
#pragma once

#include <pthread.h>

#include "base/common.h"

/* With a small stack, since memory may be locked, and with every signal blocked. */
MUST_CHECK int thread_start(pthread_t *out, void *(*run)(void *userdata), void *userdata);
