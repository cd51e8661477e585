#include "arguments.h"

#include "base/clock.h"
#include "base/duration.h"
#include "base/text.h"

int value_whole(const char *what, const char *text, int min, int max, int *out, struct error *error)
{
    long long value = strtoll(text, NULL, 10);
    if (!*text || text[strspn(text, FIGURES)] || value < min || value > max)
        return error_set(error, EINVAL, "%s must be a whole number from %d to %d, not \"%s\"", what,
                         min, max, text);
    *out = (int)value;
    return 0;
}

const char *value_number_text(const char *text)
{
    return strcmp(text, "null") == 0 ? "unknown" : text;
}

int value_time(const char *what, const char *text, int64_t min_ms, int64_t *out_ms,
               struct error *error)
{
    int64_t ms;
    if (!duration_parse(text, MS_PER_SECOND, &ms))
        return error_set(error, EINVAL,
                         "%s must be a time such as 2.5, 500ms, 5m or 1:30, not \"%s\"", what,
                         text);
    if (ms < min_ms || ms > SECONDS_MAX * MS_PER_SECOND)
        return error_set(error, EINVAL, "%s must be from %d ms to a year, not \"%s\"", what,
                         (int)min_ms, text);
    *out_ms = ms;
    return 0;
}
