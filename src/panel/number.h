/* Numbers as text that fits a row. */
#pragma once

#include "panel/content.h"
#include "row.h"

/* Drops decimals until the number fits. Returns false where it is not known or still too wide. */
bool number_format(const struct number *number, const struct row *row, char text[TEXT_SIZE]);

/* The decimals that a text which number_parse took is written with; -1 if it has an exponent. */
int number_written_decimals(const char *text);
