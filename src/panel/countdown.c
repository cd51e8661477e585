#include "countdown.h"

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
};

static const struct {
    int from_s;
    int below_s;
    int step_s; /* the text, and the choice of form, change only at multiples of this */
} forms[COUNTDOWN_FORM_COUNT] = {
    [FORM_HOURS_MINUTES_SECONDS] = {HOUR_S, INT_MAX, 1},
    [FORM_MINUTES_SECONDS] = {0, SECONDS_MAX + 1, 1},
    [FORM_SECONDS] = {0, MINUTE_S, 1},
    [FORM_HOURS_MINUTES] = {HOUR_S, INT_MAX, MINUTE_S},
    [FORM_MINUTES] = {MINUTE_S, HOUR_S, MINUTE_S},
    [FORM_HOURS] = {HOUR_S, INT_MAX, HOUR_S},
    [FORM_DAYS] = {DAY_S, INT_MAX, HOUR_S},
};

bool countdown_write_form(unsigned form, int left_s, char symbols[COUNTDOWN_FORM_SIZE])
{
    if (left_s < forms[form].from_s || left_s >= forms[form].below_s)
        return false;
    int minutes = left_s / MINUTE_S;
    int hours = left_s / HOUR_S;
    switch (form) {
    case FORM_HOURS_MINUTES_SECONDS:
        snprintf(symbols, COUNTDOWN_FORM_SIZE, "%d:%02d:%02d", hours, minutes % 60, left_s % 60);
        break;
    case FORM_MINUTES_SECONDS:
        snprintf(symbols, COUNTDOWN_FORM_SIZE, "%d:%02d", minutes, left_s % 60);
        break;
    case FORM_SECONDS:
        snprintf(symbols, COUNTDOWN_FORM_SIZE, "%d", left_s);
        break;
    case FORM_HOURS_MINUTES:
        snprintf(symbols, COUNTDOWN_FORM_SIZE, "%dh%02d", hours, minutes % 60);
        break;
    case FORM_MINUTES:
        snprintf(symbols, COUNTDOWN_FORM_SIZE, "%d'", minutes);
        break;
    case FORM_HOURS:
        snprintf(symbols, COUNTDOWN_FORM_SIZE, "%dh", hours);
        break;
    default:
        snprintf(symbols, COUNTDOWN_FORM_SIZE, "%dd", left_s / DAY_S);
    }
    return true;
}

int64_t countdown_format(int64_t left_s, const struct row *row, char symbols[TEXT_SIZE])
{
    for (unsigned form = 0; form < COUNTDOWN_FORM_COUNT; form++)
        if (countdown_write_form(form, (int)left_s, symbols) && layout_fits(row, symbols))
            return left_s - left_s % forms[form].step_s - 1;
    symbols[0] = '\0';
    return left_s - left_s % (left_s < MINUTE_S ? 10 : MINUTE_S) - 1;
}
