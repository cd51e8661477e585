/* A scanner with emulated chips on made-up time, and a record of what it has reported. */
#pragma once

#include "bus/made_up_time.h"
#include "scan/stepped.h"

struct heard {
    bool online;
    uint64_t keys;
    unsigned onlines;
    unsigned offlines;
    unsigned key_events;
    unsigned presses;
    unsigned releases;
    unsigned shown;
};

struct rig {
    struct made_up_time time;
    struct scanner *scanner;
    struct heard heard[PANELS_MAX];
    unsigned wakeups;
    bool main_thread_stalled; /* no event is taken */
    int64_t maintain_at_ns;
};

/* A chip in its mode with the most grids, on lines of its own, with every key watched. */
struct scan_panel bare_chip(const char *name);

/* Watches K3 with KS1 to KS8. */
struct scan_panel led_key(void);

/* The set with just this key. */
uint32_t key_set(const struct chip *chip, const char *name);

/* A frame that is on, with these patterns on an LED&KEY's digits. */
struct frame digits_frame(const uint8_t digits[8]);

/* Only configures. */
void rig_new(struct rig *rig, const struct scan_panel *panels, size_t count);

/* Also shows rig_first_frame on each panel, and runs until all are online. */
void rig_start(struct rig *rig, const struct scan_panel *panels, size_t count);
struct frame rig_first_frame(void);

void rig_configure(struct rig *rig, const struct scan_panel *panels, size_t count);

/* Checks that no chip has reported a breach, and frees the scanner. */
void rig_finish(struct rig *rig, size_t count);

/* Plays both threads for that long. The scan thread is woken at the start. */
void rig_run_us(struct rig *rig, int64_t duration_us);
void rig_run_ms(struct rig *rig, int64_t duration_ms);

/* Runs to that far past the next whole second, at which the upkeep is done. */
void rig_run_to_ms_past_second(struct rig *rig, int64_t ms);

void rig_inject(struct rig *rig, size_t panel, enum sim_request_type type, uint32_t value);
void rig_set_keys(struct rig *rig, size_t panel, uint32_t keys, bool down);

void assert_shows(struct rig *rig, size_t panel, const struct frame *frame);
