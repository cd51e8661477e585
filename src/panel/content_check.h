/* Whether a display can show a content. */
#pragma once

#include "base/error.h"
#include "panel/content.h"
#include "row.h"

/* See panels_show. chip is NULL for a display that is not a panel. */
int content_check(const struct content *content, const struct row *row, const struct chip *chip,
                  struct error *error);
