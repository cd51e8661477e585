/* The daemon's configuration as plain structs: checked, with defaults filled in and every
 * reference resolved to an index. Read-only once loaded. A string that is not set is NULL. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/common.h"
#include "base/error.h"
#include "chip/wiring.h"
#include "config/action.h"
#include "config/board.h"
#include "config/broker.h"
#include "config/page.h"

enum {
    CHORDS_MAX = 16, /* for each panel */
    DISPLAYS_MAX = 2 * PANELS_MAX,
    DISPLAY_DIGITS_MAX = 512,
    PAGES_MAX = 256,
    CONFIG_FILE_BYTES_MAX = 1024 * 1024, /* board files too */
    CONFIG_VALUE_BYTES_MAX = 4096,
    TOPIC_BASE_BYTES_MAX = 256, /* prefix and node together */
};

struct chord_config {
    char name[NAME_SIZE];
    uint32_t members; /* bit n is board->keys[n] */
};

struct panel_config {
    char name[NAME_SIZE];
    struct board *board; /* never NULL; already turned if upside_down */
    bool upside_down;
    struct wiring wiring;
    unsigned brightness; /* 0: off */
    char *exit_text;     /* left on the panel when the daemon stops */
    unsigned long_press_ms;
    unsigned double_click_ms;
    unsigned repeat_ms;
    struct chord_config *chords;
    size_t chord_count;
    struct action_config *actions;
    size_t action_count;
};

struct display_digit {
    uint8_t panel;
    uint8_t digit; /* index into that panel's board->digits */
};

struct display_config {
    char name[NAME_SIZE];
    struct display_digit *digits; /* left to right; a panel's own display may have none left */
    size_t digit_count;
    char *text; /* shown at start */
};

struct config {
    char *path;
    struct broker_config broker;
    bool discovery;
    char *discovery_prefix;
    int realtime_priority;
    int cpu;                     /* -1: any */
    char *state_file;            /* by default in $STATE_DIRECTORY; NULL without it */
    struct panel_config *panels; /* may be none */
    size_t panel_count;
    /* displays[i] is the own display of panels[i]; those of [display] sections follow. */
    struct display_config *displays;
    size_t display_count;
    struct page_config *pages;
    size_t page_count;
};

/* Receives each error as one line, "FILE:LINE: cause", safe to print; a file that cannot be read
 * has no LINE. Wherever a reporter is asked for, NULL drops the errors. */
struct config_reporter {
    void (*report)(void *userdata, const char *line);
    void *userdata;
};

/* A report function whose userdata is an empty struct error, which gets the first line. */
void config_keep_first_error(void *userdata, const char *line);

/* Reads the file and the board and password files that it names. Touches no pin and no network.
 * Reports every error, then returns a negative errno. The caller frees *out. */
int config_load(struct config **out, const char *path, const struct config_reporter *reporter);

/* The same from memory; path serves messages and relative paths. */
int config_parse(struct config **out, const char *path, const void *bytes, size_t size,
                 const struct config_reporter *reporter);

void config_free(struct config *config);

/* Reads [mqtt] alone, for clients. The caller clears *out. -EINVAL leaves in it the settings that
 * were good; a file that cannot be read gives its own errno. */
int broker_config_load(struct broker_config *out, const char *path,
                       const struct config_reporter *reporter);
void broker_config_clear(struct broker_config *broker);
bool broker_config_equal(const struct broker_config *a, const struct broker_config *b);

/* The caller frees *out, which is left alone if the file is empty. */
int password_file_read(char **out, const char *path, struct error *error);

/* The display's index, ignoring case, or -ENOENT. Below panel_count it is also the panel's. */
int config_find_display(const struct config *config, const char *name);

/* A panel's keys are its board's keys, then its chords. */
size_t panel_config_key_count(const struct panel_config *panel);
const char *panel_config_key_name(const struct panel_config *panel, size_t key);

/* "press", "double_click" and so on. */
const char *key_event_type_name(enum key_event_type type);

/* "left", "center", "right"; NULL for ALIGN_DEFAULT. */
const char *align_name(enum align align);
