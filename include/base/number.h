/* Numbers as people and devices write them. Pure. */
#pragma once

#include "base/common.h"

/* Reads a decimal number with optional sign, exponent and surrounding blanks. "unavailable",
 * "unknown" and "nan", in any case, give NAN. Returns false for anything else. */
MUST_CHECK bool number_parse(const char *text, double *value);

/* The decimals that a text which number_parse took is written with; -1 if it has an exponent. */
int number_written_decimals(const char *text);

/* 21,46 becomes 21.46. Returns false for the likes of 1,234, which is a thousand elsewhere. */
bool number_replace_decimal_comma(char *word);
