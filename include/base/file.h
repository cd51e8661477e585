/* Reading and writing the files that a user has named. */
#pragma once

#include <sys/types.h>

#include "base/error.h"

/* Reads a regular file of at most size_max bytes; a device or a pipe is never opened. A NUL
 * follows *bytes, which the caller frees. error gets the cause without the path. */
MUST_CHECK int file_read(const char *path, size_t size_max, char **bytes, size_t *size,
                         struct error *error);

/* Whether path is a regular file that this process can read. */
MUST_CHECK int file_check(const char *path, struct error *error);

/* Writes a new file, and waits until it is on the disk. It never replaces a file, and leaves none
 * after a failure. */
MUST_CHECK int file_create(const char *path, mode_t mode, const char *text);

/* path, taken from the folder that holds the file beside, which may be NULL. The caller frees it.
 */
char *file_resolve(const char *beside, const char *path);
