#include "question_plan.h"

/* After so many dark outputs in a row, as many again are tried at once. */
enum { DARK_RUN_MIN = 4 };

static uint16_t line_bit(unsigned output, enum axis axis)
{
    return (uint16_t)(1U << output_line(output, axis));
}

static bool ask_what(struct question_plan *plan, unsigned output)
{
    plan->question = (struct question){.type = QUESTION_WHAT, .output = output};
    plan->question.lit[output] = true;
    return true;
}

/* Asks nothing unless the question covers at least `least` unknown outputs. */
static bool ask_any_on(struct question_plan *plan, enum suspicion suspicion, enum axis axis,
                       uint16_t lines, unsigned least)
{
    struct question *question = &plan->question;

    *question = (struct question){
        .type = QUESTION_ANY, .suspicion = suspicion, .axis = axis, .lines = lines};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        question->lit[output] = plan->findings.unknown[output] && lines & line_bit(output, axis);
    return outputs_count(question->lit) >= least;
}

static bool ask_about_shared_grid(struct question_plan *plan)
{
    const struct chip_mode *mode = &plan->chip->modes[plan->mode];

    if (plan->mode_settled || plan->mode == 0)
        return false;
    return ask_any_on(plan, SUSPECT_SHARED_GRID, AXIS_GRID,
                      (uint16_t)(mode->grids & ~mode[-1].grids), 1);
}

static bool ask_about_line(struct question_plan *plan, enum axis axis, uint16_t line)
{
    return !(plan->axes[axis].lit & line) && ask_any_on(plan, SUSPECT_LINE, axis, line, 2);
}

static bool ask_about_dark_lines(struct question_plan *plan, enum axis axis)
{
    const struct line_knowledge *known = &plan->axes[axis];

    if (plan->unexplained_dark >= 0 &&
        ask_about_line(plan, axis, line_bit((unsigned)plan->unexplained_dark, axis)))
        return true;

    /* Unused pins tend to follow the used ones. Where they did not, go line by line. */
    bool answer_is_known = known->some_lit && !(known->some_lit & known->lit);
    if (known->just_found_dark && !answer_is_known &&
        ask_any_on(plan, SUSPECT_ALL_UNSEEN_LINES, axis, (uint16_t)~known->lit, 2))
        return true;
    for (unsigned line = 0; line < LINES_MAX; line++)
        if (ask_about_line(plan, axis, (uint16_t)(known->some_lit & 1U << line)))
            return true;
    return false;
}

static unsigned evidence_on_line(const struct findings *findings, unsigned output, enum axis axis)
{
    unsigned count = 0;
    for (unsigned i = 0; i < findings->evidence_count; i++)
        count += output_line(findings->evidence[i], axis) == output_line(output, axis);
    return count;
}

/* How much is known of an unknown output's two lines; UINT_MAX if a layout might cover it. */
static unsigned familiarity(const struct findings *findings, unsigned output)
{
    unsigned on_grid = evidence_on_line(findings, output, AXIS_GRID);
    unsigned on_segment = evidence_on_line(findings, output, AXIS_SEGMENT);
    return !findings->unknown[output] || (on_grid && on_segment) ? UINT_MAX : on_grid + on_segment;
}

/* The unknown output that would tell most about the layout, or -1. */
static int least_familiar(const struct findings *findings)
{
    int best = -1;
    unsigned least = UINT_MAX;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        unsigned known = familiarity(findings, output);
        if (known < least) {
            least = known;
            best = (int)output;
        }
    }
    return best;
}

static bool ask_about_dark_run(struct question_plan *plan)
{
    const struct findings *findings = &plan->findings;
    bool only_unfamiliar = least_familiar(findings) >= 0;
    unsigned count = 0;

    if (plan->dark_run < DARK_RUN_MIN)
        return false;
    plan->question = (struct question){.type = QUESTION_ANY, .suspicion = SUSPECT_RUN};
    for (unsigned output = 0; output < OUTPUTS_MAX && count < plan->dark_run; output++) {
        if (only_unfamiliar ? familiarity(findings, output) != UINT_MAX
                            : findings->unknown[output]) {
            plan->question.lit[output] = true;
            count++;
        }
    }
    return count >= 2;
}

static bool ask_to_compare(struct question_plan *plan)
{
    if (!plan->patterns_left)
        return false;

    /* Wrong guesses stay lit, or the other guesses' pictures would prove nothing. */
    unsigned pattern = plan->guesses.pattern_count - plan->patterns_left;
    plan->question = (struct question){.type = QUESTION_COMPARE};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        plan->question.lit[output] = plan->guesses.codes[output] >> pattern & 1;
    return true;
}

static bool ask_about_layout(struct question_plan *plan)
{
    struct guesses *guesses = &plan->guesses;
    int unfamiliar = least_familiar(&plan->findings);

    if (unfamiliar >= 0)
        return ask_what(plan, (unsigned)unfamiliar);

    guesses_make(guesses, &plan->findings);
    if (guesses->predicted > plan->failed_layouts &&
        outputs_count(guesses->standing) > guesses->pattern_count + 1) {
        plan->patterns_left = guesses->pattern_count;
        return ask_to_compare(plan);
    }
    /* The answer puts the layout to the test. */
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (guesses->standing[output])
            return ask_what(plan, output);
    return false;
}

