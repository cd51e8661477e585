#include "base/timestamp.h"

#include <time.h>

#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "base/time_format.h"

enum { MINUTE_S = 60, HOUR_S = 60 * MINUTE_S, DAY_S = 24 * HOUR_S };

/* Only the years 1973 to 2286 count. That tells seconds from milliseconds, and both from a 0 or a
 * reading that is no time at all. */
static bool read_unix_time(double number, int64_t *wall_ms)
{
    double ms = number < 1e10 ? number * 1000 : number;
    if (!(ms >= 1e11 && ms < 1e13))
        return false;
    *wall_ms = llround(ms);
    return true;
}

/* Steps over one of these characters, if it comes next. */
static bool skip(const char **at, const char *set)
{
    bool is_next = **at && strchr(set, **at);
    *at += is_next;
    return is_next;
}

/* Reads exactly so many figures. Returns -1 if they are not there, or are above max. */
static int read_figures(const char **at, size_t count, int max)
{
    if (strspn(*at, FIGURES) < count)
        return -1;
    int number = 0;
    for (; count > 0; count--)
        number = 10 * number + *(*at)++ - '0';
    return number <= max ? number : -1;
}

/* Reads 2026-12-21 or 20261221, as the seconds of its midnight in UTC. */
static bool read_date(const char **at, int64_t *seconds)
{
    int year = read_figures(at, 4, 9999);
    bool has_hyphens = skip(at, "-");
    int month = read_figures(at, 2, 12);
    int day = skip(at, "-") == has_hyphens ? read_figures(at, 2, 31) : -1;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *seconds = timegm(&date);
    /* Go and .NET write the year 1 for "never". timegm turns 30 February into a day in March. */
    return year >= 1900 && month >= 1 && day >= 1 && date.tm_mday == day;
}

/* Reads 10:03, 10:03:32 or 10:03:32.120, with or without the colons. */
static bool read_time_of_day(const char **at, int64_t *ms)
{
    int hours = read_figures(at, 2, 24);
    bool has_colons = skip(at, ":");
    int minutes = read_figures(at, 2, 59);
    bool has_seconds = has_colons ? skip(at, ":") : strspn(*at, FIGURES) > 0;
    int seconds = has_seconds ? read_figures(at, 2, 60) : 0;
    *ms = (hours * HOUR_S + minutes * MINUTE_S + seconds) * MS_PER_SECOND;
    if (has_seconds && skip(at, ".,")) {
        if (strspn(*at, FIGURES) == 0)
            return false;
        for (int64_t unit_ms = 100; skip(at, FIGURES); unit_ms /= 10)
            *ms += ((*at)[-1] - '0') * unit_ms;
    }
    return hours >= 0 && minutes >= 0 && seconds >= 0 &&
           (hours < 24 || *ms == DAY_S * MS_PER_SECOND);
}

/* Reads the rest of the text: Z, UTC, +01:00, +0100 or +01. */
static bool read_offset(const char *at, int64_t *offset_s)
{
    *offset_s = 0;
    skip(&at, " ");
    if (strcasecmp(at, "Z") == 0 || strcmp(at, "UTC") == 0)
        return true;
    int sign = *at == '-' ? -1 : 1;
    int hours = skip(&at, "+-") ? read_figures(&at, 2, 23) : -1;
    int minutes = skip(&at, ":") || *at ? read_figures(&at, 2, 59) : 0;
    *offset_s = (int64_t)sign * (hours * HOUR_S + minutes * MINUTE_S);
    return hours >= 0 && minutes >= 0 && !*at;
}

static int64_t offset_at(int64_t seconds)
{
    struct tm local;
    return localtime_r(&(time_t){(time_t)seconds}, &local) ? local.tm_gmtoff : 0;
}

/* The offset that is in force when the clock on the wall reads local_s. It is that of the day
 * before or of the day after. A time that the clocks skip keeps the offset from before. */
static int64_t local_offset(int64_t local_s, const char *zone, int64_t near_s)
{
    time_zone_enter(zone);
    int64_t before = offset_at(local_s - DAY_S);
    int64_t after = offset_at(local_s + DAY_S);
    bool fits_before = offset_at(local_s - before) == before;
    bool fits_after = offset_at(local_s - after) == after;
    time_zone_leave();
    bool is_after_nearer = llabs(local_s - after - near_s) < llabs(local_s - before - near_s);
    return fits_after && (!fits_before || is_after_nearer) ? after : before;
}

bool timestamp_parse(const char *text, const char *zone, int64_t near_ms, int64_t *wall_ms)
{
    double number;
    if (number_parse(text, &number))
        return read_unix_time(number, wall_ms);

    int64_t date_s;
    int64_t time_ms = 0;
    int64_t offset_s;
    if (!read_date(&text, &date_s) ||
        (*text && !(skip(&text, "Tt ") && read_time_of_day(&text, &time_ms))))
        return false;
    if (!*text)
        offset_s = local_offset(date_s + time_ms / MS_PER_SECOND, zone, near_ms / MS_PER_SECOND);
    else if (!read_offset(text, &offset_s))
        return false;
    *wall_ms = (date_s - offset_s) * MS_PER_SECOND + time_ms;
    return true;
}
