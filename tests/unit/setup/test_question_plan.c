/* Hundreds of made-up panels, planed by an owner who sees only what lights up. */
#include <stdio.h>

#include "../../../src/setup/question_plan.h"
#include "unit.h"

struct panel {
    const struct chip *chip;
    const struct chip_mode *mode;
    struct output_role wiring[OUTPUTS_MAX];
};

static void shuffle(unsigned *items, unsigned count, uint32_t *seed)
{
    for (unsigned i = count; i > 1; i--) {
        unsigned other = test_random(seed, i);
        unsigned item = items[other];
        items[other] = items[i - 1];
        items[i - 1] = item;
    }
}

static unsigned shuffled_lines(unsigned lines[LINES_MAX], unsigned mask, uint32_t *seed)
{
    unsigned count = 0;
    for (unsigned line = 0; line < LINES_MAX; line++)
        if (mask >> line & 1)
            lines[count++] = line;
    shuffle(lines, count, seed);
    return count;
}

/* Common cathode or anode, with the lines in any order, and perhaps a row of LEDs. */
static void wire_regularly(struct panel *panel, uint32_t *seed)
{
    unsigned grids[LINES_MAX];
    unsigned pins[LINES_MAX];
    unsigned grid_count = shuffled_lines(grids, panel->mode->grids, seed);
    unsigned pin_count = shuffled_lines(pins, panel->mode->segments, seed);
    bool anode = test_random(seed, 2);
    unsigned digits = 1 + test_random(seed, anode ? pin_count : grid_count);
    unsigned kinds = 1 + test_random(seed, anode ? grid_count : pin_count);

    for (unsigned digit = 0; digit < digits; digit++) {
        for (unsigned kind = 0; kind < kinds; kind++) {
            struct output_role role = {.type = ROLE_PART, .digit = digit + 1, .part = kind};
            if (kind == 8 || kind == 9) {
                role = (struct output_role){.type = ROLE_LED};
                snprintf(role.led, sizeof(role.led), "led%u", digit + 1);
                snprintf(role.color, sizeof(role.color), kind == 8 ? "red" : "green");
            }
            panel->wiring[grids[anode ? kind : digit] * CHIP_SEGMENTS_MAX +
                          pins[anode ? digit : kind]] = role;
        }
    }
}

static unsigned random_output(const struct panel *panel, uint32_t *seed)
{
    for (;;) {
        unsigned output = test_random(seed, OUTPUTS_MAX);
        if (output_is_in_mode(output, panel->mode))
            return output;
    }
}

static struct panel make_panel(unsigned swaps, uint32_t *seed)
{
    struct panel panel = {.chip = chip_at(test_random(seed, chip_count()))};

    panel.mode = &panel.chip->modes[test_random(seed, panel.chip->mode_count)];
    wire_regularly(&panel, seed);
    while (swaps--) {
        struct output_role *one = &panel.wiring[random_output(&panel, seed)];
        struct output_role *other = &panel.wiring[random_output(&panel, seed)];
        struct output_role kept = *one;
        *one = *other;
        *other = kept;
    }
    return panel;
}

static bool shows(const struct panel *panel, const bool *lit, const struct output_role *role)
{
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (lit[output] && output_role_clashes(&panel->wiring[output], role))
            return true;
    return false;
}

static void answer(struct question_plan *plan, const struct panel *panel)
{
    const struct question *question = &plan->question;
    bool wrong[OUTPUTS_MAX] = {0};
    bool any = false;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        if (question->lit[output])
            assert_true(output_is_in_mode(output, &panel->chip->modes[question->mode]));
        any |= question->lit[output] && panel->wiring[output].type != ROLE_NONE;
        if (question->type == QUESTION_COMPARE && plan->guesses.codes[output])
            wrong[output] =
                question->lit[output] != shows(panel, question->lit, &plan->guesses.roles[output]);
    }
    if (question->type == QUESTION_WHAT)
        question_plan_answer_what(plan, &panel->wiring[question->output]);
    else if (question->type == QUESTION_ANY)
        question_plan_answer_any(plan, any);
    else
        question_plan_answer_compare(plan, wrong);
}

/* Returns the number of questions. */
static unsigned learn(const struct panel *panel)
{
    struct question_plan plan;
    unsigned questions = 0;

    for (question_plan_start(&plan, panel->chip); plan.question.type != QUESTION_NONE;
         questions++) {
        assert_in_range(questions, 0, 2 * OUTPUTS_MAX);
        answer(&plan, panel);
    }
    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        const struct output_role *found = &plan.findings.roles[output];
        assert_int_equal(found->type, panel->wiring[output].type);
        if (found->type != ROLE_NONE)
            assert_true(output_role_clashes(found, &panel->wiring[output]));
    }
    return questions;
}

/* Asking about each output in turn would take 100%. */
static void assert_learned_within(unsigned swaps, unsigned percent)
{
    uint32_t seed = test_seed(swaps + 1);
    unsigned questions = 0;
    unsigned outputs = 0;

    for (int round = 0; round < 200; round++) {
        struct panel panel = make_panel(swaps, &seed);
        questions += learn(&panel);
        outputs += __builtin_popcount(panel.mode->grids) * __builtin_popcount(panel.mode->segments);
    }
    print_message("# %u questions for %u outputs\n", questions, outputs);
    assert_in_range(100 * questions, 0, percent * outputs);
}

static void test_regular_panels(void **state)
{
    (void)state;
    assert_learned_within(0, 40);
}

static void test_two_wires_crossed(void **state)
{
    (void)state;
    assert_learned_within(1, 50);
}

static void test_some_wires_crossed(void **state)
{
    (void)state;
    assert_learned_within(6, 80);
}

static void test_no_pattern_at_all(void **state)
{
    (void)state;
    assert_learned_within(500, 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_regular_panels),
        cmocka_unit_test(test_two_wires_crossed),
        cmocka_unit_test(test_some_wires_crossed),
        cmocka_unit_test(test_no_pattern_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
