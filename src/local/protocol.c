#include "local/protocol.h"

#include <sys/param.h>

#include "api/json.h"
#include "base/memory.h"
#include "base/utf8.h"

bool line_reader_take(struct line_reader *reader, struct span *input)
{
    if (reader->has_ended) {
        reader->size = 0;
        reader->is_too_long = false;
    }
    const char *newline = memchr(input->bytes, '\n', input->size);
    size_t size = newline ? (size_t)(newline - input->bytes) : input->size;
    size_t kept = MIN(size, reader->size_max - reader->size);
    reader->line = xreallocarray(reader->line, reader->size + kept + 1, 1);
    memcpy(reader->line + reader->size, input->bytes, kept);
    reader->size += kept;
    reader->line[reader->size] = '\0';
    reader->is_too_long |= kept < size;
    reader->has_ended = newline != NULL;

    input->bytes += size + reader->has_ended;
    input->size -= size + reader->has_ended;
    return reader->has_ended;
}

void line_reader_clear(struct line_reader *reader)
{
    free(reader->line);
    *reader = (struct line_reader){.size_max = reader->size_max};
}

/* Steps over the brace, colon or comma at *at and the value after it, which starts at *start. */
static cJSON *take_value(const char **at, const char **start)
{
    *at += strspn(*at, BLANKS);
    if (!**at || **at == '}')
        return NULL;
    *start = *at + 1 + strspn(*at + 1, BLANKS);
    return cJSON_ParseWithOpts(*start, at, false);
}

/* Printing the parsed payload again would round its numbers, and an id must come back unchanged. */
char *line_payload(const char *line)
{
    for (const char *start = NULL;;) {
        AUTO_DELETE cJSON *name = take_value(&line, &start);
        AUTO_DELETE cJSON *value = cJSON_IsString(name) ? take_value(&line, &start) : NULL;
        if (!value)
            return NULL;
        if (strcmp(name->valuestring, "payload") != 0)
            continue;
        if (cJSON_IsString(value))
            return xstrdup(value->valuestring);
        return xstrndup(start, cJSON_IsNull(value) ? 0 : (size_t)(line - start));
    }
}

/* A result repeats a part of the topic, and may go to a broker, so only names are let through. */
static bool is_topic(const char *text, bool may_have_wildcards)
{
    for (;;) {
        size_t length = strspn(text, NAME_CHARACTERS);
        if (may_have_wildcards && (*text == '+' || strcmp(text, "#") == 0))
            length = 1;
        if (length == 0 || text[length] != '/')
            return length > 0 && !text[length];
        text += length + 1;
    }
}

static int read_topic(struct request *request, const cJSON *field, struct error *error)
{
    bool is_filter = request->type == REQUEST_SUBSCRIBE;
    if (!cJSON_IsString(field) || !is_topic(field->valuestring, is_filter))
        return error_set(error, EINVAL, "\"%s\" must be a string such as \"%s\"", field->string,
                         is_filter ? "desk/key/#" : "desk/display/set");
    if (!utf8_copy(request->topic, sizeof(request->topic), field->valuestring))
        return error_set(error, EINVAL, "\"%s\" is longer than the limit of %d bytes",
                         field->string, LOCAL_TOPIC_BYTES_MAX);
    return 0;
}

static int read_request(struct request *request, const cJSON *json, const char *line,
                        struct error *error)
{
    static const char *const FIELDS[] = {"topic", "payload", "subscribe", "ping", NULL};
    int result = cJSON_IsObject(json) ? json_check_fields(json, FIELDS, error) : 0;
    if (result < 0)
        return result;

    const cJSON *topic = json_field(json, "topic");
    const cJSON *filter = json_field(json, "subscribe");
    const cJSON *ping = json_field(json, "ping");
    if (!!topic + !!filter + !!ping != 1 || (!topic && json_field(json, "payload")))
        return error_set(error, EINVAL,
                         "a line must be a JSON object with \"topic\" and \"payload\", or with "
                         "\"subscribe\" alone, or with \"ping\" alone");
    request->type = topic ? REQUEST_MESSAGE : filter ? REQUEST_SUBSCRIBE : REQUEST_PING;
    if (ping)
        return json_read_whole(ping, 0, INT_MAX, &request->ping, error);
    result = read_topic(request, topic ? topic : filter, error);
    if (result < 0 || filter)
        return result;

    request->payload = line_payload(line);
    if (!request->payload && text_equal(strrchr(request->topic, '/'), "/set"))
        return error_set(error, EINVAL, "a set topic needs a \"payload\"");
    if (!request->payload)
        request->payload = xstrdup("");
    return 0;
}

int request_parse(struct request *out, const struct line_reader *reader, struct error *error)
{
    *out = (struct request){0};
    if (reader->is_too_long)
        return error_set(error, EMSGSIZE, "the line is longer than the limit of %zu bytes",
                         reader->size_max);
    const char *line = reader->line;
    int result = json_check_text(&line, reader->size, error);
    if (result < 0 || !line[strspn(line, BLANKS)])
        return result;

    AUTO_DELETE cJSON *json = NULL;
    result = json_parse(&json, line, error);
    return result < 0 ? result : read_request(out, json, line, error);
}

char *line_from_json(cJSON *json)
{
    AUTO_FREE char *text = json_finish(json);
    return xasprintf("%s\n", text);
}

/* Our own payloads are objects on one line if they start with a brace. */
char *line_from_message(const char *topic, const char *payload)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "topic", topic);
    json_add(json, "payload",
             *payload == '{' ? cJSON_CreateRaw(payload) : cJSON_CreateString(payload));
    return line_from_json(json);
}
