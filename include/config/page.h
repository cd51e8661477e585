/* A [page] section. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/common.h"

enum { PAGES_MAX = 256 };

enum align { ALIGN_DEFAULT, ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* Exactly one of topic, clock and text is set. */
struct page_config {
    char name[NAME_SIZE];
    size_t display;
    char *topic; /* may hold wildcards */
    char *field;
    char *clock;
    char *text;
    int decimals; /* -1: as the value has them */
    char *prefix;
    char *suffix;
    bool zeros;
    enum align align;
    bool blink;
    unsigned scroll_ms;
    int64_t turn_ms;   /* "seconds"; 0: stays until a key turns it */
    int64_t expire_ms; /* 0: never */
};

/* "left", "center", "right"; NULL for ALIGN_DEFAULT. */
const char *align_name(enum align align);
