/* The whole daemon, with emulated chips, on made-up time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "chip/frame.h"

/* Starts the daemon with these sections, a new state file, and the same time as always. */
void world_begin(const char *sections);
void world_end(void);

/* Changes the file, for the next reload or restart. */
void world_edit(const char *sections);

void world_reload(void);

/* Takes WORLD_RESTART_MS. */
enum { WORLD_RESTART_MS = 100 };
void world_restart(void);

/* Lets time pass. To be quick, the chips are scanned only in the first scanned_ms and at the end.
 */
void world_wait(int64_t duration_ms, int64_t scanned_ms);

/* As read from the emulated chip. */
struct frame world_shown(size_t panel);

/* Counts the frames, since the last call, that differed from the one before. */
unsigned world_take_change_count(void);
