/* fsync fails with the errno in FSYNC_ERRNO. Without one, the process is killed in mid-save. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

int fsync(int fd)
{
    (void)fd;
    const char *errnum = getenv("FSYNC_ERRNO");
    if (errnum)
        errno = (int)strtol(errnum, NULL, 10);
    else
        kill(getpid(), SIGKILL);
    return -1;
}
