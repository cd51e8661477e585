/* The emulated buttons and buzzer of one panel. They have the faults of its chip's keys. */
#pragma once

#include "bus/pins.h"
#include "bus/timebase.h"
#include "sim/wire.h"

/* Starts zeroed, but for the timebase. */
struct sim_buttons {
    struct timebase *timebase;
    struct {
        bool is_down;
        int64_t bounces_until_ns;
    } list[BUTTONS_MAX];
    int64_t bounce_ns;
    int64_t open_until_ns;
    uint32_t noise_ppm;
    unsigned random;
};

/* pin is PIN_BUZZER, or a button's. The buttons must outlive the line. */
struct line *sim_buttons_request(struct sim_buttons *buttons, enum pin pin);

void sim_buttons_set(struct sim_buttons *buttons, unsigned button, bool down);
void sim_buttons_inject(struct sim_buttons *buttons, enum sim_fault fault, uint32_t value);
