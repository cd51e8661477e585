/* Lines from standard input, read without stdio so that poll can be trusted. */
#pragma once

#include "bench.h"

struct typing {
    char pending[BENCH_LINE_SIZE];
    size_t length;
    bool overlong; /* the present line is being dropped */
    bool ended;
};

/* Call when standard input is readable, and no line is left. */
void typing_read(struct typing *typing);

/* Fills input's type and texts, if a whole line has come. */
bool typing_take_line(struct typing *typing, struct bench_input *input);
