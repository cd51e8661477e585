/* The values of `system`. Reading one may block. For any thread. */
#pragma once

#include "config/source.h"

enum { HOST_TEXT_SIZE = 32 };

/* Start with (struct host){.root = ""}. */
struct host {
    const char *root; /* the folder that holds proc and sys */
    struct cpu_ticks {
        uint64_t idle;
        uint64_t total;
    } cpu; /* at the last read */
};

/* type is one of the values of `system`. */
MUST_CHECK int host_read(struct host *host, enum source_type type, char text[HOST_TEXT_SIZE],
                         struct error *error);
