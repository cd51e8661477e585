/* Starting a thread. */
#pragma once

#include <pthread.h>

/* With a small stack, since memory may be locked, and with every signal blocked. */
int thread_start(pthread_t *out, void *(*run)(void *userdata), void *userdata);
