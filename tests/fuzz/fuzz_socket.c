/*
 * The first byte of the input says in what pieces the rest arrives on the socket. The lines must be
 * the same however it is cut, and each is refused with a cause or read as a sound request.
 */
#include <string.h>
#include <sys/param.h>

#include "api/json.h"
#include "base/topic_filter.h"
#include "base/utf8.h"
#include "fuzz.h"
#include "local/protocol.h"

enum { LINE_BYTES_MAX = 1024 }; /* small, so that the fuzzer reaches it */

/* An object must be the one that the line holds, and a string its text. */
static void require_same_payload(const char *line, size_t size, const char *payload)
{
    AUTO_DELETE cJSON *json = NULL;
    AUTO_DELETE cJSON *again = NULL;
    require(json_check_text(&line, size, NULL) == 0 && json_parse(&json, line, NULL) == 0,
            "an accepted line is JSON");
    const cJSON *field = json_field(json, "payload");
    if (!field || cJSON_IsNull(field) || cJSON_IsString(field)) {
        const char *text = cJSON_GetStringValue(field);
        require(strcmp(payload, text ? text : "") == 0, "a string is its text");
        return;
    }
    require(json_parse(&again, payload, NULL) == 0, "any other payload is JSON");
    AUTO_FREE char *expected = cJSON_PrintUnformatted(field);
    AUTO_FREE char *found = cJSON_PrintUnformatted(again);
    require(strcmp(expected, found) == 0, "the payload stands as it is");
}

static void try_line(const struct line_reader *reader)
{
    struct request request;
    struct error error = {""};
    if (request_parse(&request, reader, &error) < 0) {
        require(*error.text && utf8_is_valid(error.text), "a refusal names its cause, in UTF-8");
    } else if (request.type == REQUEST_MESSAGE) {
        require(!filter_has_wildcard(request.topic), "a topic has no wildcard");
        require_same_payload(reader->line, reader->size, request.payload);
    } else if (request.type == REQUEST_SUBSCRIBE) {
        require(filters_overlap(request.topic, "#"), "a filter can be matched");
    }
    free(request.payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    struct line_reader reader = {.size_max = LINE_BYTES_MAX};
    const char *start = (const char *)data + 1; /* of the line that is being read */
    const char *end = (const char *)data + size;
    for (struct span piece = {start, 0}; piece.bytes < end;) {
        if (piece.size == 0)
            piece.size = MIN((size_t)data[0] + 1, (size_t)(end - piece.bytes));
        if (!line_reader_take(&reader, &piece))
            continue;
        size_t length = (size_t)((const char *)memchr(start, '\n', (size_t)(end - start)) - start);
        require(piece.bytes == start + length + 1, "a line ends at its newline");
        require(reader.is_too_long == (length > LINE_BYTES_MAX), "the limit is exact");
        require(reader.size == MIN(length, LINE_BYTES_MAX) &&
                    memcmp(reader.line, start, reader.size) == 0,
                "a line is what was sent");
        try_line(&reader);
        start = piece.bytes;
    }
    line_reader_clear(&reader);
    return 0;
}
