/* Follows the quotes and brackets of JSON a byte at a time, whether or not the JSON is sound. */
#pragma once

#include "base/common.h"

/* Says where the next byte stands. Start with all zeros. */
struct json_scanner {
    bool in_string;  /* also for the closing quote */
    bool is_escaped; /* after a backslash in a string */
    int depth;       /* the objects and arrays that are open */
};

static inline void json_scanner_step(struct json_scanner *scanner, char byte)
{
    if (scanner->is_escaped)
        scanner->is_escaped = false;
    else if (byte == '"')
        scanner->in_string = !scanner->in_string;
    else if (scanner->in_string)
        scanner->is_escaped = byte == '\\';
    else
        scanner->depth += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
}
