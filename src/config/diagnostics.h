/* One file's errors and warnings, gathered in any order and reported by line. */
#pragma once

#include "config/reporter.h"

struct diagnostic;

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_COUNT };

/* Start with (struct diagnostics){.path = path}, and end with diagnostics_finish. Without a path,
 * a message is the cause alone. */
struct diagnostics {
    const char *path;
    struct diagnostic *entries;
    size_t count;
    unsigned counts[SEVERITY_COUNT];
    bool overflowed;
};

/* An error. Line 0 is the file as a whole. */
void diagnostics_add(struct diagnostics *diagnostics, unsigned line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void diagnostics_add_list(struct diagnostics *diagnostics, unsigned line, enum severity severity,
                          const char *format, va_list arguments)
    __attribute__((format(printf, 4, 0)));

/* Takes over another file's finished message, at the line that names that file. */
void diagnostics_adopt(struct diagnostics *diagnostics, unsigned line, enum severity severity,
                       const char *message);

/* Forgets what was found from line `first` to the one before `end`. */
void diagnostics_forget(struct diagnostics *diagnostics, unsigned first, unsigned end);

/* Reports and frees them all. Returns 0 if there was no error, else -EINVAL. */
MUST_CHECK int diagnostics_finish(struct diagnostics *diagnostics,
                                  const struct config_reporter *reporter);

/* Reports an error about a file as a whole, at once. */
void diagnostics_report_one(const struct config_reporter *reporter, const char *path,
                            const char *cause);
