/* What the files that read actions, their triggers and their warnings share. */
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

/* The first word of each kind of action, and then NULL. */
const char *const *action_verbs(void);

/* publish.c */

/* text is a topic, a blank and a payload. */
void publish_read_message(const struct broker_config *broker, struct publish_config *publish,
                          const struct setting *setting, char *text);

/* Drops the double quotes around a payload, if it has them. */
char *payload_unquote(const struct setting *setting, char *payload);

/* run.c */

void run_read_command(const struct action_line *line, char *command);

/* action_warnings.c */

void warn_of_second_action(const struct setting *setting, const char *const *verbs);
void warn_of_display_name(const struct action_line *line, const char *rest);
void warn_of_option(const struct setting *setting, const char *text);
void warn_of_odd_topic(const struct setting *setting, const char *topic, const char *payload);
void warn_of_broken_json(const struct setting *setting, const char *payload);
void warn_of_other_quotes(const struct setting *setting, const char *payload);
void warn_of_placeholder(const struct setting *setting, const char *payload);
