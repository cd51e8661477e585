/*
 * Reads the sources that are files or this host, and hands them what it read. Each file has a
 * thread of its own, so one that blocks delays neither the caller nor the other files.
 */
#pragma once

#include <systemd/sd-event.h>

#include "source/sources.h"

struct poller;

/* changed is called from the event loop, after sources were handed something. */
struct poller *poller_new(sd_event *event, void (*changed)(void *userdata), void *userdata);

/* Waits for no thread: one that is in a read ends when that returns, or with the process. */
void poller_free(struct poller *poller);

/* Serves these from now on, and reads all of them at once. They must last until the next call. */
void poller_serve(struct poller *poller, struct sources *sources);
