/* Blanks, quotes, comments, words and numbers within one line. Text is changed in place. */
#pragma once

#include "base/common.h"

/* Blanks include no-break and zero-width spaces, which come along with text from a web page. */
char *syntax_skip_blanks(char *text);

/* Also cuts off the blanks at the end. */
char *syntax_trim(char *text);

bool syntax_starts_comment(const char *text);

/* Makes every blank before end a plain space, or drops it if it has no width, and fills up to end
 * with spaces. Returns whether anything changed. */
bool syntax_plain_spaces(char *text, char *end);

/* Turns the dashes and minus signs of word processors into -. */
void syntax_plain_dashes(char *text);

struct value {
    char *text;
    char *comment; /* what follows the # or ; after a value without quotes; else NULL */
    bool doubtful; /* it could be read in two ways, which a password must not be */
};

/* Takes what follows the = sign. Returns false if a double quote is opened and not closed. */
bool syntax_value(char *raw, struct value *out);

/* The same for a list whose parts may each be in double quotes, which stay. Quotes around all of
 * it are dropped. */
bool syntax_list_value(char *raw, struct value *out);

/* Whether text starts with a single or a curly quote. */
bool syntax_starts_other_quote(const char *text);

/* Cuts the next word from *rest; NULL after the last. */
char *syntax_next_word(char **rest, const char *separators);

/* Reads decimal digits at *text and steps past them. Large numbers give SYNTAX_NUMBER_MAX. */
enum { SYNTAX_NUMBER_MAX = 999999999 };
bool syntax_read_number(const char **text, unsigned *out);

/* The same for a text that is nothing else. */
bool syntax_is_number(const char *text, unsigned *out);

unsigned syntax_count(const char *text, char wanted);

void syntax_lower_case(char *text);
