/* What a payload says for one source: the steps where, field, pattern and time_field. */
#pragma once

#include "json_tree.h"
#include "source/sources.h"

#define TIME_FORMS "such as 2026-12-21T10:03:32Z, or Unix seconds or milliseconds"

/* A payload that several sources may read. It is parsed when the first of them needs that. */
struct payload {
    struct span text;
    size_t size; /* as it came */
    bool is_parsed;
    struct json_tree json;
    char fields[320]; /* listed when first needed */
    long pattern_steps_left;
    int64_t arrived_wall_ms;
};

enum reading_type { READING_UNKNOWN, READING_TEXT, READING_NUMBER, READING_BOOLEAN };

struct reading {
    enum reading_type type;
    bool is_json_null;
    int64_t time_ms; /* the wall time in time_field, or NO_TIME */
    double number;
    int decimals;         /* see struct source_value */
    char text[TEXT_SIZE]; /* as it is shown; a word for no value is kept, for `map` */
    char word[TEXT_SIZE]; /* as it was written, without the blanks and quotes around it */
};

enum reading_result {
    READING_FOUND,
    READING_DOUBTFUL, /* found, but perhaps not as it was meant */
    READING_MISSING,  /* the payload is sound, but field or pattern finds nothing */
    READING_FAILED,
    READING_OTHER_DEVICE, /* a field of `where` has another value */
    READING_OTHER_SHAPE,  /* a field of `where` is not there at all */
};

/* The caller clears `json` afterwards. */
void payload_init(struct payload *payload, const char *bytes, size_t size, int64_t arrived_wall_ms);

/* For any result but READING_FOUND, problem says what is the matter. */
enum reading_result reading_take(struct reading *reading, const struct source_config *config,
                                 struct payload *payload, struct error *problem);

/* Copies only the bytes in use, which counts when 256 sources take each message. */
void reading_copy(struct reading *to, const struct reading *from);
