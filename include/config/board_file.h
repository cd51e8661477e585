/*
 * Where boards come from: files or memory. The caller frees *out with board_free.
 *
 * A board's name is its file's name without ".ini", in lower case. Names are looked for in boards/
 * beside the configuration file, in LEDKEY_CONFIG_DIR/boards, then among the shipped boards.
 * config_path may be NULL. chip_name overrides the file's chip, and may be NULL.
 */
#pragma once

#include "config/config.h"

/* board is a name or, with a slash or the suffix, a path relative to the configuration file.
 * Reports every error, then returns a negative errno. */
MUST_CHECK int board_load(struct board **out, const char *board, const char *config_path,
                          const char *chip_name, const struct config_reporter *reporter);

/* The same from memory; path serves messages and the board's name. */
MUST_CHECK int board_parse(struct board **out, const char *path, const void *bytes, size_t size,
                           const char *chip_name, const struct config_reporter *reporter);

/* For a text that the program has made: the error is the first cause, with no file or line. */
MUST_CHECK int board_check(const char *text, size_t size, struct error *error);

/* The file that board_load would read. The caller frees *path, also after a failure. */
MUST_CHECK int board_locate(char **path, const char *board, const char *config_path,
                            struct error *error);

struct board_entry {
    char *name;
    char *path;
};

struct board_list {
    struct board_entry *entries; /* by name; of two with one name, the one that board_load takes */
    size_t count;
};

/* Lists the files without reading them. The caller clears *out. */
void board_list_known(struct board_list *out, const char *config_path);
void board_list_clear(struct board_list *list);
