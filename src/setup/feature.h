/* What an output lights, as its owner names it: "2a", "2dot", "2colon", "led play red". */
#pragma once

#include "base/error.h"
#include "config/board.h"

enum { FEATURE_TEXT_SIZE = NAME_SIZE + LED_COLOR_SIZE + 4 };

enum feature_type { FEATURE_NONE, FEATURE_PART, FEATURE_LED };

struct feature {
    enum feature_type type;
    unsigned digit; /* from 1 */
    enum digit_part part;
    char led[NAME_SIZE];
    char color[LED_COLOR_SIZE]; /* empty on a plain LED */
};

/* The parts in the order of a board file's line, less the dot. The first seven serve both kinds. */
enum { SEVEN_SEGMENTS = 7, FOURTEEN_SEGMENTS = 14 };
extern const enum digit_part segment_order[FOURTEEN_SEGMENTS];

/* The text is in lower case with single spaces, as bench_wait gives it. */
int feature_parse(struct feature *out, const char *text, struct error *error);
const char *feature_part_name(enum digit_part part);
void feature_format(const struct feature *feature, char out[FEATURE_TEXT_SIZE]);

/* Refuses a word that cannot name an LED or a key. */
int feature_copy_name(char out[NAME_SIZE], const char *word, struct error *error);

/* What the output is on a known board. */
struct feature feature_on_board(const struct board *board, struct position position);

bool feature_needs_fourteen_segments(const struct feature *feature);
bool feature_same_led(const struct feature *a, const struct feature *b);

/* Whether one board cannot have both. */
bool feature_clashes(const struct feature *a, const struct feature *b);

/*
 * Segments and numbered LEDs come in series: 3a is number 3 of the kind "a", and "led3 red" number
 * 3 of the kind "led red". Anything else has the number 0.
 */
unsigned feature_number(const struct feature *feature);
bool feature_same_kind(const struct feature *a, const struct feature *b);
struct feature feature_renumbered(const struct feature *feature, unsigned number);
