#include "learn.h"

#include "base/text.h"
#include "console.h"

void dialogue_print_help(void)
{
    printf("Digits count from the left, from 1. Their segments are:\n"
           "\n"
           "     aaa               a\n"
           "    f   b         f  h j k  b\n"
           "     ggg     or     g1   g2\n"
           "    e   c         e  l m n  c\n"
           "     ddd  dot          d       dot\n"
           "\n"
           "    2a   2dot     a segment of digit 2, or its dot\n"
           "    2:            the colon after digit 2\n"
           "    led play      an LED or icon, by a name that you choose\n"
           "    led3          one in a row of LEDs\n"
           "    led3 green    one colour of an LED that has several\n"
           "    -             nothing is lit\n"
           "\n"
           "At any question: undo, help, done (skip the rest of the lights or keys), quit.\n");
}

void dialogue_ask(const struct question_plan *plan)
{
    const struct question *question = &plan->question;
    struct position position = output_position(question->output);

    if (question->type == QUESTION_WHAT) {
        printf("Output %u.%u is on. What is lit? (2a, 2dot, 2:, led NAME, or - for nothing)\n",
               position.grid, position.segment);
    } else if (question->type == QUESTION_ANY) {
        printf("%u outputs are on. Is anything at all lit? (y or n)\n",
               outputs_count(question->lit));
    } else {
        picture_print(plan);
        printf("Picture %u of %u. Is this just what is lit? (y, or what differs: 2 5dot led3, or "
               "all)\n",
               plan->guesses.pattern_count - plan->patterns_left + 1, plan->guesses.pattern_count);
    }
}

static bool is_no(const char *answer)
{
    return strcmp(answer, "n") == 0 || strcmp(answer, "no") == 0 || strcmp(answer, "-") == 0 ||
           strcmp(answer, "nothing") == 0 || strcmp(answer, "none") == 0;
}

static int refuse_clash(const struct findings *findings, unsigned output, const char *answer,
                        struct error *error)
{
    const struct output_role *earlier = &findings->roles[output];
    struct position position = output_position(output);
    char name[ROLE_TEXT_SIZE];

    output_role_format(earlier, name);
    return error_set(error, EEXIST,
                     "%s is output %u.%u already. If that was a slip, answer %s! to correct it%s",
                     name, position.grid, position.segment, answer,
                     earlier->type == ROLE_PART && earlier->part == PART_COLON
                         ? ". A colon's second dot can be an LED: led colon"
                         : "");
}

static int answer_what(struct question_plan *plan, const char *answer, struct error *error)
{
    struct output_role role = {.type = ROLE_NONE};
    char text[CONSOLE_LINE_SIZE];
    size_t length = strlen(answer);
    bool insists = length > 0 && answer[length - 1] == '!';

    snprintf(text, sizeof(text), "%.*s", (int)(length - insists), answer);
    int result = is_no(text) ? 0 : output_role_parse(&role, text, error);
    if (result < 0)
        return result;

    int earlier = findings_clash(&plan->findings, &role);
    if (earlier >= 0 && !insists)
        return refuse_clash(&plan->findings, (unsigned)earlier, text, error);
    question_plan_answer_what(plan, &role);
    return 0;
}

/* Returns whether the word names a digit, a segment, or an LED that the panel is known to have. */
static bool mark_wrong(const struct question_plan *plan, const char *word, bool wrong[OUTPUTS_MAX])
{
    unsigned long digit = word[strspn(word, FIGURES)] ? 0 : strtoul(word, NULL, 10);
    struct output_role part = {.type = ROLE_NONE};
    bool known = (digit >= 1 && digit <= BOARD_DIGITS_MAX) ||
                 (isdigit((unsigned char)word[0]) && output_role_parse(&part, word, NULL) == 0);

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        const struct output_role *role = &plan->guesses.roles[output];
        if (role->type == ROLE_NONE)
            role = &plan->findings.roles[output];

        if (strcmp(word, "all") == 0 || output_role_clashes(role, &part) ||
            (role->type == ROLE_LED && strcmp(word, role->led) == 0) ||
            (role->type == ROLE_PART && role->digit == digit)) {
            wrong[output] = true;
            known = true;
        }
    }
    return known;
}

static int answer_compare(struct question_plan *plan, const char *answer, struct error *error)
{
    bool wrong[OUTPUTS_MAX] = {0};
    char text[CONSOLE_LINE_SIZE];
    char *rest;

    snprintf(text, sizeof(text), "%s", console_is_yes(answer) ? "" : answer);
    const char *word = strtok_r(text, " ,", &rest);
    if (!console_is_yes(answer) && (!word || is_no(answer)))
        return error_set(error, EINVAL,
                         "answer y, or name the digits and LEDs that differ, so that only those "
                         "are asked again; or answer all");
    for (; word; word = strtok_r(NULL, " ,", &rest))
        if (!mark_wrong(plan, word, wrong))
            return error_set(error, EINVAL,
                             "\"%.40s\" is no digit or LED of the picture. Leave out any others: "
                             "they will be asked later",
                             word);
    question_plan_answer_compare(plan, wrong);
    return 0;
}

int dialogue_answer(struct question_plan *plan, const char *answer, struct error *error)
{
    if (plan->question.type == QUESTION_WHAT)
        return answer_what(plan, answer, error);
    if (plan->question.type == QUESTION_COMPARE)
        return answer_compare(plan, answer, error);
    if (!console_is_yes(answer) && !is_no(answer))
        return error_set(error, EINVAL, "answer y or n");
    question_plan_answer_any(plan, console_is_yes(answer));
    return 0;
}
