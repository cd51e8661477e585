/* --import: a board file from the vfd.conf that describes a TV box's panel to the OpenVFD driver.
 */
#pragma once

#include "base/error.h"

/* Returns an exit status. output is NULL for standard output; a file is never replaced. */
MUST_CHECK int setup_import(const char *path, const char *output);

/* The same in memory; path serves messages and the title. The caller frees *text, which is a valid
 * board file. error gets "FILE:LINE: cause", with no LINE if the cause has none. */
MUST_CHECK int import_convert(char **text, const char *path, const void *bytes, size_t size,
                              struct error *error);
