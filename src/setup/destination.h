/* Where a learned board's file goes. */
#pragma once

#include "config/config.h"

/* A name that no file or board has: in boards/ beside the configuration where that can be written,
 * else in the working folder. */
void destination_choose(char path[PATH_MAX], const struct config *config, const char *panel);

/* Makes boards/ beside the configuration, if the path lies in it. */
void destination_prepare(const char *path, const struct config *config);

/* Prints the setting that makes the panel use the file. */
void destination_explain(const char *path, const struct config *config,
                         const struct panel_config *panel);
