/* A [dial] section. */
#pragma once

#include "config/page.h"

/* A dial counts in thousandths, so that its steps add up exactly. */
enum { DIALS_MAX = 32, DIAL_UNIT = 1000 };

enum { CHOICES_MAX = 64, CHOICE_LENGTH_MAX = 32, CHOICE_SIZE = 4 * CHOICE_LENGTH_MAX + 1 };

#define DIAL_MAGNITUDE_MAX 1e9

struct dial_config {
    char name[NAME_SIZE];
    size_t display;
    int64_t min; /* these four in thousandths */
    int64_t max;
    int64_t step;
    int64_t start;
    const char **choices; /* ends with NULL; the dial's number is an index into it. May be NULL. */
    bool wraps;
    bool is_live;
    struct number_style style; /* decimals is never -1 */
    int source;                /* or NO_SOURCE */
    struct publish_config publish;
    struct action_list on_change;
};

static inline double dial_number(int64_t thousandths)
{
    return (double)thousandths / DIAL_UNIT;
}

static inline int64_t dial_thousandths(double number)
{
    return llround(fmin(fmax(number, -DIAL_MAGNITUDE_MAX), DIAL_MAGNITUDE_MAX) * DIAL_UNIT);
}

/* The choice that a value stands for, or NULL if the dial has none. */
static inline const char *dial_choice(const struct dial_config *dial, int64_t thousandths)
{
    return dial->choices ? dial->choices[thousandths / DIAL_UNIT] : NULL;
}

/* The dial's number for a number or a choice that a user wrote. Refuses one past the dial's ends.
 */
MUST_CHECK int dial_parse_value(const struct dial_config *dial, const char *text, double *number,
                                struct error *error);
