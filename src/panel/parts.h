/* The inside of struct panels, for the files that work on it as a whole. */
#pragma once

#include "buzzer.h"
#include "dial.h"
#include "display.h"
#include "gestures.h"
#include "indicators.h"
#include "keypad.h"
#include "panel.h"
#include "panel/panels.h"

struct panels {
    const struct config *config;
    struct panels_listener listener;
    struct sources *sources;
    struct indicators indicators;
    struct panel list[PANELS_MAX];
    struct gestures gestures[PANELS_MAX];
    struct buzzer buzzers[PANELS_MAX];
    struct display *displays[DISPLAYS_MAX];
    struct dial dials[DIALS_MAX];
    uint64_t reported_dial_serials[DIALS_MAX];
    struct keypad keypads[KEYPADS_MAX];
    bool state_changed[DISPLAYS_MAX];
    int64_t wall_offset_ms; /* the wall clock less the monotonic one */
    bool keys_are_late;     /* only during panels_set_keys */
    bool shut_down;
};
