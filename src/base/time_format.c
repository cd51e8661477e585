#include "base/time_format.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <time.h>

#include "base/clock.h"
#include "base/utf8.h"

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

void time_format_apply(const char *format, int64_t wall_ms, char out[TEXT_SIZE])
{
    time_t seconds = (time_t)(wall_ms / MS_PER_SECOND);
    struct tm local;
    out[0] = '\0';
    if (localtime_r(&seconds, &local))
        format_time(format, &local, out);
}
