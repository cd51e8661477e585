#include "placeholder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/action.h"

/* In a JSON payload, a text gets quotes where the placeholder has none: 0123 is no JSON number. */
static void write_payload(FILE *out, const char *pattern, const char *value, bool is_text)
{
    const size_t length = strlen(VALUE_PLACEHOLDER);
    bool is_json =
        (*pattern == '{' || *pattern == '[') && strncmp(pattern, VALUE_PLACEHOLDER, length) != 0;
    bool in_string = false;
    for (const char *at = pattern; *at; at++) {
        if (strncmp(at, VALUE_PLACEHOLDER, length) == 0) {
            fprintf(out, is_text && is_json && !in_string ? "\"%s\"" : "%s", value);
            at += length - 1;
            continue;
        }
        in_string ^= *at == '"';
        if (in_string && *at == '\\' && at[1])
            fputc(*at++, out);
        fputc(*at, out);
    }
}

char *placeholder_fill(const char *pattern, const char *value, bool is_text)
{
    char *payload = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&payload, &size);
    if (!out)
        return NULL;
    write_payload(out, pattern, value, is_text);
    if (fclose(out) == 0)
        return payload;
    free(payload);
    return NULL;
}
