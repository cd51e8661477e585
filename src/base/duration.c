#include "base/duration.h"

#include "base/clock.h"
#include "base/text.h"

/* Far beyond every limit, and still within int64_t. */
static const double HUGE_MS = 1e18;

/* M:SS or H:MM:SS. */
static double read_clock_ms(const char *text)
{
    size_t length = strspn(text, FIGURES);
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

static double find_unit_ms(const char *name, size_t length)
{
    static const struct {
        double ms;
        const char *names[5];
    } units[] = {
        {1, {"ms", "msec", "msecs", "millisecond", "milliseconds"}},
        {1e3, {"s", "sec", "secs", "second", "seconds"}},
        {60e3, {"m", "min", "mins", "minute", "minutes"}},
        {3600e3, {"h", "hr", "hrs", "hour", "hours"}},
        {86400e3, {"d", "day", "days"}},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(units); i++)
        for (size_t j = 0; j < ARRAY_LENGTH(units[i].names) && units[i].names[j]; j++)
            if (strlen(units[i].names[j]) == length &&
                strncasecmp(name, units[i].names[j], length) == 0)
                return units[i].ms;
    return NAN;
}

/* One number alone, or numbers with ever smaller units. */
static double read_amounts_ms(const char *text, int64_t bare_ms)
{
    double total = 0;
    double last_unit_ms = INFINITY;
    do {
        char *unit;
        double amount = strtod(text, &unit);
        if (unit == text || unit != text + strspn(text, FIGURES "."))
            return NAN;
        if (!*unit && isinf(last_unit_ms))
            return bare_ms == 1 && strchr(text, '.') ? NAN : amount * (double)bare_ms;
        size_t length = strcspn(unit, FIGURES ".");
        double unit_ms = find_unit_ms(unit, length);
        if (isnan(unit_ms) || unit_ms >= last_unit_ms)
            return NAN;
        total += amount * unit_ms;
        last_unit_ms = unit_ms;
        text = unit + length;
    } while (*text);
    return total;
}

bool duration_parse(const char *text, int64_t bare_ms, int64_t *out_ms)
{
    double ms = strchr(text, ':') ? read_clock_ms(text) : read_amounts_ms(text, bare_ms);
    if (isnan(ms))
        return false;
    *out_ms = llround(fmin(ms, HUGE_MS));
    return true;
}
