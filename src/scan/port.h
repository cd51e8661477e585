/*
 * One panel, as the two threads share it. The main thread's side is port.c: it finds the pins,
 * which allocates, and hands them over. The scan thread's side is port_work.c.
 */
#pragma once

#include <stdatomic.h>

#include "base/common.h"
#include "base/error.h"
#include "bus/pins.h"
#include "bus/sim_pins.h"
#include "driver.h"
#include "mailbox.h"
#include "punctuality.h"
#include "scan/scanner.h"

enum pins_owner {
    PINS_MISSING, /* the main thread is looking for them */
    PINS_HANDED_OVER,
    PINS_HANDED_BACK, /* they failed, and are for the main thread to close */
};

struct status {
    enum condition condition;
    int detail; /* an errno or, for missing pins, a number that changes with the cause */
};

struct port_report {
    struct scan_stats stats;
    struct frame shown;
};

struct port {
    /* Changed only while the scan thread is paused. */
    struct scan_panel panel; /* owns its strings */
    struct sim_module *module;

    /* Shared. */
    struct pins pins;
    _Atomic enum pins_owner pins_owner;
    atomic_int pins_failure; /* 0 if the last attempt worked; changes with the cause */
    atomic_bool watched;
    struct slot frame_slot;
    struct frame frames[SLOT_ELEMENTS];
    struct slot report_slot;
    struct port_report reports[SLOT_ELEMENTS];
    struct punctuality punctuality;

    struct {
        struct status status; /* from the last event that was taken */
        bool configured;
        int failures;
        struct error pins_error;
        char pins_description[5 * 2 * GPIO_NAME_SIZE];
    } main;

    struct {
        struct driver driver;
        bool attached;
        struct status status;
        struct frame shown;
        int64_t frame_seen_ns; /* when the waiting frame was noticed, or TIME_NEVER */
        int64_t scanned_at_ns;
        int64_t wrote_at_ns;
        /* What the main thread has been sent. */
        struct status told_status;
        uint32_t told_keys;
        bool owes_keys;
        bool owes_shown;
    } scan;
};

/* An event as it crosses between the threads. */
struct port_event {
    struct scan_event event;
    struct status status;
};

/* The main thread's side. */

int port_new(struct port **out, const struct scan_panel *panel);

/* Closes its pins. */
void port_free(struct port *port, struct line_pool *pool);

/* Whether the panel is the same chip on the same lines, under the same name. */
bool port_matches(const struct port *port, const struct scan_panel *panel);

/* Takes over the other settings, and will tell its status afresh. With the scan thread paused. */
void port_configure(struct port *port, const struct scan_panel *panel, struct sim_host *sim_host);

void port_close_failed_pins(struct port *port, struct line_pool *pool);

/* Tries for the pins if they are missing. Returns whether the scan thread has news. */
bool port_seek_pins(struct port *port, struct line_pool *pool);

/* NULL unless it is offline; the text may be put in buffer. */
const char *port_problem(const struct port *port, struct error *buffer);

/* The scan thread's side, which the main thread may use while that is paused. */

/* Notices new pins and new frames. */
void port_poll(struct port *port, struct timebase *timebase, int64_t now_ns);

void port_scan(struct port *port);
void port_write(struct port *port);
void port_simulate(struct port *port, struct sim_request request);
void port_publish(struct port *port);

/* The next thing that the main thread has not been told; all but the panel and the time are set.
 * Being told the present state, it loses no release however long it has to wait. */
bool port_next_event(struct port *port, bool with_shown, struct port_event *out);
