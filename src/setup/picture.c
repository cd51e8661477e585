#include "learn.h"

enum { ROWS = 5, DIGIT_WIDTH = 8, DIGITS_PER_BAND = 8 };

static const struct {
    uint8_t row;
    uint8_t column;
    char text[4];
} strokes[PART_COUNT] = {
    [PART_A] = {0, 1, "---"}, [PART_B] = {1, 4, "|"},  [PART_C] = {3, 4, "|"},
    [PART_D] = {4, 1, "---"}, [PART_E] = {3, 0, "|"},  [PART_F] = {1, 0, "|"},
    [PART_G] = {2, 1, "---"}, [PART_G2] = {2, 3, "-"}, [PART_DOT] = {4, 5, "o"},
    [PART_H] = {1, 1, "\\"},  [PART_J] = {1, 2, "|"},  [PART_K] = {1, 3, "/"},
    [PART_L] = {3, 1, "/"},   [PART_M] = {3, 2, "|"},  [PART_N] = {3, 3, "\\"},
};

struct digits {
    uint16_t patterns[BOARD_DIGITS_MAX];
    bool fourteen_segments[BOARD_DIGITS_MAX];
    unsigned count;
};

static void note_part(struct digits *digits, const struct output_role *role, bool lit)
{
    if (role->type != ROLE_PART)
        return;
    if (role->digit > digits->count)
        digits->count = role->digit;
    if (output_role_needs_fourteen_segments(role))
        digits->fourteen_segments[role->digit - 1] = true;
    if (lit)
        digits->patterns[role->digit - 1] |= (uint16_t)(1U << role->part);
}

static void print_digit_row(const struct digits *digits, unsigned digit, unsigned row)
{
    char cell[DIGIT_WIDTH];

    memset(cell, ' ', sizeof(cell));
    for (enum digit_part part = 0; part < PART_COUNT; part++) {
        bool half = part == PART_G && digits->fourteen_segments[digit];
        if (digits->patterns[digit] >> part & 1 && strokes[part].row == row)
            memcpy(cell + strokes[part].column, strokes[part].text,
                   half ? 1 : strlen(strokes[part].text));
    }
    fwrite(cell, 1, sizeof(cell), stdout);
}

static void print_band(const struct digits *digits, unsigned first, unsigned end)
{
    for (unsigned row = 0; row < ROWS; row++) {
        printf("    ");
        for (unsigned digit = first; digit < end; digit++)
            print_digit_row(digits, digit, row);
        printf("\n");
    }
    for (unsigned digit = first; digit < end; digit++)
        printf("%*s(%u)", digit < 10 ? 5 : 4, "", digit + 1);
    printf("\n");
}

static void print_leds(const struct question_plan *plan)
{
    bool any_guessed = false;
    bool any_lit = false;

    for (unsigned number = 1; number <= BOARD_DIGITS_MAX; number++) {
        for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
            const struct output_role *guess = &plan->guesses.roles[output];
            char text[ROLE_TEXT_SIZE];
            if (guess->type != ROLE_LED || output_role_number(guess) != number)
                continue;
            any_guessed = true;
            if (!plan->question.lit[output])
                continue;
            output_role_format(guess, text);
            printf("%s%s", any_lit ? ", " : "    LEDs: ", text);
            any_lit = true;
        }
    }
    if (any_guessed)
        printf("%s\n", any_lit ? "" : "    LEDs: all dark");
}

void picture_print(const struct question_plan *plan)
{
    struct digits digits = {0};

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        note_part(&digits, &plan->findings.roles[output], false);
        note_part(&digits, &plan->guesses.roles[output], plan->question.lit[output]);
    }
    for (unsigned first = 0; first < digits.count; first += DIGITS_PER_BAND) {
        unsigned end = first + DIGITS_PER_BAND;
        print_band(&digits, first, end < digits.count ? end : digits.count);
    }
    print_leds(plan);
}
