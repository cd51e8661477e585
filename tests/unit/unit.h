/* cmocka, with the headers that it expects before it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/common.h"

static inline void assert_contains(const char *text, const char *part)
{
    if (!text || !strstr(text, part))
        fail_msg("\"%s\" lacks \"%s\"", text ? text : "(null)", part);
}

/* Prints the seed of a random test; LEDKEY_SEED replaces it. */
static inline uint32_t test_seed(uint32_t usual)
{
    const char *given = getenv("LEDKEY_SEED");
    uint32_t seed = given ? (uint32_t)strtoul(given, NULL, 10) : usual;
    print_message("# LEDKEY_SEED=%u\n", seed);
    return seed;
}

/* A number below limit; the same on every platform. */
static inline uint32_t test_random(uint32_t *seed, uint32_t limit)
{
    *seed = *seed * 1664525U + 1013904223U;
    return (uint32_t)(((uint64_t)*seed * limit) >> 32);
}
