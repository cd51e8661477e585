#include <sys/param.h>

#include "base/spelling.h"

enum { WORD_LENGTH_MAX = 40 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Counts insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    uint8_t edits[WORD_LENGTH_MAX + 1][WORD_LENGTH_MAX + 1] = {0};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            unsigned best = (unsigned)(i + j);
            if (i > 0 && j > 0) {
                unsigned replaced = edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
                best = MIN(edits[i - 1][j] + 1U, edits[i][j - 1] + 1U);
                best = MIN(best, replaced);
            }
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = MIN(best, edits[i - 2][j - 2] + 1U);
            edits[i][j] = (uint8_t)best;
        }
    }
    return edits[a_length][b_length];
}

void spelling_consider(struct spelling *spelling, const char *candidate)
{
    size_t typed_length = strlen(spelling->typed);
    size_t length = strlen(candidate);
    if (typed_length > WORD_LENGTH_MAX || length > WORD_LENGTH_MAX)
        return;

    /* The distance is at least the difference in length, which rules out most names at once. */
    size_t longer = MAX(typed_length, length);
    size_t distance_max = longer / 2;
    if (longer - MIN(typed_length, length) > distance_max)
        return;
    size_t distance = edit_distance(spelling->typed, typed_length, candidate, length);
    if (distance <= distance_max && (!spelling->nearest || distance < spelling->distance)) {
        spelling->nearest = candidate;
        spelling->distance = distance;
    }
}

int spelling_refuse(const struct spelling *spelling, const char *what, struct error *error)
{
    if (!spelling->nearest)
        return error_set(error, ENOENT, "unknown %s \"%s\"", what, spelling->typed);
    return error_set(error, ENOENT, "unknown %s \"%s\"; did you mean \"%s\"?", what,
                     spelling->typed, spelling->nearest);
}
