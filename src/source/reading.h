/* What a payload says for one source. Pure. */
#pragma once

#include "base/error.h"
#include "json_tree.h"

/* A payload that several sources may read, and that is parsed when the first needs it. */
struct payload {
    struct span text;
    bool is_parsed;
    struct json_tree json;
};

struct reading {
    bool is_known;
    char text[TEXT_SIZE];
    double number; /* NAN unless it is one */
    int decimals;  /* see struct source_value */
};

enum reading_result {
    READING_FOUND,
    READING_MISSING, /* the payload is sound, but lacks the value */
    READING_FAILED,
};

void payload_init(struct payload *payload, const char *bytes, size_t size);
void payload_clear(struct payload *payload);

/* field may be NULL. Unless the value is found, it is unknown and problem says why. */
enum reading_result reading_take(struct reading *reading, const char *field,
                                 struct payload *payload, struct error *problem);
