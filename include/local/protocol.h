/* The lines that pass over the local socket, as docs/mqtt.md describes them. No I/O. */
#pragma once

#include <cjson/cJSON.h>

#include "base/error.h"
#include "base/text.h"

enum {
    REQUEST_BYTES_MAX = 16384, /* of a line, with room for a command that is all escapes */
    LOCAL_TOPIC_BYTES_MAX = 128,
};

/* Splits a stream into lines. Start from zero, but for size_max. */
struct line_reader {
    size_t size_max; /* without the newline */
    char *line;      /* a NUL follows it, and it may hold more */
    size_t size;
    bool is_too_long; /* then line holds only its start */
    bool has_ended;
};

/* Takes bytes from input, up to the first newline. Returns true if that ends a line, which stays in
 * the reader until the next call. */
bool line_reader_take(struct line_reader *reader, struct span *input);
void line_reader_clear(struct line_reader *reader);

enum request_type { REQUEST_NONE, REQUEST_MESSAGE, REQUEST_SUBSCRIBE, REQUEST_PING };

struct request {
    enum request_type type;                /* REQUEST_NONE for a blank line */
    char topic[LOCAL_TOPIC_BYTES_MAX + 1]; /* or the filter */
    char *payload;                         /* of a message; the caller frees it */
    int ping;
};

/* Reads the line that the reader holds. */
MUST_CHECK int request_parse(struct request *out, const struct line_reader *reader,
                             struct error *error);

/* The payload in a line that json_parse has accepted as an object: the text of a string, nothing
 * for null, and any other value as it was written. NULL if there is none. The caller frees it. */
char *line_payload(const char *line);

/* Each gives a line with its newline, which the caller frees. The first deletes json. */
char *line_from_json(cJSON *json);
char *line_from_message(const char *topic, const char *payload);
