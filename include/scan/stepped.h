/* A scanner with no thread, whose caller supplies the time. Tests of timing are then exact. */
#pragma once

#include <stdint.h>

#include "bus/timebase.h"
#include "scan/scanner.h"

/* The timebase must outlive the scanner. */
MUST_CHECK int scanner_new_stepped(struct scanner **out, struct timebase *timebase);

/* One turn of the thread's loop. Returns the time until which the thread would then sleep. */
int64_t scanner_step(struct scanner *scanner);
