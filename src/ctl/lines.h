/* Splits a stream of bytes into lines that the daemon will take as text. No I/O. */
#pragma once

#include "base/common.h"

struct line {
    char text[TEXT_SIZE]; /* valid UTF-8, with no control character and no colour code */
    unsigned long number; /* from 1 */
    bool cut;             /* it was over TEXT_LENGTH_MAX characters */
    bool repaired;        /* bytes that were not UTF-8 became ? */
};

/* Start from zero. */
struct line_splitter {
    char bytes[COMMAND_BYTES_MAX];
    size_t length;
    unsigned long count;
    bool overflowed;
    bool after_return;
};

/* Returns true, and fills *out, when the byte ends a line: LF, CRLF or a lone CR. */
bool line_splitter_add(struct line_splitter *splitter, char byte, struct line *out);

/* The same at the end of the stream, for a last line that has no newline. */
bool line_splitter_finish(struct line_splitter *splitter, struct line *out);
