/* From a board's name to its file and back. */
#pragma once

#include "base/error.h"

/* board is as for board_load. The caller frees *path, also after a failure. */
int board_locate(char **path, const char *board, const char *config_path, struct error *error);

/* The caller frees it; NULL means no memory. */
char *board_name_from_path(const char *path);
