/*
 * Guessing a regular layout from a few answers, and proving the guesses in bulk.
 *
 * On a regular panel the lines of one axis are the digits and those of the other the segments:
 * grids are digits with a common cathode, segment pins with a common anode.
 *
 * Each guess gets a code of its own, never 0, and pattern n lights the guesses whose code has bit
 * n. A segment that is lit in just the patterns of its code can be driven by no other output, so
 * seven pictures prove up to 127 guesses. A segment that looks wrong spoils no other's proof.
 */
#pragma once

#include "findings.h"

struct guesses {
    struct output_role roles[OUTPUTS_MAX];
    uint16_t codes[OUTPUTS_MAX]; /* 0: never lit */
    bool standing[OUTPUTS_MAX];  /* guessed, and not yet refuted */
    unsigned pattern_count;
    unsigned predicted; /* how many answers the layout foretold */
    bool more_colors;   /* some were left out, as two colours of an LED cannot be judged at once */
};

/* Guesses unknown outputs by the layout that fits the evidence best. */
void guesses_make(struct guesses *out, const struct findings *findings);
