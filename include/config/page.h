/* A [page] section. */
#pragma once

#include "config/action.h"
#include "config/source.h"

enum { PAGES_MAX = 256 };

enum align { ALIGN_DEFAULT, ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* In that order, and then NULL. */
extern const char *const ALIGN_NAMES[];

enum page_skip { SKIP_NEVER, SKIP_UNKNOWN, SKIP_ALWAYS };

/* How a page or a dial writes its number. */
struct number_style {
    int decimals; /* -1: as the value has them */
    char *prefix;
    char *suffix;
    bool zeros;
    bool is_duration;
};

/* Exactly one of source, dial, clock and text is set. */
struct page_config {
    char name[NAME_SIZE];
    size_t display;
    int source; /* or NO_SOURCE */
    int dial;   /* or -1 */
    char *clock;
    char *text;
    enum value_format format;
    char *time_format; /* for FORMAT_TIME */
    char *time_zone;   /* NULL: local */
    struct number_style style;
    enum page_skip skip;
    enum align align;
    bool blink;
    bool blink_colon;
    unsigned scroll_ms;
    int64_t turn_ms;            /* "seconds"; 0: stays until a key turns it */
    struct action_list actions; /* for the keys of its display's home panel */
};
