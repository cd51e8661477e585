/* The socket under libmosquitto. */
#pragma once

#include "base/common.h"

/*
 * Tunes the library's socket and returns a duplicate, or a negative errno. The library closes its
 * own without warning; ours stays valid in epoll, and decides how the connection ends.
 */
MUST_CHECK int tcp_adopt(int library_fd);

/* The error that ended a connect, or 0. */
int tcp_take_error(int fd);

bool tcp_has_input(int fd);

/* A broker that uses Nagle's algorithm sends nothing more until it has our ACK. */
void tcp_acknowledge_now(int fd);

/* Throws some input away. Returns whether the peer has closed. */
bool tcp_discard_input(int fd);

/* Makes the last close a reset, which drops what the kernel has not yet delivered. */
void tcp_reset_on_close(int fd);
