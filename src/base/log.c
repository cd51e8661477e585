#include "base/log.h"

#include <sys/stat.h>
#include <syslog.h>

#include "base/clock.h"
#include "base/rate_limit.h"
#include "base/utf8.h"

/* The burst is large enough for one line from each panel. */
enum { BURST = PANELS_MAX + 16, REFILL_MS = 10000, LINE_SIZE = 1024 };

struct allowance {
    const char *format;
    struct rate_limit limit;
    unsigned long left_out;
};

static struct allowance *find_allowance(const char *format)
{
    static struct allowance allowances[64];
    size_t i = 0;
    while (i < ARRAY_LENGTH(allowances) - 1 && allowances[i].format &&
           allowances[i].format != format)
        i++;
    if (!allowances[i].format)
        allowances[i] = (struct allowance){.format = format,
                                           .limit = {.burst = BURST, .interval_ms = REFILL_MS}};
    return &allowances[i];
}

static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) < 0)
        return false;
    char ours[48];
    snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(stream, ours) == 0;
}

__attribute__((format(printf, 3, 0))) static void log_line(int priority, const char *label,
                                                           const char *format, va_list arguments)
{
    struct allowance *allowance = find_allowance(format);
    if (!rate_limit_take(&allowance->limit, clock_monotonic_ms())) {
        allowance->left_out++;
        return;
    }

    char text[LINE_SIZE];
    char escaped[LINE_SIZE];
    char tail[64] = "";
    vsnprintf(text, sizeof(text), format, arguments);
    utf8_escape(escaped, sizeof(escaped), text);
    if (allowance->left_out > 0)
        snprintf(tail, sizeof(tail), " (%lu such lines left out)", allowance->left_out);
    allowance->left_out = 0;

    if (stderr_is_journal())
        fprintf(stderr, "<%d>%s%s\n", priority, escaped, tail);
    else
        fprintf(stderr, "%s%s%s\n", label, escaped, tail);
}

void log_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_line(LOG_ERR, "error: ", format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_line(LOG_WARNING, "warning: ", format, arguments);
    va_end(arguments);
}

void log_info(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_line(LOG_INFO, "", format, arguments);
    va_end(arguments);
}
