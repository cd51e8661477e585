/* ledkeyd's modes for a person at a terminal. None uses a broker. Each returns an exit status. */
#pragma once

#include "config/config.h"

/* --list */
int setup_list(void);

/* --self-test; panel is NULL for all of them. */
int setup_self_test(const struct config *config, const char *panel);

/* --learn; output is NULL for the default place. */
int setup_learn(const struct config *config, const char *panel, const char *output);
