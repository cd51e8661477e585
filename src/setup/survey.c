#include "survey.h"

#include <limits.h>

/* After so many dark outputs in a row, as many again are tried at once. */
enum { DARK_RUN_MIN = 4 };

static uint16_t line_bit(unsigned output, enum axis axis)
{
    return (uint16_t)(1U << output_line(output, axis));
}

static bool ask_what(struct survey *survey, unsigned output)
{
    survey->question = (struct question){.type = QUESTION_WHAT, .output = output};
    survey->question.lit[output] = true;
    return true;
}

/* Declines unless that covers at least `least` unknown outputs. */
static bool ask_any_on(struct survey *survey, enum suspicion suspicion, enum axis axis,
                       uint16_t lines, unsigned least)
{
    struct question *question = &survey->question;

    *question = (struct question){
        .type = QUESTION_ANY, .suspicion = suspicion, .axis = axis, .lines = lines};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        question->lit[output] = survey->findings.unknown[output] && lines & line_bit(output, axis);
    return outputs_count(question->lit) >= least;
}

static bool ask_about_shared_grid(struct survey *survey)
{
    const struct chip_mode *mode = &survey->chip->modes[survey->mode];

    if (survey->mode_settled || survey->mode == 0)
        return false;
    return ask_any_on(survey, SUSPECT_SHARED_GRID, AXIS_GRID,
                      (uint16_t)(mode->grids & ~mode[-1].grids), 1);
}

static bool ask_about_line(struct survey *survey, enum axis axis, uint16_t line)
{
    return !(survey->axes[axis].lit & line) && ask_any_on(survey, SUSPECT_LINE, axis, line, 2);
}

static bool ask_about_dark_lines(struct survey *survey, enum axis axis)
{
    const struct line_knowledge *known = &survey->axes[axis];

    if (survey->unexplained_dark >= 0 &&
        ask_about_line(survey, axis, line_bit((unsigned)survey->unexplained_dark, axis)))
        return true;

    /* Unused pins tend to follow the used ones. Where they did not, go line by line. */
    bool answer_is_known = known->some_lit && !(known->some_lit & known->lit);
    if (known->just_found_dark && !answer_is_known &&
        ask_any_on(survey, SUSPECT_ALL_UNSEEN_LINES, axis, (uint16_t)~known->lit, 2))
        return true;
    for (unsigned line = 0; line < LINES_MAX; line++)
        if (ask_about_line(survey, axis, (uint16_t)(known->some_lit & 1U << line)))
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

static bool ask_about_dark_run(struct survey *survey)
{
    const struct findings *findings = &survey->findings;
    bool only_unfamiliar = least_familiar(findings) >= 0;
    unsigned count = 0;

    if (survey->dark_run < DARK_RUN_MIN)
        return false;
    survey->question = (struct question){.type = QUESTION_ANY, .suspicion = SUSPECT_RUN};
    for (unsigned output = 0; output < OUTPUTS_MAX && count < survey->dark_run; output++) {
        if (only_unfamiliar ? familiarity(findings, output) != UINT_MAX
                            : findings->unknown[output]) {
            survey->question.lit[output] = true;
            count++;
        }
    }
    return count >= 2;
}

static bool ask_to_compare(struct survey *survey)
{
    if (!survey->patterns_left)
        return false;

    /* Refuted guesses stay lit: the proof needs every output to keep to its code. */
    unsigned pattern = survey->guesses.pattern_count - survey->patterns_left;
    survey->question = (struct question){.type = QUESTION_COMPARE};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        survey->question.lit[output] = survey->guesses.codes[output] >> pattern & 1;
    return true;
}

static bool ask_about_layout(struct survey *survey)
{
    struct guesses *guesses = &survey->guesses;
    int unfamiliar = least_familiar(&survey->findings);

    if (unfamiliar >= 0)
        return ask_what(survey, (unsigned)unfamiliar);

    guesses_make(guesses, &survey->findings);
    if (guesses->predicted > survey->failed_layouts &&
        outputs_count(guesses->standing) > guesses->pattern_count + 1) {
        survey->patterns_left = guesses->pattern_count;
        return ask_to_compare(survey);
    }
    /* The answer puts the layout to the test. */
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (guesses->standing[output])
            return ask_what(survey, output);
    return false;
}

static bool ask_about_the_rest(struct survey *survey)
{
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (survey->findings.unknown[output])
            return ask_what(survey, output);
    return false;
}

static void ask_next(struct survey *survey)
{
    if (ask_to_compare(survey) || ask_about_shared_grid(survey) ||
        ask_about_dark_lines(survey, AXIS_SEGMENT) || ask_about_dark_lines(survey, AXIS_GRID) ||
        ask_about_dark_run(survey) || ask_about_layout(survey) || ask_about_the_rest(survey))
        survey->question.mode = survey_mode_for(survey, survey->question.lit);
    else
        survey_stop(survey);
}

uint8_t survey_mode_for(const struct survey *survey, const bool lit[OUTPUTS_MAX])
{
    uint8_t mode = (uint8_t)(survey->chip->mode_count - 1);
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        while (lit[output] && mode > 0 && !output_is_in_mode(output, &survey->chip->modes[mode]))
            mode--;
    return mode;
}

void survey_start(struct survey *survey, const struct chip *chip)
{
    *survey = (struct survey){
        .chip = chip, .mode = (uint8_t)(chip->mode_count - 1), .unexplained_dark = -1};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        survey->findings.unknown[output] = output_is_in_mode(output, &chip->modes[survey->mode]);
    ask_next(survey);
}

void survey_stop(struct survey *survey)
{
    survey->question = (struct question){.type = QUESTION_NONE, .mode = survey->mode};
}

static void record(struct survey *survey, unsigned output, const struct feature *feature)
{
    survey->findings.unknown[output] = false;
    survey->findings.features[output] = *feature;
    if (feature->type == FEATURE_NONE)
        return;
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++)
        survey->axes[axis].lit |= line_bit(output, axis);
}

