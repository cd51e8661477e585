/*
 * The scan thread and its mailboxes. Every function here is for the main thread, and none waits for
 * the scan thread unless it says so. The two that do wait also write last frames to the pins.
 *
 * Panels are named by their index in the last scanner_configure.
 */
#pragma once

#include "chip/beeps.h"
#include "chip/frame.h"
#include "chip/wiring.h"
#include "sim/wire.h"

/* The scanner copies the strings. */
struct scan_panel {
    const char *name;
    const struct chip *chip;
    uint8_t mode;
    uint32_t keys; /* the chip's keys to watch; with none, it is only checked once a second */
    struct wiring wiring;
};

struct scan_options {
    int realtime_priority; /* 0: ordinary scheduling, and memory is not locked */
    int cpu;               /* -1: any */
};

enum scan_event_type {
    SCAN_EVENT_KEYS,    /* the set of keys that are down has changed */
    SCAN_EVENT_ONLINE,  /* also once at first */
    SCAN_EVENT_OFFLINE, /* also at first, and for a new cause; no key of the chip is down */
    SCAN_EVENT_SHOWN,   /* a watched panel shows another frame */
};

struct scan_event {
    enum scan_event_type type;
    size_t panel;
    uint64_t keys; /* those that are down, or when going offline, the buttons that still work */
    int64_t monotonic_ns;
};

struct scan_stats {
    const char *problem; /* from scanner_problem, and valid as long */
    uint64_t scans;
    uint64_t rejected_reads;
    uint64_t frames;     /* changed frames that were written */
    uint64_t gpio_calls; /* made for this panel */
    uint32_t period_us;  /* in force: above scan_ms while stretched */
    bool stretched;      /* to keep the thread under half a core */
    bool realtime;
    /* How late scans began, since start. */
    uint32_t late_median_us;
    uint32_t late_p99_us;
    uint32_t late_max_us;
    uint32_t rise_ns;      /* of the released data line */
    uint32_t call_ns;      /* the cost of one GPIO call */
    uint32_t scan_ns;      /* the last key scan */
    uint32_t update_ns;    /* the last changed frame, from its first edge to its last */
    int64_t updated_at_ns; /* that last edge, on the monotonic clock */
    /* The emulated chip's own account. */
    uint64_t sim_breaches;
    const char *sim_last_breach; /* static text, or NULL */
    uint64_t sim_changes;        /* how often what it shows has changed, so flicker counts */
    uint64_t sim_clock_reads;    /* made for this panel; a wait that has to spin counts as two */
};

struct sim_request {
    enum sim_request_type type;
    uint32_t value;
};

struct scanner;

MUST_CHECK int scanner_new(struct scanner **out);

/* Waits until submitted frames are written, then frees the pins. Chips keep what they show. */
void scanner_free(struct scanner *scanner);

/* Starts the thread, or pauses it and changes its panels; fails only for lack of
 * threads. Where real-time priority is denied, it logs one warning. Pins that cannot be had make
 * their panels offline. A panel with the same name and wiring keeps its chip's state, its keys and
 * its counters, and one that leaves is blanked. Take all events first: those left are dropped, and
 * every panel then reports its status and, if online, its keys afresh. Nothing is written to a new
 * panel before its first frame. */
MUST_CHECK int scanner_configure(struct scanner *scanner, const struct scan_panel *panels,
                                 size_t count, const struct scan_options *options);

/* Whether scanner_configure would keep this panel's chip and keys. */
bool scanner_keeps(const struct scanner *scanner, const struct scan_panel *panel);

/* Call once a second: tries again for pins that were missing, busy or lost, and logs persistent
 * noise. */
void scanner_maintain(struct scanner *scanner);

/* The latest frame wins, and wakes the thread. Bits that the chip's mode lacks are sent as 0. */
void scanner_submit(struct scanner *scanner, size_t index, const struct frame *frame);

/* The scan thread times the beeps, so that a busy main thread cannot spoil their rhythm. */
void scanner_beep(struct scanner *scanner, size_t index, const struct beeps *beeps);

/* Readable while there are events; the same for the scanner's whole life. */
int scanner_fd(const struct scanner *scanner);

/* Call until it returns false. Keys that are down when a panel comes online are left out until
 * they have been released. */
bool scanner_next_event(struct scanner *scanner, struct scan_event *event);

/* Why the panel is offline, in words for the user; NULL if it is not. Valid until the next call. */
const char *scanner_problem(struct scanner *scanner, size_t index);

/* The pins as they were found: "gpiochip0 (pinctrl-rp1): stb 17 (GPIO17), clk ...". */
void scanner_describe_pins(const struct scanner *scanner, size_t index, char *out, size_t size);

/* Turns SCAN_EVENT_SHOWN on or off. */
void scanner_watch(struct scanner *scanner, size_t index, bool watch);

/* The last frame written or, if simulated, the one read from the emulated chip's RAM. */
struct frame scanner_shown(struct scanner *scanner, size_t index);

struct scan_stats scanner_stats(struct scanner *scanner, size_t index);

/* Rises at least once a second while the thread makes progress, also with no panels. */
uint64_t scanner_heartbeat(const struct scanner *scanner);

/* Queues all the requests for a simulated panel, or none and returns -ENOBUFS. A key is found by
 * the next regular scan, as a real one is. */
MUST_CHECK int scanner_simulate(struct scanner *scanner, size_t index,
                                const struct sim_request *requests, size_t count);
