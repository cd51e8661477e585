#include "output_role.h"

#include "base/text.h"

/* A part's first name is the one that is printed. */
static const struct {
    const char *name;
    enum digit_part part;
} part_names[] = {
    {"a", PART_A},     {"b", PART_B},   {"c", PART_C},    {"d", PART_D},         {"e", PART_E},
    {"f", PART_F},     {"g", PART_G},   {"g1", PART_G},   {"g2", PART_G2},       {"h", PART_H},
    {"j", PART_J},     {"k", PART_K},   {"l", PART_L},    {"m", PART_M},         {"n", PART_N},
    {"dot", PART_DOT}, {".", PART_DOT}, {"dp", PART_DOT}, {"colon", PART_COLON}, {":", PART_COLON},
};

static int parse_part(struct output_role *out, const char *text, struct error *error)
{
    char *name;
    unsigned long digit = strtoul(text, &name, 10);

    if (digit < 1 || digit > BOARD_DIGITS_MAX)
        return error_set(error, EINVAL, "digits are counted from the left, from 1 to at most %d",
                         BOARD_DIGITS_MAX);
    name += *name == ' ';
    for (size_t i = 0; i < ARRAY_LENGTH(part_names); i++) {
        if (strcmp(name, part_names[i].name) == 0) {
            *out = (struct output_role){
                .type = ROLE_PART, .digit = (unsigned)digit, .part = part_names[i].part};
            return 0;
        }
    }
    return error_set(error, EINVAL, "after the digit comes a segment's letter, as in %lua", digit);
}

static bool copy_word(char *out, size_t size, const char *word)
{
    size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789-_");
    if (length >= size || word[length])
        return false;
    memcpy(out, word, length + 1);
    return true;
}

int output_role_copy_name(char out[NAME_SIZE], const char *word, struct error *error)
{
    if (!copy_word(out, NAME_SIZE, word))
        return error_set(error, EINVAL, "a name is one word of up to %d letters, digits, - and _",
                         NAME_LENGTH_MAX);
    return 0;
}

static int parse_led(struct output_role *out, const char *text, struct error *error)
{
    size_t length = strcspn(text, " ");
    char name[NAME_SIZE + 1];

    /* "led 3" means led3. */
    snprintf(name, sizeof(name), "%s%.*s", strspn(text, FIGURES) == length ? "led" : "",
             (int)length, text);
    *out = (struct output_role){.type = ROLE_LED};
    if (text[length] && !copy_word(out->color, sizeof(out->color), text + length + 1))
        return error_set(error, EINVAL, "a colour is one word of up to %d letters",
                         LED_COLOR_SIZE - 1);
    return output_role_copy_name(out->led, name, error);
}

int output_role_parse(struct output_role *out, const char *text, struct error *error)
{
    if (isdigit((unsigned char)text[0]))
        return parse_part(out, text, error);
    if (strncmp(text, "led ", 4) == 0 && text[4])
        return parse_led(out, text + 4, error);
    if (strncmp(text, "led", 3) == 0 && isdigit((unsigned char)text[3]))
        return parse_led(out, text, error);
    return error_set(error, EINVAL, "expected a segment such as 2a, an LED such as led play, or -");
}

const char *output_role_part_name(enum digit_part part)
{
    size_t i = 0;
    while (part_names[i].part != part)
        i++;
    return part_names[i].name;
}

void output_role_format(const struct output_role *role, char out[ROLE_TEXT_SIZE])
{
    if (role->type == ROLE_LED) {
        snprintf(out, ROLE_TEXT_SIZE, "%s%s%s", role->led, role->color[0] ? " " : "", role->color);
        return;
    }
    snprintf(out, ROLE_TEXT_SIZE, "%u%s", role->digit, output_role_part_name(role->part));
}

static bool same_position(struct position a, struct position b)
{
    return a.grid == b.grid && a.segment == b.segment;
}

struct output_role output_role_on_board(const struct board *board, struct position position)
{
    for (unsigned digit = 0; digit < board->digit_count; digit++)
        for (enum digit_part part = 0; part < PART_COUNT; part++)
            if (same_position(board->digits[digit].parts[part], position))
                return (struct output_role){.type = ROLE_PART, .digit = digit + 1, .part = part};

    struct output_role role = {.type = ROLE_NONE};
    for (size_t i = 0; i < board->led_count; i++) {
        const struct board_led *led = &board->leds[i];
        for (unsigned color = 0; color < led->color_count; color++) {
            if (!same_position(led->colors[color].position, position))
                continue;
            role.type = ROLE_LED;
            memcpy(role.led, led->name, sizeof(role.led));
            memcpy(role.color, led->colors[color].name, sizeof(role.color));
        }
    }
    return role;
}

bool output_role_needs_fourteen_segments(const struct output_role *role)
{
    return role->type == ROLE_PART && role->part >= PART_G2 && role->part <= PART_N;
}

bool output_role_same_led(const struct output_role *a, const struct output_role *b)
{
    return a->type == ROLE_LED && b->type == ROLE_LED && strcmp(a->led, b->led) == 0;
}

bool output_role_clashes(const struct output_role *a, const struct output_role *b)
{
    if (output_role_same_led(a, b))
        return !a->color[0] || !b->color[0] || strcmp(a->color, b->color) == 0;
    return a->type == ROLE_PART && b->type == ROLE_PART && a->digit == b->digit &&
           a->part == b->part;
}

static size_t stem_length(const char *name)
{
    size_t length = strlen(name);
    while (length > 0 && isdigit((unsigned char)name[length - 1]))
        length--;
    return length;
}

unsigned output_role_number(const struct output_role *role)
{
    if (role->type != ROLE_LED)
        return role->type == ROLE_PART && role->part != PART_COLON ? role->digit : 0;

    size_t stem = stem_length(role->led);
    if (role->led[stem] == '0' || stem > NAME_LENGTH_MAX - 2)
        return 0;
    unsigned long number = strtoul(role->led + stem, NULL, 10);
    return number <= BOARD_DIGITS_MAX ? (unsigned)number : 0;
}

bool output_role_same_kind(const struct output_role *a, const struct output_role *b)
{
    if (a->type != b->type)
        return false;
    if (a->type == ROLE_PART)
        return a->part == b->part;
    size_t stem = stem_length(a->led);
    return stem == stem_length(b->led) && strncmp(a->led, b->led, stem) == 0 &&
           strcmp(a->color, b->color) == 0;
}

struct output_role output_role_renumbered(const struct output_role *role, unsigned number)
{
    struct output_role renumbered = *role;
    size_t stem = stem_length(role->led);

    if (role->type == ROLE_LED)
        snprintf(renumbered.led + stem, sizeof(renumbered.led) - stem, "%u", number);
    else
        renumbered.digit = number;
    return renumbered;
}
