/* A fingerprint of bytes: 64-bit FNV-1a. Stored in files, so it never changes. Not for security. */
#pragma once

#include "base/common.h"

static inline uint64_t hash_bytes(const void *bytes, size_t size)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}
