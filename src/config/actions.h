/* What the files that read actions and their triggers share. */
#pragma once

#include "readers.h"

/* One line, and the action that it becomes. */
struct action_line {
    const struct config *config;
    command_reader read_command; /* may be NULL */
    struct setting *setting;
    struct action_config *action;
    size_t own_display; /* what the action applies to unless it names another */
};

/* actions.c */

void action_read(const struct action_line *line);

void warn_of_second_action(const struct setting *setting);

/* publish.c */

/* text is a topic, a blank and a payload. */
void publish_read_message(const struct broker_config *broker, struct publish_config *publish,
                          const struct setting *setting, char *text);

/* Drops the double quotes around a payload, if it has them. */
char *payload_unquote(const struct setting *setting, char *payload);

/* run.c */

void run_read_command(const struct action_line *line, char *command);
