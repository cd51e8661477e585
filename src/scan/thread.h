/* The thread that runs the loop. These functions are for the main thread, and accept NULL. */
#pragma once

#include "loop.h"

struct scan_thread;

/* The thread starts paused, with ordinary scheduling and every signal blocked. */
MUST_CHECK int scan_thread_new(struct scan_thread **out, struct loop *loop);

/* The thread must be paused. */
void scan_thread_free(struct scan_thread *thread);

/* Waits for the job in hand to end. Until it is resumed, the loop belongs to the caller. */
void scan_thread_pause(struct scan_thread *thread);
void scan_thread_resume(struct scan_thread *thread);

void scan_thread_wake(struct scan_thread *thread);

/* Sets priority, processor and memory locking, and warns once of each that is denied. Returns
 * whether the thread is real-time. */
MUST_CHECK bool scan_thread_apply(struct scan_thread *thread, const struct scan_options *options);