void survey_answer_what(struct survey *survey, const struct feature *feature)
{
    struct findings *findings = &survey->findings;
    unsigned output = survey->question.output;
    bool dark = feature->type == FEATURE_NONE;

    for (int other; (other = findings_clash(findings, feature)) >= 0;) {
        findings->features[other] = (struct feature){.type = FEATURE_NONE};
        findings->unknown[other] = true;
        findings->evidence_count = 0;
    }
    record(survey, output, feature);
    if (feature_number(feature))
        findings->evidence[findings->evidence_count++] = (uint8_t)output;
    survey->unexplained_dark = dark ? (int)output : -1;
    survey->dark_run = dark ? survey->dark_run + 1 : 0;
    ask_next(survey);
}

/* The grid was dark, so its pin may be a segment. */
static void step_mode_down(struct survey *survey)
{
    const struct chip_mode *mode = &survey->chip->modes[--survey->mode];

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (output_is_in_mode(output, mode) && !output_is_in_mode(output, mode + 1))
            survey->findings.unknown[output] = true;
}

void survey_answer_any(struct survey *survey, bool lit)
{
    const struct question *question = &survey->question;
    struct line_knowledge *known = &survey->axes[question->axis];

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (question->lit[output] && !lit)
            survey->findings.unknown[output] = false;

    switch (question->suspicion) {
    case SUSPECT_SHARED_GRID:
        survey->mode_settled = lit;
        if (lit)
            known->lit |= question->lines;
        else
            step_mode_down(survey);
        break;
    case SUSPECT_LINE:
        known->just_found_dark = !lit;
        if (lit) {
            known->lit |= question->lines;
        } else {
            survey->unexplained_dark = -1;
            survey->dark_run = 0;
        }
        break;
    case SUSPECT_ALL_UNSEEN_LINES:
        known->just_found_dark = false;
        known->some_lit = lit ? question->lines : 0;
        break;
    case SUSPECT_RUN:
        survey->dark_run = lit ? 0 : survey->dark_run + outputs_count(question->lit);
        break;
    }
    ask_next(survey);
}

void survey_answer_compare(struct survey *survey, const bool wrong[OUTPUTS_MAX])
{
    struct guesses *guesses = &survey->guesses;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        if (wrong[output]) {
            guesses->standing[output] = false;
            guesses->more_colors = false;
        }
    }

    if (outputs_count(guesses->standing) <= --survey->patterns_left) {
        /* Single questions are now quicker. They gather fresh evidence, and more is needed. */
        survey->patterns_left = 0;
        survey->failed_layouts++;
        survey->findings.evidence_count = 0;
    } else if (!survey->patterns_left) {
        for (unsigned output = 0; output < OUTPUTS_MAX; output++)
            if (guesses->standing[output])
                record(survey, output, &guesses->features[output]);
        /* What is left may follow another layout, as a second row of digits does. */
        if (!guesses->more_colors)
            survey->findings.evidence_count = 0;
    }
    ask_next(survey);
}
