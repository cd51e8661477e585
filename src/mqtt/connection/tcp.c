#include "tcp.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

/* Without it, megabytes could wait in the kernel ahead of a key event. */
enum { UNSENT_BYTES_MAX = 64 * 1024 };

static void set_option(int fd, int name, int value)
{
    setsockopt(fd, IPPROTO_TCP, name, &value, sizeof(value));
}

int tcp_adopt(int library_fd)
{
    fcntl(library_fd, F_SETFD, FD_CLOEXEC);
    set_option(library_fd, TCP_NOTSENT_LOWAT, UNSENT_BYTES_MAX);
    int fd = fcntl(library_fd, F_DUPFD_CLOEXEC, 0);
    return fd < 0 ? -errno : fd;
}

int tcp_take_error(int fd)
{
    int errnum = 0;
    socklen_t size = sizeof(errnum);
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &errnum, &size) < 0 ? errno : errnum;
}

bool tcp_has_input(int fd)
{
    int bytes = 0;
    return ioctl(fd, FIONREAD, &bytes) == 0 && bytes > 0;
}

void tcp_acknowledge_now(int fd)
{
    set_option(fd, TCP_QUICKACK, 1);
}

bool tcp_discard_input(int fd)
{
    char bytes[16384];
    ssize_t size = recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT);
    return size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR);
}

void tcp_reset_on_close(int fd)
{
    const struct linger at_once = {.l_onoff = 1, .l_linger = 0};
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once));
}
