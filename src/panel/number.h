/* Numbers as text that fits a row. */
#pragma once

#include "layout.h"
#include "panel/content.h"

/* Drops decimals until the number fits. Returns false where it is not known or still too wide. */
MUST_CHECK bool number_format(const struct number *number, const struct row *row,
                              char text[TEXT_SIZE]);
