#include "guess.h"

struct layout {
    enum axis number_axis;
    enum axis kind_axis;
    unsigned numbers[LINES_MAX];                /* 0: not known */
    const struct output_role *kinds[LINES_MAX]; /* an example, or NULL */
    unsigned predicted;
};

/* Takes the answer into the layout, unless it contradicts the earlier ones. */
static void layout_add(struct layout *layout, unsigned output, const struct output_role *role)
{
    unsigned number_line = output_line(output, layout->number_axis);
    unsigned kind_line = output_line(output, layout->kind_axis);
    unsigned number = output_role_number(role);

    for (unsigned line = 0; line < LINES_MAX; line++) {
        const struct output_role *kind = layout->kinds[line];
        if (layout->numbers[line] && (layout->numbers[line] == number) != (line == number_line))
            return;
        if (kind && output_role_same_kind(kind, role) != (line == kind_line))
            return;
    }
    if (layout->numbers[number_line] && layout->kinds[kind_line])
        layout->predicted++;
    layout->numbers[number_line] = number;
    layout->kinds[kind_line] = role;
}

static struct layout layout_fit(const struct findings *findings, enum axis number_axis)
{
    struct layout layout = {
        .number_axis = number_axis,
        .kind_axis = number_axis == AXIS_GRID ? AXIS_SEGMENT : AXIS_GRID,
    };
    /* Segments first: the LEDs need not be numbered as the digits are. */
    for (enum output_role_type type = ROLE_PART; type <= ROLE_LED; type++) {
        for (unsigned i = 0; i < findings->evidence_count; i++) {
            unsigned output = findings->evidence[i];
            if (findings->roles[output].type == type)
                layout_add(&layout, output, &findings->roles[output]);
        }
    }
    return layout;
}

static bool has_led(const struct guesses *guesses, const struct output_role *role)
{
    for (unsigned output = 0; role->type == ROLE_LED && output < OUTPUTS_MAX; output++)
        if (output_role_same_led(&guesses->roles[output], role))
            return true;
    return false;
}

static unsigned bits_needed(unsigned largest)
{
    unsigned bits = 0;
    while (largest >> bits)
        bits++;
    return bits;
}

/* How many of the set's members are below this one. */
static unsigned rank(uint64_t set, unsigned member)
{
    return (unsigned)__builtin_popcountll(set & ((UINT64_C(1) << member) - 1));
}

/* A code is the rank of the number, then that of the kind. Each pattern is thus easy on the eye:
 * some digits whole, or one shape on every digit. */
static void assign_codes(struct guesses *guesses, enum axis kind_axis)
{
    uint64_t numbers = 0;
    uint64_t kinds = 0;

    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        if (guesses->standing[output]) {
            numbers |= UINT64_C(1) << output_role_number(&guesses->roles[output]);
            kinds |= UINT64_C(1) << output_line(output, kind_axis);
        }
    }
    if (!numbers)
        return;

    unsigned number_bits = bits_needed((unsigned)__builtin_popcountll(numbers) - 1);
    guesses->pattern_count = number_bits + bits_needed((unsigned)__builtin_popcountll(kinds));
    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        unsigned number = output_role_number(&guesses->roles[output]);
        unsigned kind = output_line(output, kind_axis);
        if (numbers >> number & 1 && kinds >> kind & 1)
            guesses->codes[output] =
                (uint16_t)(rank(numbers, number) | (rank(kinds, kind) + 1) << number_bits);
    }
}

static struct output_role layout_predict(const struct layout *layout, unsigned output)
{
    unsigned number = layout->numbers[output_line(output, layout->number_axis)];
    const struct output_role *kind = layout->kinds[output_line(output, layout->kind_axis)];

    return number && kind ? output_role_renumbered(kind, number)
                          : (struct output_role){.type = ROLE_NONE};
}

void guesses_make(struct guesses *out, const struct findings *findings)
{
    struct layout cathode = layout_fit(findings, AXIS_GRID);
    struct layout anode = layout_fit(findings, AXIS_SEGMENT);
    const struct layout *layout = anode.predicted > cathode.predicted ? &anode : &cathode;

    *out = (struct guesses){.predicted = layout->predicted};
    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        struct output_role guess = layout_predict(layout, output);
        if (!findings->unknown[output] || guess.type == ROLE_NONE ||
            findings_clash(findings, &guess) >= 0)
            continue;
        if (has_led(out, &guess)) {
            out->more_colors = true;
            continue;
        }
        out->roles[output] = guess;
        out->standing[output] = true;
    }

    /* Known outputs that fit are lit too, or the pictures would have confusing holes. */
    for (unsigned output = 0; output < OUTPUTS_MAX; output++) {
        const struct output_role *known = &findings->roles[output];
        struct output_role guess = layout_predict(layout, output);
        if (output_role_clashes(known, &guess) && !has_led(out, known))
            out->roles[output] = *known;
    }
    assign_codes(out, layout->kind_axis);
}
