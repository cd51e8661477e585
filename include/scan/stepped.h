/* A scanner with no thread, whose caller supplies the time. Tests of timing are then exact. */
#pragma once

#include "bus/sim_pins.h"
#include "scan/scanner.h"

/* The timebase must outlive the scanner. */
MUST_CHECK int scanner_new_stepped(struct scanner **out, struct timebase *timebase);

/* One turn of the thread's loop. Returns the time until which the thread would then sleep. */
int64_t scanner_step(struct scanner *scanner);

/* A panel's emulated chip, or NULL. With no thread, the caller may use it between two steps. */
struct sim_module *scanner_sim_module(struct scanner *scanner, size_t index);
