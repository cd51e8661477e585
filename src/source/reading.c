#include "reading.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"

void payload_init(struct payload *payload, const char *bytes, size_t size)
{
    *payload = (struct payload){.text = {bytes, size}};
    if (size >= 3 && size <= SOURCE_PAYLOAD_BYTES_MAX && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        payload->text = (struct span){bytes + 3, size - 3};
}

void payload_clear(struct payload *payload)
{
    json_tree_clear(&payload->json);
}

static int read_text(struct reading *reading, struct span text, struct error *problem)
{
    while (text.size > 0 && strchr("\r\n", text.bytes[text.size - 1]))
        text.size--;
    if (text.size < TEXT_SIZE) {
        memcpy(reading->text, text.bytes, text.size);
        reading->text[text.size] = '\0';
    }
    if (text.size >= TEXT_SIZE || utf8_length(reading->text) > TEXT_LENGTH_MAX)
        return error_set(problem, EINVAL, "the value has more than %d characters", TEXT_LENGTH_MAX);
    if (strlen(reading->text) != text.size || !utf8_is_valid(reading->text))
        return error_set(problem, EINVAL, "the value is not UTF-8 text");

    bool is_number = number_parse(reading->text, &reading->number);
    reading->is_known = !is_number || !isnan(reading->number);
    reading->decimals = is_number ? number_written_decimals(reading->text) : -1;
    return 0;
}

static int read_field(struct reading *reading, const char *path, struct payload *payload,
                      struct error *problem)
{
    if (!payload->is_parsed && json_tree_parse(&payload->json, payload->text) < 0)
        return error_set(problem, ENOMEM, "out of memory");
    payload->is_parsed = true;

    const struct json_node *node = json_tree_find(&payload->json, path);
    if (!node && (!payload->json.nodes || payload->json.is_cut_short))
        return error_set(problem, EINVAL, "the payload is not JSON");
    if (!node)
        return error_set(problem, ENOENT, "the payload has no field \"%s\"", path);
    if (node->type == JSON_NODE_STRING)
        return read_text(reading, node->text, problem);

    if (node->type == JSON_NODE_BARE && read_text(reading, node->text, problem) == 0) {
        reading->decimals = -1;
        bool is_true = strcmp(reading->text, "true") == 0;
        if (is_true || strcmp(reading->text, "false") == 0) {
            utf8_copy(reading->text, TEXT_SIZE, is_true ? "on" : "off");
            return 0;
        }
        reading->is_known = !isnan(reading->number);
        if (reading->is_known || strcmp(reading->text, "null") == 0)
            return 0;
    }
    return error_set(problem, EINVAL, "the field \"%s\" is not a number or a text", path);
}

enum reading_result reading_take(struct reading *reading, const char *field,
                                 struct payload *payload, struct error *problem)
{
    *reading = (struct reading){.number = NAN};
    int result;
    if (payload->text.size > SOURCE_PAYLOAD_BYTES_MAX)
        result = error_set(problem, EMSGSIZE, "the payload has %zu bytes; the limit is %d",
                           payload->text.size, SOURCE_PAYLOAD_BYTES_MAX);
    else if (field)
        result = read_field(reading, field, payload, problem);
    else
        result = read_text(reading, payload->text, problem);
    return result == 0 ? READING_FOUND : result == -ENOENT ? READING_MISSING : READING_FAILED;
}
