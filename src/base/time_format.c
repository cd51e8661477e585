#include "base/time_format.h"

#include <langinfo.h>
#include <locale.h>
#include <time.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/utf8.h"

static locale_t names_locale; /* NULL: English */

enum { ZONE_FILE_BYTES_MAX = 64 * 1024 };

static bool is_in_other_zone;
static const char *own_zone;

int time_zone_check(const char *name, struct error *error)
{
    const char *folder = getenv("TZDIR");
    AUTO_FREE char *path = xasprintf("%s/%s", folder ? folder : "/usr/share/zoneinfo", name);
    AUTO_FREE char *bytes = NULL;
    size_t size;
    if (strlen(name) < TIME_ZONE_SIZE && *name != '/' &&
        !name[strspn(name, NAME_CHARACTERS "/+")] &&
        file_read(path, ZONE_FILE_BYTES_MAX, &bytes, &size, NULL) == 0 &&
        strncmp(bytes, "TZif", 4) == 0)
        return 0;
    return error_set(error, ENOENT,
                     "unknown time zone \"%.64s\"; write a name from the package tzdata, such as "
                     "Asia/Tokyo. \"timedatectl list-timezones\" lists them",
                     name);
}

/* The C library knows one zone at a time: that in TZ. Changing it does no harm to the other
 * threads, as none of them uses local time, and glibc never frees the value of a variable. */
void time_zone_enter(const char *name)
{
    if (!name || !*name)
        return;
    is_in_other_zone = true;
    own_zone = getenv("TZ");
    setenv("TZ", name, true);
    tzset();
}

void time_zone_leave(void)
{
    if (!is_in_other_zone)
        return;
    is_in_other_zone = false;
    if (own_zone)
        setenv("TZ", own_zone, true);
    else
        unsetenv("TZ");
    tzset();
}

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
