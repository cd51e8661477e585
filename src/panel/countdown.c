#include "countdown.h"

#include <stdio.h>

enum { MINUTE_S = 60, HOUR_S = 60 * MINUTE_S, DAY_S = 24 * HOUR_S };

/* From the most exact to the shortest. */
enum form {
    FORM_HOURS_MINUTES_SECONDS, /* 1:30:00 */
    FORM_MINUTES_SECONDS,       /* 90:00 */
    FORM_SECONDS,               /* 45 */
    FORM_HOURS_MINUTES,         /* 2h05 */
    FORM_MINUTES,               /* 15' */
    FORM_HOURS,                 /* 26h */
    FORM_DAYS,                  /* 365d */
    FORM_COUNT,
};

static const struct {
    int from_s;
    int below_s;
    int step_s; /* the text, and the choice of form, change only at multiples of this */
} forms[FORM_COUNT] = {
    [FORM_HOURS_MINUTES_SECONDS] = {HOUR_S, SECONDS_MAX + 1, 1},
    [FORM_MINUTES_SECONDS] = {0, SECONDS_MAX + 1, 1},
    [FORM_SECONDS] = {0, MINUTE_S, 1},
    [FORM_HOURS_MINUTES] = {HOUR_S, SECONDS_MAX + 1, MINUTE_S},
    [FORM_MINUTES] = {MINUTE_S, HOUR_S, MINUTE_S},
    [FORM_HOURS] = {HOUR_S, SECONDS_MAX + 1, HOUR_S},
    [FORM_DAYS] = {DAY_S, SECONDS_MAX + 1, HOUR_S},
};

static void write_form(enum form form, int left_s, char symbols[TEXT_SIZE])
{
    int minutes = left_s / MINUTE_S;
    int hours = left_s / HOUR_S;
    switch (form) {
    case FORM_HOURS_MINUTES_SECONDS:
        snprintf(symbols, TEXT_SIZE, "%d:%02d:%02d", hours, minutes % 60, left_s % 60);
        break;
    case FORM_MINUTES_SECONDS:
        snprintf(symbols, TEXT_SIZE, "%d:%02d", minutes, left_s % 60);
        break;
    case FORM_SECONDS:
        snprintf(symbols, TEXT_SIZE, "%d", left_s);
        break;
    case FORM_HOURS_MINUTES:
        snprintf(symbols, TEXT_SIZE, "%dh%02d", hours, minutes % 60);
        break;
    case FORM_MINUTES:
        snprintf(symbols, TEXT_SIZE, "%d'", minutes);
        break;
    case FORM_HOURS:
        snprintf(symbols, TEXT_SIZE, "%dh", hours);
        break;
    default:
        snprintf(symbols, TEXT_SIZE, "%dd", left_s / DAY_S);
    }
}

int64_t countdown_format(int64_t left_s, const struct row *row, char symbols[TEXT_SIZE])
{
    for (enum form form = 0; form < FORM_COUNT; form++) {
        if (left_s < forms[form].from_s || left_s >= forms[form].below_s)
            continue;
        write_form(form, (int)left_s, symbols);
        if (layout_fits(row, symbols))
            return left_s - left_s % forms[form].step_s - 1;
    }
    symbols[0] = '\0';
    return left_s - left_s % (left_s < MINUTE_S ? 10 : MINUTE_S) - 1;
}
