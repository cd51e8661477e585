#include "base/time_format.h"

#include <langinfo.h>
#include <locale.h>
#include <time.h>

#include "base/clock.h"
#include "base/time_zone.h"
#include "base/utf8.h"

static locale_t names_locale; /* NULL: English */

static size_t format_time(const char *format, const struct tm *time, char out[TEXT_SIZE])
{
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* the format is the user's, and checked */
    size_t length = strftime(out, TEXT_SIZE, format, time);
#pragma GCC diagnostic pop
    out[length] = '\0';
    return length;
}

static int check_conversions(const char *format, struct error *error)
{
    for (const char *at = strchr(format, '%'); at; at = strchr(at + 1, '%')) {
        at++;
        if (*at && strchr("_-0^#", *at))
            at++;
        if (isdigit((unsigned char)*at))
            return error_set(error, EINVAL, "a clock format may not have a field width");
        if (!*at)
            return error_set(error, EINVAL, "the clock format ends in the middle of a %% code");
        if (!strchr("aAbBcCdDeFgGhHIjklmMpPrRsSTuUVwWxXyYzZ%", *at)) {
            const char *end = at;
            utf8_next(&end);
            return error_set(error, EINVAL, "the clock format has the unknown code %%%.*s",
                             (int)(end - at), at);
        }
    }
    return 0;
}

int time_format_check(const char *format, struct error *error)
{
    if (!*format)
        return error_set(error, EINVAL, "the clock format is empty");
    int result = check_conversions(format, error);
    if (result < 0)
        return result;

    /* A Wednesday late in September has the longest names. */
    const struct tm longest = {.tm_year = 137,
                               .tm_mon = 8,
                               .tm_mday = 30,
                               .tm_wday = 3,
                               .tm_yday = 272,
                               .tm_hour = 22,
                               .tm_min = 59,
                               .tm_sec = 59,
                               .tm_zone = "+0000X"};
    char text[TEXT_SIZE];
    if (format_time(format, &longest, text) == 0 || utf8_length(text) > TEXT_LENGTH_MAX)
        return error_set(error, EINVAL, "the clock format expands to more than %d characters",
                         TEXT_LENGTH_MAX);
    return 0;
}

void time_format_apply(const char *format, int64_t wall_ms, const char *zone, char out[TEXT_SIZE])
{
    time_t seconds = (time_t)(wall_ms / MS_PER_SECOND - (wall_ms % MS_PER_SECOND < 0));
    struct tm local;
    out[0] = '\0';
    locale_t usual_locale = uselocale(names_locale);
    time_zone_enter(zone);
    if (localtime_r(&seconds, &local))
        format_time(format, &local, out);
    time_zone_leave();
    uselocale(usual_locale);
}

static locale_t open_locale(const char *name)
{
    return name ? newlocale(LC_TIME_MASK | LC_CTYPE_MASK, name, NULL) : NULL;
}

int time_format_check_locale(const char *name, struct error *error)
{
    locale_t locale = open_locale(name);
    if (!locale)
        return error_set(error, ENOENT,
                         "the locale \"%.64s\" is not installed; \"locale -a\" lists those that "
                         "are, and \"sudo dpkg-reconfigure locales\" adds one",
                         name);
    const char *encoding = nl_langinfo_l(CODESET, locale);
    bool is_utf8 =
        strcmp(encoding, "UTF-8") == 0 || strcmp(encoding, "ANSI_X3.4-1968") == 0; /* ASCII */
    freelocale(locale);
    return is_utf8 ? 0 : error_set(error, EINVAL, "the locale must be UTF-8, as de_DE.UTF-8 is");
}

void time_format_use_locale(const char *name)
{
    if (names_locale)
        freelocale(names_locale);
    names_locale = open_locale(name);
}
