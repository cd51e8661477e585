#include "placeholder.h"

#include "base/json_scanner.h"
#include "base/memory.h"
#include "config/action.h"

/* In a JSON payload, a text gets quotes where the placeholder has none: 0123 is no JSON number. */
static void write_payload(FILE *out, const char *pattern, const char *value, bool is_text)
{
    const size_t length = strlen(VALUE_PLACEHOLDER);
    bool is_json =
        (*pattern == '{' || *pattern == '[') && strncmp(pattern, VALUE_PLACEHOLDER, length) != 0;
    struct json_scanner scanner = {0};
    for (const char *at = pattern; *at; at++) {
        if (!scanner.is_escaped && strncmp(at, VALUE_PLACEHOLDER, length) == 0) {
            fprintf(out, is_text && is_json && !scanner.in_string ? "\"%s\"" : "%s", value);
            at += length - 1;
            continue;
        }
        json_scanner_step(&scanner, *at);
        fputc(*at, out);
    }
}

char *placeholder_fill(const char *pattern, const char *value, bool is_text)
{
    char *payload = NULL;
    size_t size = 0;
    FILE *out = check_allocation(open_memstream(&payload, &size));
    write_payload(out, pattern, value, is_text);
    return check_allocation(fclose(out) == 0 ? payload : NULL);
}
