/* What the fuzz targets share. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "config/config.h"
#include "panel/panels.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which libFuzzer reports along with the input. */
void require(bool holds, const char *promise);

/* Counts error lines in *count, and requires each to be safe to print. */
struct config_reporter counting_reporter(size_t *count);

/* Requires all that board.h promises. */
void require_sound_board(const struct board *board);

/* Panels whose listener requires that frames light only outputs that their chip has. */
struct panels *checked_panels_new(const struct config *config);

#define START ((struct moment){.monotonic_ms = 1000, .wall_ms = INT64_C(1766188800000)})

/* Runs the panels from now through their next few deadlines, and reads every display's text. */
void checked_panels_run(struct panels *panels, struct moment now);

/* A panel of each kind, then a display that joins two of them; loaded once and never freed. */
const struct config *mixed_config(void);

/* A copy with a NUL after it, as the parsers expect. The caller frees it. */
char *terminated(const uint8_t *data, size_t size);
