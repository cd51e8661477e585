/* ledkeyd's modes for a person at a terminal. None uses a broker. Each returns an exit status. */
#pragma once

#include "config/config.h"

/* --list; the file need not exist, and tells only where its boards/ folder is. */
MUST_CHECK int setup_list(const char *config_path);

/* --self-test; panel is NULL for all of them. */
MUST_CHECK int setup_self_test(const struct config *config, const char *panel);

/* --learn; output is NULL for the default place. */
MUST_CHECK int setup_learn(const struct config *config, const char *panel, const char *output);

/* For --self-test and --learn, where a file or a GPIO chip may not be opened. */
void setup_print_sudo_advice(void);
