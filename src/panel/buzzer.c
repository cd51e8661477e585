#include "buzzer.h"

enum { PERIOD_MS = 2 * BEEP_SLOT_MS };

void buzzer_beep(struct buzzer *buzzer, int count, int64_t now_ms)
{
    struct beeps *beeps = &buzzer->beeps;
    if (count > 0 && beeps->is_ring && now_ms < beeps->ends_ms)
        return;
    /* Beeps that follow others closely fall into their rhythm, or they would merge into one tone.
     */
    if (beeps->is_ring || now_ms >= beeps->ends_ms + BEEP_SLOT_MS)
        *beeps = (struct beeps){.started_ms = now_ms};
    int64_t periods = (now_ms - beeps->started_ms + PERIOD_MS - 1) / PERIOD_MS;
    beeps->ends_ms =
        count == 0 ? 0 : beeps->started_ms + (periods + count) * PERIOD_MS - BEEP_SLOT_MS;
    buzzer->is_sent = false;
}

void buzzer_ring(struct buzzer *buzzer, int64_t duration_ms, int64_t now_ms)
{
    struct beeps *beeps = &buzzer->beeps;
    if (!beeps->is_ring || now_ms >= beeps->ends_ms)
        *beeps = (struct beeps){.started_ms = now_ms, .is_ring = true};
    beeps->ends_ms = now_ms + duration_ms;
    buzzer->is_sent = false;
}

bool buzzer_advance(struct buzzer *buzzer, int64_t now_ms)
{
    bool was_on = buzzer->is_on;
    buzzer->is_on = now_ms < buzzer->beeps.ends_ms;
    return buzzer->is_on != was_on;
}
