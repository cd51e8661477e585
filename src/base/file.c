#include "base/file.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "base/memory.h"

static int system_error(struct error *error)
{
    int errnum = errno;
    return error_set(error, errnum, "%s", strerror(errnum));
}

static int open_regular(const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) < 0)
        return system_error(error);
    if (S_ISDIR(status.st_mode))
        return error_set(error, EISDIR, "it is a folder, not a file");
    if (!S_ISREG(status.st_mode))
        return error_set(error, EMEDIUMTYPE, "it is a device or a pipe, not a regular file");

    /* O_NONBLOCK, in case it has become a pipe since. */
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    return fd < 0 ? system_error(error) : fd;
}

/* Grows as it reads: files in /proc misstate their size, and the daemon's memory is locked. */
static int read_whole(int fd, size_t size_max, char **bytes, size_t *size, struct error *error)
{
    AUTO_FREE char *buffer = NULL;
    size_t used = 0;
    size_t capacity = 0;
    for (ssize_t got = 1; got > 0 && used <= size_max; used += (size_t)got) {
        if (used == capacity) {
            capacity = capacity ? 2 * capacity : 4096;
            buffer = xreallocarray(buffer, capacity, 1);
        }
        got = TEMP_FAILURE_RETRY(read(fd, buffer + used, capacity - used));
        if (got < 0)
            return system_error(error);
    }
    if (used > size_max)
        return error_set(error, EFBIG, "it is larger than the limit of %zu KiB", size_max / 1024);
    buffer[used] = '\0';
    *bytes = buffer;
    *size = used;
    buffer = NULL;
    return 0;
}

int file_read(const char *path, size_t size_max, char **bytes, size_t *size, struct error *error)
{
    int fd = open_regular(path, error);
    if (fd < 0)
        return fd;
    int result = read_whole(fd, size_max, bytes, size, error);
    close(fd);
    return result;
}

int file_check(const char *path, struct error *error)
{
    int fd = open_regular(path, error);
    if (fd < 0)
        return fd;
    close(fd);
    return 0;
}

int file_create(const char *path, mode_t mode, const char *text)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (fd < 0)
        return -errno;
    int result = dprintf(fd, "%s", text) < 0 || fsync(fd) < 0 ? -errno : 0;
    if (close(fd) < 0 && result == 0)
        result = -errno;
    if (result < 0)
        unlink(path);
    return result;
}

char *file_resolve(const char *beside, const char *path)
{
    const char *slash = beside ? strrchr(beside, '/') : NULL;
    if (!slash || path[0] == '/')
        return xstrdup(path);
    return xasprintf("%.*s/%s", (int)(slash - beside), beside, path);
}
