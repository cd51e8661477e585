/* The `run` action. */
#pragma once

#include "base/error.h"

enum run_variable { RUN_PANEL, RUN_KEY, RUN_EVENT, RUN_VALUE, RUN_SOCKET, RUN_VARIABLE_COUNT };

struct run_request {
    const char *command;
    const char *variables[RUN_VARIABLE_COUNT]; /* NULL where one does not apply */
    const char *dial;                          /* whose change this is, or NULL */
    bool is_secret;                            /* The output could give the value away. */
};

/* For the helper: the user that the file runs this command as, which the caller frees. Returns NULL
 * if the file has no such command, or no run_as. */
char *run_find_user(const char *path, const char *command, struct error *error);
