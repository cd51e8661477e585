/* What an output lights, as its owner names it: "2a", "2dot", "2colon", "led play red". */
#pragma once

#include "base/error.h"
#include "config/board.h"

enum { ROLE_TEXT_SIZE = NAME_SIZE + LED_COLOR_SIZE + 4 };

enum output_role_type { ROLE_NONE, ROLE_PART, ROLE_LED };

struct output_role {
    enum output_role_type type;
    unsigned digit; /* from 1 */
    enum digit_part part;
    char led[NAME_SIZE];
    char color[LED_COLOR_SIZE]; /* empty on a plain LED */
};

/* The text is in lower case with single spaces, as console_wait gives it. */
MUST_CHECK int output_role_parse(struct output_role *out, const char *text, struct error *error);
const char *output_role_part_name(enum digit_part part);
void output_role_format(const struct output_role *role, char out[ROLE_TEXT_SIZE]);

/* Refuses a word that cannot name an LED or a key. */
MUST_CHECK int output_role_copy_name(char out[NAME_SIZE], const char *word, struct error *error);

/* What the output is on a known board. */
struct output_role output_role_on_board(const struct board *board, struct position position);

bool output_role_needs_fourteen_segments(const struct output_role *role);
bool output_role_same_led(const struct output_role *a, const struct output_role *b);

/* Whether one board cannot have both. */
bool output_role_clashes(const struct output_role *a, const struct output_role *b);

/*
 * Segments and numbered LEDs come in series: 3a is number 3 of the kind "a", and "led3 red" number
 * 3 of the kind "led red". Anything else has the number 0.
 */
unsigned output_role_number(const struct output_role *role);
bool output_role_same_kind(const struct output_role *a, const struct output_role *b);
struct output_role output_role_renumbered(const struct output_role *role, unsigned number);
