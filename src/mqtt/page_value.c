#include "mqtt/page_value.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/json.h"
#include "base/utf8.h"

/* A name may itself hold dots, so each member that begins the path is tried. Items count from 0. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the JSON, which JSON_DEPTH_MAX bounds
static const cJSON *follow_path(const cJSON *json, const char *path)
{
    unsigned index = 0;
    for (const cJSON *member = json->child; member; member = member->next, index++) {
        char number[12];
        const char *name = member->string;
        if (!name) {
            snprintf(number, sizeof(number), "%u", index);
            name = number;
        }
        size_t length = strlen(name);
        if (strncmp(path, name, length) != 0)
            continue;
        if (path[length] == '\0')
            return member;
        const cJSON *found = path[length] == '.' ? follow_path(member, path + length + 1) : NULL;
        if (found)
            return found;
    }
    return NULL;
}

static int copy_trimmed(char value[TEXT_SIZE], const char *text, struct error *error)
{
    size_t bytes = strlen(text);
    while (bytes > 0 && strchr("\r\n", text[bytes - 1]))
        bytes--;
    if (bytes < TEXT_SIZE) {
        utf8_copy(value, bytes + 1, text);
        if (utf8_length(value) <= TEXT_LENGTH_MAX)
            return 0;
    }
    return error_set(error, EINVAL, "the value has more than %d characters", TEXT_LENGTH_MAX);
}

static int read_field(char value[TEXT_SIZE], const cJSON *json, const char *path,
                      struct error *error)
{
    const cJSON *found = follow_path(json, path);
    if (!found)
        return error_set(error, ENOENT, "the payload has no field \"%s\"", path);
    if (cJSON_IsString(found))
        return copy_trimmed(value, found->valuestring, error);
    if (cJSON_IsBool(found))
        return copy_trimmed(value, cJSON_IsTrue(found) ? "on" : "off", error);
    if (cJSON_IsNull(found))
        return copy_trimmed(value, "unknown", error);
    if (!cJSON_IsNumber(found) || !isfinite(found->valuedouble))
        return error_set(error, EINVAL, "the field \"%s\" is not a number or a text", path);
    json_number_text(found->valuedouble, value);
    return 0;
}

int page_value_read(char value[TEXT_SIZE], const char *field, const char *payload, size_t size,
                    struct error *error)
{
    if (size > PAGE_PAYLOAD_BYTES_MAX)
        return error_set(error, EMSGSIZE, "the payload has %zu bytes; the limit is %d", size,
                         PAGE_PAYLOAD_BYTES_MAX);
    int result = json_check_text(&payload, size, error);
    if (result < 0)
        return result;
    if (!field)
        return copy_trimmed(value, payload, error);

    AUTO_DELETE cJSON *json = NULL;
    result = json_parse(&json, payload, error);
    return result < 0 ? result : read_field(value, json, field, error);
}
