/* Where the errors and warnings about a configuration or board file go. */
#pragma once

#include "base/common.h"

struct action_config;
struct config;
struct dial_config;
struct error;
struct number_style;

/* Reads the command in a show, clear, countdown or led action, or says what is wrong with it: see
 * command_read_action. */
typedef int (*command_reader)(const struct config *config, struct action_config *action,
                              const char *name, const char *payload, struct error *error);

/* Finds what a display would show badly, which only the panel's code can tell. Each function
 * returns a negative errno for that, and says in error what to do about it. */
struct legibility_checks {
    /* name is that of the setting, such as "suffix". */
    int (*text)(const struct config *config, size_t display, const char *name, const char *text,
                struct error *error);
    int (*dial)(const struct config *config, size_t display, const struct dial_config *dial,
                const struct number_style *style, struct error *error);
};

/* Receives each error as one line, "FILE:LINE: cause", safe to print; a file that cannot be read
 * has no LINE. Wherever a reporter is asked for, NULL drops the errors. */
struct config_reporter {
    void (*report)(void *userdata, const char *line);
    void *userdata;
    /* Gets such lines about what is valid but probably not meant. May be NULL. */
    void (*warn)(void *userdata, const char *line);
    /* If NULL, the actions that hold a command are not checked, and do nothing. */
    command_reader read_command;
    const struct legibility_checks *legibility; /* may be NULL */
};

/* A report function whose userdata is an empty struct error, which gets the first line. */
void config_keep_first_error(void *userdata, const char *line);
