/*
 * Running one command, for the daemon and for its helper.
 *
 * Whoever runs a command reports on a socket that keeps message boundaries. Each message is one of
 * the letters below, and then a line of text. The socket closes when the command has ended.
 *
 * The daemon's request to the helper is one such message, made of strings that each end with a NUL:
 * the command, "secret" or nothing, and the value of each variable before RUN_SOCKET.
 */
#pragma once

#include <sys/types.h>

#include "config/config.h"
#include "config/run.h"

enum { REPORT_OUTPUT = 'o', REPORT_FAILURE = 'f', REPORT_SIZE = 512 };

enum { REQUEST_SIZE = CONFIG_VALUE_BYTES_MAX + 1024 };

struct shell {
    pid_t pid;
    int output_fd;
    bool is_secret;
};

/* The command gets `environment`, less what is meant for the daemon alone, and the request's
 * variables. It inherits no descriptor, signal setting or real-time priority. */
MUST_CHECK int shell_start(struct shell *shell, const struct run_request *request,
                           char *const *environment);

/* Reports the output, and a failure. Returns when the command and all its output have ended. */
void shell_follow(const struct shell *shell, int report_fd);

/* Writes to stderr if nobody listens any more. */
void shell_report(int fd, char kind, const char *format, ...) __attribute__((format(printf, 3, 4)));
