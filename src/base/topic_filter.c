#include "base/topic_filter.h"

#include "base/memory.h"

bool filter_has_wildcard(const char *filter)
{
    return strpbrk(filter, "+#");
}

/* Returns the next level, or NULL after the last. */
static const char *next_level(const char *level)
{
    const char *slash = strchr(level, '/');
    return slash ? slash + 1 : NULL;
}

static bool levels_are_equal(const char *a, const char *b)
{
    size_t length = strcspn(a, "/");
    return strncmp(a, b, length) == 0 && (b[length] == '/' || b[length] == '\0');
}

bool filters_overlap(const char *a, const char *b)
{
    /* A wildcard in front does not match the broker's own topics, such as $SYS. */
    if ((*a == '$') != (*b == '$'))
        return false;
    /* Byte by byte, as this runs for each filter and message. A wildcard is a whole level. */
    while (*a != '#' && *b != '#') {
        if (*a == '+' || *b == '+') {
            a += strcspn(a, "/");
            b += strcspn(b, "/");
        }
        if (!*a || !*b)
            return *a == *b || strcmp(*a ? a : b, "/#") == 0;
        if (*a++ != *b++)
            return false;
    }
    return true;
}

char *filters_merge(const char *a, const char *b)
{
    char *merged = xmalloc(strlen(a) + strlen(b) + 2);
    char *end = merged;
    for (; a && b && *a != '#' && *b != '#'; a = next_level(a), b = next_level(b)) {
        end = levels_are_equal(a, b) ? mempcpy(end, a, strcspn(a, "/")) : stpcpy(end, "+");
        *end++ = '/';
    }
    if (a || b)
        memcpy(end, "#", sizeof("#"));
    else
        end[-1] = '\0';
    return merged;
}
