/*
 * The C library knows one zone at a time: that in TZ. Changing it does no harm to the other
 * threads, as none of them uses local time, and glibc never frees the value of a variable.
 */
#include "base/time_zone.h"

#include <time.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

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
