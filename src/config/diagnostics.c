#include "diagnostics.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/utf8.h"

/* More than any real file has; something that is not INI at all would fill the screen. */
enum { ERRORS_MAX = 200, WARNINGS_MAX = 50, MESSAGE_SIZE = 1024 };

struct diagnostic {
    unsigned line;
    enum severity severity;
    char *message;
};

static void format_message(char out[MESSAGE_SIZE], const char *path, unsigned line,
                           const char *cause)
{
    char raw[PATH_MAX + MESSAGE_SIZE];
    if (!path)
        snprintf(raw, sizeof(raw), "%s", cause);
    else if (line > 0)
        snprintf(raw, sizeof(raw), "%s:%u: %s", path, line, cause);
    else
        snprintf(raw, sizeof(raw), "%s: %s", path, cause);
    utf8_escape(out, MESSAGE_SIZE, raw);
}

void diagnostics_adopt(struct diagnostics *diagnostics, unsigned line, enum severity severity,
                       const char *message)
{
    /* Several panels may name one faulty board. */
    for (size_t i = 0; i < diagnostics->count; i++)
        if (strcmp(diagnostics->entries[i].message, message) == 0)
            return;
    if (diagnostics->counts[severity] == (severity == SEVERITY_ERROR ? ERRORS_MAX : WARNINGS_MAX)) {
        diagnostics->overflowed |= severity == SEVERITY_ERROR;
        return;
    }
    if (!diagnostics->entries)
        diagnostics->entries = xcalloc(ERRORS_MAX + WARNINGS_MAX, sizeof(*diagnostics->entries));
    diagnostics->counts[severity]++;
    size_t at = diagnostics->count++;
    for (; at > 0 && diagnostics->entries[at - 1].line > line; at--)
        diagnostics->entries[at] = diagnostics->entries[at - 1];
    diagnostics->entries[at] = (struct diagnostic){line, severity, xstrdup(message)};
}

void diagnostics_add_list(struct diagnostics *diagnostics, unsigned line, enum severity severity,
                          const char *format, va_list arguments)
{
    if (diagnostics->overflowed)
        return;
    char cause[MESSAGE_SIZE];
    vsnprintf(cause, sizeof(cause), format, arguments);
    char message[MESSAGE_SIZE];
    format_message(message, diagnostics->path, line, cause);
    diagnostics_adopt(diagnostics, line, severity, message);
}

void diagnostics_add(struct diagnostics *diagnostics, unsigned line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add_list(diagnostics, line, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
}

void diagnostics_forget(struct diagnostics *diagnostics, unsigned first, unsigned end)
{
    size_t kept = 0;
    for (size_t i = 0; i < diagnostics->count; i++) {
        struct diagnostic entry = diagnostics->entries[i];
        if (entry.line < first || entry.line >= end)
            diagnostics->entries[kept++] = entry;
        else
            free(entry.message);
    }
    diagnostics->count = kept;
}

static void report(const struct config_reporter *reporter, enum severity severity,
                   const char *message)
{
    if (reporter && severity == SEVERITY_ERROR && reporter->report)
        reporter->report(reporter->userdata, message);
    if (reporter && severity == SEVERITY_WARNING && reporter->warn)
        reporter->warn(reporter->userdata, message);
}

void diagnostics_report_one(const struct config_reporter *reporter, const char *path,
                            const char *cause)
{
    char message[MESSAGE_SIZE];
    format_message(message, path, 0, cause);
    report(reporter, SEVERITY_ERROR, message);
}

int diagnostics_finish(struct diagnostics *diagnostics, const struct config_reporter *reporter)
{
    bool failed = diagnostics->overflowed;
    for (size_t i = 0; i < diagnostics->count; i++) {
        struct diagnostic entry = diagnostics->entries[i];
        failed |= entry.severity == SEVERITY_ERROR;
        report(reporter, entry.severity, entry.message);
        free(entry.message);
    }
    free(diagnostics->entries);

    if (diagnostics->overflowed)
        diagnostics_report_one(reporter, diagnostics->path, "too many errors to list them all");
    return failed ? -EINVAL : 0;
}

void config_keep_first_error(void *userdata, const char *line)
{
    struct error *error = userdata;
    if (!*error->text)
        error_set(error, EINVAL, "%s", line);
}
