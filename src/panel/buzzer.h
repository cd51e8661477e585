/* One panel's buzzer. The scan thread makes the sound; this says from when until when. */
#pragma once

#include "chip/beeps.h"

/* Starts zeroed. */
struct buzzer {
    struct beeps beeps;
    bool is_on;   /* from a beep until its end, as of the last buzzer_advance */
    bool is_sent; /* the listener has these beeps */
};

/* A count of 0 ends any sound. Other beeps do not interrupt a ring. */
void buzzer_beep(struct buzzer *buzzer, int count, int64_t now_ms);
void buzzer_ring(struct buzzer *buzzer, int64_t duration_ms, int64_t now_ms);

/* Returns whether is_on has changed. */
bool buzzer_advance(struct buzzer *buzzer, int64_t now_ms);
