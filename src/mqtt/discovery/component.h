/* What Home Assistant calls components: the entities and device triggers of a device. */
#pragma once

#include "config/config.h"

/* A set of kinds has bit n for kind n. Sets are stored in the state file: add at the end only. */
enum kind {
    KIND_TEXT,
    KIND_MESSAGE,
    KIND_BRIGHTNESS,
    KIND_BAR,
    KIND_REJECTED_READS,
    KIND_DROPPED_EVENTS,
    KIND_SCAN_LATENESS,
    KIND_LED,
    KIND_COLOR_LED,
    KIND_KEY,
    KIND_HELD,
    KIND_ON_PRESS,
    KIND_ON_RELEASE,
    KIND_ON_CLICK,
    KIND_ON_DOUBLE_CLICK,
    KIND_ON_LONG_PRESS,
    KIND_ON_REPEAT,
    KIND_PROBLEM,
    KIND_DIAL,
    KIND_COUNTDOWN_END,
    KIND_ON_COUNTDOWN,
    KIND_ON_ENTRY,
    KIND_CHOICE,
    KIND_BUZZER,
    KIND_COUNT,
};

#define KIND_BIT(kind) (UINT32_C(1) << (kind))
#define KINDS_ALL (KIND_BIT(KIND_COUNT) - 1)

struct component {
    enum kind kind;
    const char *part; /* the name of its panel, display, LED, key, dial or keypad */
    const struct config *config;
    const struct panel_config *panel; /* NULL if it has left the configuration */
};

/* Unique within a device. */
struct component_key {
    char text[2 * NAME_SIZE];
};

struct component_key component_key(const struct component *component);

/* The kinds that each of the panel's keys has: no trigger for an event that it never sends. */
uint32_t component_key_kinds(const struct panel_config *panel);

/* These give a JSON object as text, which the caller frees. A component that has left gives a
 * stub, which makes Home Assistant remove it. */
char *component_print(const struct component *component, const char *device_id);

/* What a panel's components share: their device, origin, state topic and availability. */
char *component_print_shared(const char *device_id, const struct config *config, size_t panel);
