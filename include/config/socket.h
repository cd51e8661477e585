/* The "socket" setting of [daemon]. */
#pragma once

#include "base/common.h"

/* Where the service's unit puts it. */
#define SOCKET_USUAL_PATH "/run/ledkey/socket"

enum { SOCKET_PATH_SIZE = 108 }; /* the kernel's limit */

/* Reads this setting alone, for clients. out is empty for "no". Returns false, and leaves out as it
 * is, if the file cannot be read or has no such setting. */
bool socket_setting_load(char out[SOCKET_PATH_SIZE], const char *path);
