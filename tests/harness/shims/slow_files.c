/* Opening a file called "dead" never returns, as on a dead mount, and is noted in "dead.opens".
 * One called "slow" takes as long as a DS18B20 does. */
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);

    const char *name = strrchr(path, '/');
    if (name && strcmp(name, "/slow") == 0)
        usleep(750000);
    if (name && strcmp(name, "/dead") == 0) {
        char note[4096];
        snprintf(note, sizeof(note), "%s.opens", path);
        dprintf(openat(AT_FDCWD, note, O_WRONLY | O_CREAT | O_APPEND, 0600), "open\n");
        for (;;)
            pause();
    }
    return openat(AT_FDCWD, path, flags, mode);
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
