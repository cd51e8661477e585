/*
 * Chooses the questions that find out what each output lights. No I/O. A plan is a plain value:
 * a copy of it is all that undo needs.
 *
 * It first settles which shared pins are grids. It then asks along a diagonal, so that each answer
 * tells of a new grid and a new segment pin, and proves what that suggests in bulk (guess.h).
 * After a dark output it asks about whole lines. What is left is asked one output at a time.
 */
#pragma once

#include "guess.h"

enum question_type {
    QUESTION_NONE,    /* all is known */
    QUESTION_WHAT,    /* one output is lit: what is it? */
    QUESTION_ANY,     /* several are lit: does anything show? */
    QUESTION_COMPARE, /* guesses are lit: what differs from their picture? */
};

/* Why the outputs of a QUESTION_ANY might all be dark. */
enum suspicion {
    SUSPECT_SHARED_GRID,
    SUSPECT_LINE,
    SUSPECT_ALL_UNSEEN_LINES,
    SUSPECT_RUN,
};

struct question {
    enum question_type type;
    bool lit[OUTPUTS_MAX];
    uint8_t mode;    /* in which they all exist */
    unsigned output; /* QUESTION_WHAT */
    enum suspicion suspicion;
    enum axis axis;
    uint16_t lines;
};

/* Sets of lines, on one axis. */
struct line_knowledge {
    uint16_t lit;      /* each has something lit */
    uint16_t some_lit; /* at least one of them has */
    bool just_found_dark;
};

struct question_plan {
    const struct chip *chip;
    struct findings findings;
    struct question question;
    struct guesses guesses;
    unsigned patterns_left;
    unsigned failed_layouts;

    uint8_t mode; /* the one with the most grids that can still be right */
    bool mode_settled;
    struct line_knowledge axes[AXIS_COUNT];
    int unexplained_dark; /* an output, or -1 */
    unsigned dark_run;
};

void question_plan_start(struct question_plan *plan, const struct chip *chip);

/* Each answers the question of its type, and moves on to the next. An earlier output whose role
 * clashes with this one becomes unknown again. */
void question_plan_answer_what(struct question_plan *plan, const struct output_role *role);
void question_plan_answer_any(struct question_plan *plan, bool lit);
void question_plan_answer_compare(struct question_plan *plan, const bool wrong[OUTPUTS_MAX]);

/* Takes all that is still unknown as dark. */
void question_plan_stop(struct question_plan *plan);

/* The mode with the most grids in which all these outputs exist. */
uint8_t question_plan_mode_for(const struct question_plan *plan, const bool lit[OUTPUTS_MAX]);
