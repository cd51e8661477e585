/* What the scan thread does, one job at a time. It never allocates, logs or takes a lock. */
#pragma once

#include <stdatomic.h>

#include "shared_panel.h"

struct panel_request {
    struct shared_panel *panel;
    struct sim_request request;
};

/* Keeps the scan thread under half a core. The thread earns credit as time passes and pays with the
 * processor time that it uses, so being preempted costs it nothing. */
struct budget {
    int64_t credit_ns;
    int64_t now_ns;
    int64_t cpu_ns;
    int64_t worked_ns; /* how long the jobs since the last update took */
};

struct loop {
    /* Changed only while the scan thread is paused. */
    struct timebase *timebase;
    int event_fd;
    struct shared_panel *panels[PANELS_MAX];
    size_t panel_count;

    /* Shared. */
    atomic_uint heartbeat;
    struct ring event_ring;
    struct panel_event events[RING_ELEMENTS];
    struct ring request_ring;
    struct panel_request requests[RING_ELEMENTS];

    /* The scan thread's. */
    struct budget budget;
    int64_t step_began_ns;
    int64_t rested_until_ns;
    int64_t beat_due_ns;
};

/* Does the most urgent job, if one is ready. Returns when to call again, unless woken before. */
int64_t loop_step(struct loop *loop);

/* Carries out the requests and writes the frames that are waiting, whatever the budget. */
void loop_flush(struct loop *loop);
