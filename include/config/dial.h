/* A [dial] section. */
#pragma once

#include <math.h>
#include <stdint.h>

#include "config/action.h"
#include "config/page.h"

/* A dial counts in thousandths, so that its steps add up exactly. */
enum { DIALS_MAX = 32, DIAL_UNIT = 1000 };

#define DIAL_MAGNITUDE_MAX 1e9

struct dial_config {
    char name[NAME_SIZE];
    size_t display;
    int64_t min; /* these four in thousandths */
    int64_t max;
    int64_t step;
    int64_t start;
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
