/*
 * One panel, as the two threads share it. The main thread finds the pins, which allocates, and
 * hands them over. Frames then go to the scan thread, and reports come back.
 */
#pragma once

#include <stdatomic.h>

#include "accessories.h"
#include "base/memory.h"
#include "bus/sim_pins.h"
#include "driver.h"
#include "mailbox.h"
#include "punctuality.h"

enum pins_owner {
    PINS_MISSING, /* the main thread is looking for them */
    PINS_HANDED_OVER,
    PINS_HANDED_BACK, /* they failed, and are for the main thread to close */
};

struct status {
    enum bus_health condition;
    int detail; /* an errno or, for missing pins, a number that changes with the cause */
};

struct panel_report {
    struct scan_stats stats;
    struct frame shown;
};

struct shared_panel {
    /* Changed only while the scan thread is paused. */
    struct scan_panel identity; /* as first configured; only its name, chip and lines count */
    struct arena arena;         /* holds the strings of that */
    struct sim_module *module;

    /* Shared. */
    struct pins pins;
    _Atomic enum pins_owner pins_owner;
    atomic_int pins_failure; /* 0 if the last attempt worked; changes with the cause */
    atomic_bool watched;
    struct slot frame_slot;
    struct frame frames[SLOT_ELEMENTS];
    struct slot beeps_slot;
    struct beeps beeps[SLOT_ELEMENTS];
    struct slot report_slot;
    struct panel_report reports[SLOT_ELEMENTS];
    struct punctuality punctuality;

    struct {
        struct status status; /* from the last event that was taken */
        bool configured;
        int failures;
        uint64_t rejected_reads; /* at the last look */
        unsigned noise_score;
        struct error pins_error;
        char pins_description[PIN_COUNT * 2 * GPIO_NAME_SIZE];
    } main;

    struct {
        struct driver driver;
        struct accessories accessories;
        bool attached;
        struct status status;
        struct frame shown;
        int64_t frame_seen_ns; /* when the waiting frame was noticed, or TIME_NEVER */
        int64_t scanned_at_ns;
        int64_t wrote_at_ns;
        /* What the main thread has been sent. */
        struct status told_status;
        uint64_t told_keys;
        bool owes_keys;
        bool owes_shown;
    } scan;
};

/* An event as it crosses between the threads. */
struct panel_event {
    struct scan_event event;
    struct status status;
};

/* For the main thread: shared_panel_main.c. */

struct shared_panel *shared_panel_new(const struct scan_panel *wanted);

/* Closes its pins. */
void shared_panel_free(struct shared_panel *panel, struct line_pool *pool);

/* Whether the panel is the same chip on the same lines, under the same name. */
bool shared_panel_matches(const struct shared_panel *panel, const struct scan_panel *wanted);

/* Applies the other settings, and has the status sent again. The scan thread must be paused. */
void shared_panel_configure(struct shared_panel *panel, const struct scan_panel *wanted,
                            struct sim_host *sim_host);

void shared_panel_close_failed_pins(struct shared_panel *panel, struct line_pool *pool);

/* Tries for the pins if they are missing. Returns whether to wake the scan thread. */
MUST_CHECK bool shared_panel_seek_pins(struct shared_panel *panel, struct line_pool *pool);

/* Call once a second. Logs persistent noise, once in the panel's life. */
void shared_panel_check_noise(struct shared_panel *panel, uint64_t rejected_reads);

/* NULL unless it is offline; the text may be put in buffer. */
const char *shared_panel_problem(const struct shared_panel *panel, struct error *buffer);

/* For the scan thread, or the main thread while that is paused: shared_panel_scan.c. */

/* Picks up new pins and new frames, and looks after the buttons and the buzzer. */
void shared_panel_poll(struct shared_panel *panel, struct timebase *timebase, int64_t now_ns);

void shared_panel_scan(struct shared_panel *panel, int64_t now_ns);
void shared_panel_write(struct shared_panel *panel);
void shared_panel_simulate(struct shared_panel *panel, struct sim_request request);
void shared_panel_publish(struct shared_panel *panel);

/* The next difference between the panel's state and what the main thread was last told. Nothing
 * queues here, so no release is lost while the ring is full. The caller sets panel and time. */
MUST_CHECK bool shared_panel_next_event(struct shared_panel *panel, bool with_shown,
                                        struct panel_event *out);
