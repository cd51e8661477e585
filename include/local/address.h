/* Unix stream sockets, by their paths. Every descriptor is non-blocking and close-on-exec. */
#pragma once

#include "base/error.h"

/* Whoever may drive the pins may use the daemon's socket. */
#define SOCKET_GROUP "gpio"

/* Returns a descriptor, or a negative errno. */
MUST_CHECK int local_connect(const char *path);

/* The same for a new socket with mode 0660, in SOCKET_GROUP where that can be done. It replaces a
 * socket that nobody listens on, but no other file. error gets the cause without the path. */
MUST_CHECK int local_listen(const char *path, struct error *error);
