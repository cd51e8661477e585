#include "local/address.h"

#include <grp.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "base/log.h"
#include "base/utf8.h"

static int open_socket(const char *path, bool binds)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (!utf8_copy(address.sun_path, sizeof(address.sun_path), path))
        return -ENAMETOOLONG;
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -errno;
    const struct sockaddr *generic = (const struct sockaddr *)&address;
    if ((binds ? bind(fd, generic, sizeof(address)) : connect(fd, generic, sizeof(address))) == 0)
        return fd;
    int result = -errno;
    close(fd);
    return result;
}

int local_connect(const char *path)
{
    return open_socket(path, false);
}

static int remove_stale_socket(const char *path, struct error *error)
{
    struct stat status;
    if (lstat(path, &status) < 0)
        return 0;
    if (!S_ISSOCK(status.st_mode))
        return error_set(error, EEXIST, "a file that is not a socket has that name");
    int result = local_connect(path);
    if (result >= 0)
        close(result);
    if (result >= 0 || result == -EAGAIN)
        return error_set(error, EADDRINUSE, "another program is listening on it");
    if (result == -ECONNREFUSED)
        result = unlink(path) < 0 ? -errno : 0;
    return result < 0 ? error_set(error, -result, "%s", strerror(-result)) : 0;
}

/* The service's sandbox forbids chown, so there the daemon's own group is the right one already. */
static void give_to_group(const char *path)
{
    const struct group *group = getgrnam(SOCKET_GROUP);
    if (group && group->gr_gid != getegid() && lchown(path, (uid_t)-1, group->gr_gid) < 0)
        log_info("the socket %s stays in this user's group, not in " SOCKET_GROUP ": %s", path,
                 strerror(errno));
}

int local_listen(const char *path, struct error *error)
{
    int result = remove_stale_socket(path, error);
    if (result < 0)
        return result;
    int fd = open_socket(path, true);
    if (fd < 0)
        return error_set(error, -fd, "%s", strerror(-fd));

    /* Nobody can connect before listen, so nobody gets in under the umask's mode. */
    give_to_group(path);
    if (chmod(path, 0660) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    result = error_set(error, errno, "%s", strerror(errno));
    close(fd);
    unlink(path);
    return result;
}
