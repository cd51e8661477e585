/* The daemon's configuration as plain structs: checked, with defaults filled in and every
 * reference resolved to an index. Read-only once loaded. A string that is not set is NULL. */
#pragma once

#include "base/memory.h"
#include "config/broker.h"
#include "config/dial.h"
#include "config/indicator.h"
#include "config/keypad.h"
#include "config/page.h"
#include "config/panel.h"
#include "config/reporter.h"
#include "config/source.h"

enum {
    DISPLAYS_MAX = 2 * PANELS_MAX,
    DISPLAY_DIGITS_MAX = 512,
    SOURCES_MAX = 256,
    CONFIG_FILE_BYTES_MAX = 1024 * 1024, /* board files too */
    CONFIG_VALUE_BYTES_MAX = 4096,
    SOCKET_PATH_SIZE = 108, /* the kernel's limit */
};

/* Where the service's unit puts the socket. */
#define SOCKET_USUAL_PATH "/run/ledkey/socket"

struct display_digit {
    uint8_t panel;
    uint8_t digit; /* index into that panel's board->digits */
};

struct display_config {
    char name[NAME_SIZE];
    int panel;                    /* the panel whose own display this is; -1 for a [display] */
    struct display_digit *digits; /* left to right; a panel's own display may have none left */
    size_t digit_count;
    char *text; /* shown at start */
    struct action_list on_countdown_finished;
};

struct config {
    struct arena arena;   /* holds all that the fields below point to */
    int other_references; /* besides that of the first owner */
    char *path;
    struct broker_config broker;
    bool discovery;
    char *discovery_prefix;
    int realtime_priority;
    int cpu;                       /* -1: any */
    char *state_file;              /* by default in $STATE_DIRECTORY; NULL without it */
    char socket[SOCKET_PATH_SIZE]; /* by default in $RUNTIME_DIRECTORY; empty: none */
    char *run_as;                  /* NULL: commands run as the daemon does */
    char *locale;                  /* NULL: English */
    struct panel_config *panels;   /* may be none */
    size_t panel_count;
    struct display_config *displays; /* each panel's own, and those of [display] sections */
    size_t display_count;
    struct page_config *pages;
    size_t page_count;
    struct dial_config *dials;
    size_t dial_count;
    struct keypad_config *keypads;
    size_t keypad_count;
    struct indicator_config *indicators;
    size_t indicator_count;
    struct source_config *sources; /* one for each section that follows something */
    size_t source_count;
};

/* Reads the file and the board and password files that it names. Touches no pin and no network.
 * Reports every error, then returns a negative errno. The caller frees *out. */
MUST_CHECK int config_load(struct config **out, const char *path,
                           const struct config_reporter *reporter);

/* The same from memory; path serves messages and relative paths. */
MUST_CHECK int config_parse(struct config **out, const char *path, const void *bytes, size_t size,
                            const struct config_reporter *reporter);

/* Reads the "socket" setting alone, for clients. out is empty for "no". Returns false, and leaves
 * out as it is, if the file cannot be read or has no such setting. */
bool socket_setting_load(char out[SOCKET_PATH_SIZE], const char *path);

/* Whatever keeps a pointer into a configuration takes a reference. config_free drops one, and
 * frees the configuration with the last. Main thread only. */
const struct config *config_ref(const struct config *config);
void config_free(const struct config *reference);

/* The display's index, ignoring case, or -ENOENT. */
int config_find_display(const struct config *config, const char *name);

/* Likewise. */
int config_find_panel(const struct config *config, const char *name);
int config_find_dial(const struct config *config, const char *name);

/* The panel whose own display this is, or NULL for a [display]. */
const struct panel_config *config_panel_of(const struct config *config, size_t display);

/* The panel whose light, LEDs and counters a display uses: its own, or that of its first digit. */
size_t config_home_panel(const struct config *config, size_t display);
