/* What a display can be told to show. A plain value: copy it freely. */
#pragma once

#include "base/time_format.h"
#include "config/config.h"

enum content_type {
    CONTENT_CLEAR,
    CONTENT_TEXT,
    CONTENT_NUMBER,
    CONTENT_CLOCK,
    CONTENT_COUNTDOWN,
    CONTENT_SEGMENTS,
    CONTENT_RAM,
    CONTENT_STOPWATCH,
};

struct number {
    double value; /* NAN: not known */
    int decimals; /* -1: as many as the value has */
    bool zeros;
    bool is_duration; /* seconds, shown in a countdown's forms */
    char prefix[AFFIX_SIZE];
    char suffix[AFFIX_SIZE];
};

struct content {
    enum content_type type;
    union {
        char text[TEXT_SIZE]; /* valid UTF-8: the text, or a clock's checked format */
        struct number number;
        int64_t countdown_s; /* below 0 only with changes_countdown */
        struct {
            uint16_t values[DISPLAY_DIGITS_MAX]; /* digits' patterns, or RAM bytes */
            size_t count;
        } raw;
    };
    bool changes_countdown; /* adds countdown_s to the one that runs */
    enum align align;
    bool blink;
    bool blink_colon;               /* of a clock */
    char time_zone[TIME_ZONE_SIZE]; /* of a page's clock; empty for local time */
    unsigned scroll_ms;
    bool is_dial;        /* a message that shows a dial while it is turned */
    int64_t duration_ms; /* 0: it is base content, and stays until it is replaced */
    int64_t expire_ms;   /* 0: never */
};

static inline bool content_is_timer(const struct content *content)
{
    return content->type == CONTENT_COUNTDOWN || content->type == CONTENT_STOPWATCH;
}

/* Refuses what this display cannot show: patterns wider than its digits, more RAM than its chip
 * has, RAM on a display that is not a panel, anything but RAM and clear with no digits. */
MUST_CHECK int content_check(const struct content *content, const struct config *config,
                             size_t display, struct error *error);
