#include "output.h"

#include "base/memory.h"
#include "base/utf8.h"

enum { LINE_SIZE = 8192 };

__attribute__((format(printf, 3, 0))) static void print_escaped(FILE *stream, const char *label,
                                                                const char *format, va_list values)
{
    char text[LINE_SIZE];
    char escaped[LINE_SIZE];
    vsnprintf(text, sizeof(text), format, values);
    utf8_escape(escaped, sizeof(escaped), text);
    fprintf(stream, "%s%s\n", label, escaped);
}

int output_flush(void)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return 0;
    return errno ? -errno : -EIO;
}

int output_line(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_escaped(stdout, "", format, values);
    va_end(values);
    return output_flush();
}

int output_accepted(const struct arguments *arguments)
{
    return arguments->options[OPTION_JSON] ? output_line("{\"ok\":true}") : 0;
}

void output_stderr(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_escaped(stderr, "ledkeyctl: ", format, values);
    va_end(values);
}

int output_json(const cJSON *json)
{
    AUTO_FREE char *printed = check_allocation(cJSON_PrintUnformatted(json));

    /* cJSON escapes only the controls below the space, and passes on invalid UTF-8. */
    for (const char *next = printed; *next;) {
        const char *start = next;
        uint32_t character = utf8_next(&next);
        char bytes[5] = "";
        char escaped[4 * sizeof(bytes)];
        memcpy(bytes, start, (size_t)(next - start));
        utf8_escape(escaped, sizeof(escaped), bytes);
        if (strcmp(bytes, escaped) == 0)
            fputs(bytes, stdout);
        else
            printf("\\u%04x", character > 0xFFFF ? 0xFFFDU : (unsigned)character);
    }
    putchar('\n');
    return output_flush();
}

void word_list_add(struct word_list *list, const char *separator, const char *format, ...)
{
    static const char more[] = " ...";
    char word[sizeof(list->text)];
    va_list values;
    va_start(values, format);
    vsnprintf(word, sizeof(word), format, values);
    va_end(values);

    size_t used = strlen(list->text);
    if (used >= strlen(more) && strcmp(list->text + used - strlen(more), more) == 0)
        return;
    if (used + strlen(separator) + strlen(word) + sizeof(more) > sizeof(list->text))
        memcpy(list->text + used, more, sizeof(more));
    else
        stpcpy(stpcpy(list->text + used, used > 0 ? separator : ""), word);
}
