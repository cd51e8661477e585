/* What a panel has on lines of its own, beside its chip: the buttons and the buzzer. */
#pragma once

#include "bus/pins.h"
#include "chip/beeps.h"
#include "debounce.h"

/* Starts zeroed. Its owner sets the first group of fields, and may read the second. */
struct accessories {
    int64_t scan_period_ns;
    int64_t min_press_ns;
    struct beeps beeps;

    struct debouncer debouncer; /* bit n is button n */
    int64_t due_ns;             /* when to call accessories_step again */

    const struct pins *pins;
    bool has_read;
    bool sounds;
    int64_t scan_due_ns;
};

/* Starts, or starts again, on open pins. Buttons that are down count as up until released. */
void accessories_attach(struct accessories *accessories, const struct pins *pins);

/* Does what is due. Returns a negative errno if a GPIO call fails. */
MUST_CHECK int accessories_step(struct accessories *accessories, int64_t now_ns);