static bool ask_about_the_rest(struct question_plan *plan)
{
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (plan->findings.unknown[output])
            return ask_what(plan, output);
    return false;
}

static void ask_next(struct question_plan *plan)
{
    if (ask_to_compare(plan) || ask_about_shared_grid(plan) ||
        ask_about_dark_lines(plan, AXIS_SEGMENT) || ask_about_dark_lines(plan, AXIS_GRID) ||
        ask_about_dark_run(plan) || ask_about_layout(plan) || ask_about_the_rest(plan))
        plan->question.mode = question_plan_mode_for(plan, plan->question.lit);
    else
        question_plan_stop(plan);
}

uint8_t question_plan_mode_for(const struct question_plan *plan, const bool lit[OUTPUTS_MAX])
{
    uint8_t mode = (uint8_t)(plan->chip->mode_count - 1);
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        while (lit[output] && mode > 0 && !output_is_in_mode(output, &plan->chip->modes[mode]))
            mode--;
    return mode;
}

void question_plan_start(struct question_plan *plan, const struct chip *chip)
{
    *plan = (struct question_plan){
        .chip = chip, .mode = (uint8_t)(chip->mode_count - 1), .unexplained_dark = -1};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        plan->findings.unknown[output] = output_is_in_mode(output, &chip->modes[plan->mode]);
    ask_next(plan);
}

void question_plan_stop(struct question_plan *plan)
{
    plan->question = (struct question){.type = QUESTION_NONE, .mode = plan->mode};
}

static void record(struct question_plan *plan, unsigned output, const struct output_role *role)
{
    plan->findings.unknown[output] = false;
    plan->findings.roles[output] = *role;
    if (role->type == ROLE_NONE)
        return;
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++)
        plan->axes[axis].lit |= line_bit(output, axis);
}

void question_plan_answer_what(struct question_plan *plan, const struct output_role *role)
{
    struct findings *findings = &plan->findings;
    unsigned output = plan->question.output;
    bool dark = role->type == ROLE_NONE;

    for (int other; (other = findings_clash(findings, role)) >= 0;) {
        findings->roles[other] = (struct output_role){.type = ROLE_NONE};
        findings->unknown[other] = true;
        findings->evidence_count = 0;
    }
    record(plan, output, role);
    if (output_role_number(role))
        findings->evidence[findings->evidence_count++] = (uint8_t)output;
    plan->unexplained_dark = dark ? (int)output : -1;
    plan->dark_run = dark ? plan->dark_run + 1 : 0;
    ask_next(plan);
}

/* The grid was dark, so its pin may be a segment. */
static void step_mode_down(struct question_plan *plan)
{
    const struct chip_mode *mode = &plan->chip->modes[--plan->mode];

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (output_is_in_mode(output, mode) && !output_is_in_mode(output, mode + 1))
            plan->findings.unknown[output] = true;
}

void question_plan_answer_any(struct question_plan *plan, bool lit)
{
    const struct question *question = &plan->question;
    struct line_knowledge *known = &plan->axes[question->axis];

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (question->lit[output] && !lit)
            plan->findings.unknown[output] = false;

    switch (question->suspicion) {
    case SUSPECT_SHARED_GRID:
        plan->mode_settled = lit;
        if (lit)
            known->lit |= question->lines;
        else
            step_mode_down(plan);
        break;
    case SUSPECT_LINE:
        known->just_found_dark = !lit;
        if (lit) {
            known->lit |= question->lines;
        } else {
            plan->unexplained_dark = -1;
            plan->dark_run = 0;
        }
        break;
    case SUSPECT_ALL_UNSEEN_LINES:
        known->just_found_dark = false;
        known->some_lit = lit ? question->lines : 0;
        break;
    case SUSPECT_RUN:
        plan->dark_run = lit ? 0 : plan->dark_run + outputs_count(question->lit);
        break;
    }
    ask_next(plan);
}

void question_plan_answer_compare(struct question_plan *plan, const bool wrong[OUTPUTS_MAX])
{
    struct guesses *guesses = &plan->guesses;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        if (wrong[output]) {
            guesses->standing[output] = false;
            guesses->more_colors = false;
        }
    }

    if (outputs_count(guesses->standing) <= --plan->patterns_left) {
        /* Go back to single questions, and ask more of them before the next guess. */
        plan->patterns_left = 0;
        plan->failed_layouts++;
        plan->findings.evidence_count = 0;
    } else if (!plan->patterns_left) {
        for (unsigned output = 0; output < OUTPUTS_MAX; output++)
            if (guesses->standing[output])
                record(plan, output, &guesses->roles[output]);
        /* What is left may follow another layout, as a second row of digits does. */
        if (!guesses->more_colors)
            plan->findings.evidence_count = 0;
    }
    ask_next(plan);
}
