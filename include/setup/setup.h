/* ledkeyd's modes for a person at a terminal. None uses a broker. Each returns an exit status. */
#pragma once

#include "base/error.h"
#include "config/config.h"

/* --list; the file need not exist, and tells only where its boards/ folder is. */
MUST_CHECK int setup_list(const char *config_path);

/* --self-test; panel is NULL for all of them. */
MUST_CHECK int setup_self_test(const struct config *config, const char *panel);

/* --learn; output is NULL for the default place. */
MUST_CHECK int setup_learn(const struct config *config, const char *panel, const char *output);

/* --import: a board file from the vfd.conf that describes a TV box's panel to the OpenVFD driver.
 * output is NULL for standard output; a file is never replaced. */
MUST_CHECK int setup_import(const char *path, const char *output);

/* The same in memory, with a negative errno; path serves messages and the title. The caller frees
 * *text, which is a valid board file. error gets "FILE:LINE: cause", with no LINE if the cause has
 * none. */
MUST_CHECK int import_convert(char **text, const char *path, const void *bytes, size_t size,
                              struct error *error);

/* For --self-test and --learn, where a file or a GPIO chip may not be opened. */
void setup_print_sudo_advice(void);
