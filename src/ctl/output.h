/* Lines for the user. Whatever goes through here stays text on a terminal. */
#pragma once

#include <cjson/cJSON.h>

#include "arguments.h"

/* A line on stdout, flushed. Both return -EPIPE once nobody reads it. */
int output_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
int output_json(const cJSON *json);

/* With --json, says that a command was accepted. */
int output_accepted(const struct arguments *arguments);

/* "ledkeyctl: ..." on stderr. */
void output_stderr(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns the first error that writing to stdout has met. */
int output_flush(void);

/* Words with a separator between them, which end in "..." when there are too many. */
struct word_list {
    char text[360];
};

void word_list_add(struct word_list *list, const char *separator, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
