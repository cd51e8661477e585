/*
 * Emulated chips under the pins interface. All of them hang on one emulated GPIO chip, where lines
 * with the same name are the same wire, and line 17 is also called GPIO17.
 */
#pragma once

#include "bus/pins.h"
#include "bus/timebase.h"
#include "sim/wire.h"

/* The clock of a simulated panel's host. It counts its reads, and can make each take time, as on a
 * Pi Zero, where each is a system call. */
struct sim_clock {
    struct timebase timebase;
    struct timebase *real;
    uint32_t read_ns;
    uint64_t reads; /* a wait that has to spin counts as two */
};

struct sim_clock sim_clock_over(struct timebase *real);

struct sim_host;   /* the GPIO chip and its wires */
struct sim_module; /* one chip, plugged into them */

/* Making, connecting and freeing are for the main thread, while no line is being driven. */
struct sim_host *sim_host_new(struct timebase *timebase);
void sim_host_free(struct sim_host *host);

/* The name must be one from the table of chips. The emulator has all of them. */
struct sim_module *sim_module_new(const char *chip);

/* Once for each module. A pin that the wiring leaves out gets a line to itself. The wiring must
 * outlive the module. A host has lines for PANELS_MAX modules. */
void sim_module_connect(struct sim_module *module, struct sim_host *host,
                        const struct wiring *wiring);

/* After its pins are closed. */
void sim_module_free(struct sim_module *module);

/* For pins_open. */
const struct line_source *sim_module_lines(const struct sim_module *module);

/* The rest is for the thread that drives the lines. */
const struct sim_chip *sim_module_chip(const struct sim_module *module);
struct sim_clock *sim_module_clock(struct sim_module *module);
void sim_module_set_key(struct sim_module *module, const char *key, bool down);
void sim_module_set_button(struct sim_module *module, unsigned button, bool down);
void sim_module_latch_false_key(struct sim_module *module, const char *key);

/* Takes any request but those for a key. */
void sim_module_inject(struct sim_module *module, enum sim_request_type type, uint32_t value);

/* Returns the line's level. The observer must outlive the module, or be replaced with NULL. */
bool sim_module_observe(struct sim_module *module, enum pin pin, struct sim_observer *observer);
