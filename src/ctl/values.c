#include "values.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/common.h"

#define DIGITS "0123456789"

int value_whole(const char *what, const char *text, int min, int max, int *out, struct error *error)
{
    long long value = strtoll(text, NULL, 10);
    if (!*text || text[strspn(text, DIGITS)] || value < min || value > max)
        return error_set(error, EINVAL, "%s must be a whole number from %d to %d, not \"%s\"", what,
                         min, max, text);
    *out = (int)value;
    return 0;
}

const char *value_number_text(const char *text)
{
    return strcmp(text, "null") == 0 ? "unknown" : text;
}

/* M:SS or H:MM:SS. */
static double read_clock_ms(const char *text)
{
    size_t length = strspn(text, DIGITS);
    if (length == 0)
        return NAN;
    double seconds = strtod(text, NULL);
    text += length;
    for (int field = 0; field < 2 && *text; field++, text += 3) {
        if (text[0] != ':' || text[1] < '0' || text[1] > '5' || !isdigit((unsigned char)text[2]))
            return NAN;
        seconds = seconds * 60 + (text[1] - '0') * 10 + (text[2] - '0');
    }
    return *text ? NAN : seconds * MS_PER_SECOND;
}

static double read_amount_ms(const char *text)
{
    static const struct {
        const char *name;
        double ms;
    } units[] = {{"", 1e3}, {"ms", 1}, {"s", 1e3}, {"m", 60e3}, {"min", 60e3}, {"h", 3600e3}};

    char *unit;
    double amount = strtod(text, &unit);
    if (unit == text || unit != text + strspn(text, DIGITS "."))
        return NAN;
    for (size_t i = 0; i < ARRAY_LENGTH(units); i++)
        if (strcmp(unit, units[i].name) == 0)
            return amount * units[i].ms;
    return NAN;
}

int value_time(const char *what, const char *text, int64_t min_ms, int64_t *out_ms,
               struct error *error)
{
    double ms = round(strchr(text, ':') ? read_clock_ms(text) : read_amount_ms(text));
    if (isnan(ms))
        return error_set(error, EINVAL,
                         "%s must be a time such as 2.5, 500ms, 5m or 1:30, not \"%s\"", what,
                         text);
    if (ms < (double)min_ms || ms > (double)SECONDS_MAX * MS_PER_SECOND)
        return error_set(error, EINVAL, "%s must be from %d ms to a year, not \"%s\"", what,
                         (int)min_ms, text);
    *out_ms = (int64_t)ms;
    return 0;
}
