#include "learn.h"

#include "base/memory.h"
#include "config/board_file.h"

static void print_position(FILE *out, struct position position)
{
    if (position_is_wired(position))
        fprintf(out, "%u.%u", position.grid, position.segment);
    else
        fprintf(out, "-");
}

static unsigned collect_digits(const struct findings *findings, struct board_digit *digits)
{
    unsigned count = 0;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        const struct output_role *role = &findings->roles[output];
        if (role->type != ROLE_PART)
            continue;
        struct board_digit *digit = &digits[role->digit - 1];
        digit->parts[role->part] = output_position(output);
        digit->fourteen_segments |= output_role_needs_fourteen_segments(role);
        if (role->digit > count)
            count = role->digit;
    }
    return count;
}

static void print_digit(FILE *out, unsigned number, const struct board_digit *digit)
{
    fprintf(out, "%u =", number);
    for (int i = 0; i < (digit->fourteen_segments ? FOURTEEN_SEGMENTS : SEVEN_SEGMENTS); i++) {
        fprintf(out, " ");
        print_position(out, digit->parts[segment_order[i]]);
    }
    if (position_is_wired(digit->parts[PART_DOT])) {
        fprintf(out, " ");
        print_position(out, digit->parts[PART_DOT]);
    }
    fprintf(out, "\n");
}

static void print_digits(FILE *out, const struct findings *findings)
{
    struct board_digit digits[BOARD_DIGITS_MAX] = {0};
    unsigned count = collect_digits(findings, digits);
    const char *heading = "\n[colons]\n";

    if (count)
        fprintf(out, "\n[digits]\n# GRID.SEG of each segment from a, then of the dot\n");
    for (unsigned i = 0; i < count; i++)
        print_digit(out, i + 1, &digits[i]);

    for (unsigned i = 0; i < count; i++) {
        if (!position_is_wired(digits[i].parts[PART_COLON]))
            continue;
        fprintf(out, "%s%u = ", heading, i + 1);
        print_position(out, digits[i].parts[PART_COLON]);
        fprintf(out, "\n");
        heading = "";
    }
}

/* led2 before led10, so that a bar fills in order; and red, the colour of "on", first. */
static int compare_leds(const void *left, const void *right)
{
    const struct output_role *a = *(const struct output_role *const *)left;
    const struct output_role *b = *(const struct output_role *const *)right;
    int order = strverscmp(a->led, b->led);

    if (order == 0)
        order = (strcmp(b->color, "red") == 0) - (strcmp(a->color, "red") == 0);
    return order ? order : strcmp(a->color, b->color);
}

static void print_leds(FILE *out, const struct findings *findings)
{
    const struct output_role *leds[OUTPUTS_MAX];
    size_t count = 0;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (findings->roles[output].type == ROLE_LED)
            leds[count++] = &findings->roles[output];
    if (!count)
        return;

    qsort(leds, count, sizeof(const struct output_role *), compare_leds);
    fprintf(out, "\n[leds]\n# in the order that a bar fills them");
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || !output_role_same_led(leds[i - 1], leds[i]))
            fprintf(out, "\n%s =", leds[i]->led);
        fprintf(out, " %s%s", leds[i]->color, leds[i]->color[0] ? ":" : "");
        print_position(out, output_position((unsigned)(leds[i] - findings->roles)));
    }
    fprintf(out, "\n");
}

char *draft_text(const struct draft *draft)
{
    char *text = NULL;
    size_t size;
    FILE *out = check_allocation(open_memstream(&text, &size));
    fprintf(out, "[board]\ntitle = %s\nchip = %s\n", draft->title, draft->chip_name);
    print_digits(out, &draft->plan.findings);
    print_leds(out, &draft->plan.findings);
    for (size_t i = 0; i < draft->key_count; i++) {
        char name[CHIP_KEY_NAME_SIZE];
        chip_key_name(draft->plan.chip, draft->keys[i].chip_key, name);
        fprintf(out, "%s%s = %s\n", i ? "" : "\n[keys]\n", draft->keys[i].name, name);
    }
    return check_allocation(fclose(out) == 0 ? text : NULL);
}

bool draft_is_empty(const struct draft *draft)
{
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (draft->plan.findings.roles[output].type != ROLE_NONE)
            return false;
    return draft->key_count == 0;
}
