/*
 * Lines on stderr, with a priority when stderr is the journal. Control characters and invalid
 * UTF-8 are escaped, so users' text may be logged. Main thread only.
 *
 * Each format string may log a burst of lines and then a few a minute; the next line that passes
 * says how many were left out.
 */
#pragma once

#include "base/common.h"

void log_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));
