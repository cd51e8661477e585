/* Keeping the scan thread's pages in RAM. A page is locked once it is touched, and no sooner. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Locks the whole process, but only if there is no limit: under one, every later allocation and
 * thread stack would count against it, touched or not, and fail. Returns whether it did. */
bool memory_lock_all(void);

/* Locks this program, the C library and libgpiod. */
int memory_lock_code(void);

int memory_lock(uintptr_t start, size_t size);

void memory_unlock_all(void);
