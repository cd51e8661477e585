#include "base/error.h"

#include "base/utf8.h"

int error_set(struct error *error, int errnum, const char *format, ...)
{
    if (!error)
        return -errnum;

    /* Longer by one character, so that the cut is utf8_copy's. */
    char text[sizeof(error->text) + 4];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    utf8_copy(error->text, sizeof(error->text), text);
    return -errnum;
}
