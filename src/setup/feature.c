#include "feature.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

const enum digit_part segment_order[FOURTEEN_SEGMENTS] = {
    PART_A,  PART_B, PART_C, PART_D, PART_E, PART_F, PART_G,
    PART_G2, PART_H, PART_J, PART_K, PART_L, PART_M, PART_N,
};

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

static int parse_part(struct feature *out, const char *text, struct error *error)
{
    char *name;
    unsigned long digit = strtoul(text, &name, 10);

    if (digit < 1 || digit > BOARD_DIGITS_MAX)
        return error_set(error, EINVAL, "digits are counted from the left, from 1 to at most %d",
                         BOARD_DIGITS_MAX);
    name += *name == ' ';
    for (size_t i = 0; i < ARRAY_LENGTH(part_names); i++) {
        if (strcmp(name, part_names[i].name) == 0) {
            *out = (struct feature){
                .type = FEATURE_PART, .digit = (unsigned)digit, .part = part_names[i].part};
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

int feature_copy_name(char out[NAME_SIZE], const char *word, struct error *error)
{
    if (!copy_word(out, NAME_SIZE, word))
        return error_set(error, EINVAL, "a name is one word of up to %d letters, digits, - and _",
                         NAME_LENGTH_MAX);
    return 0;
}

static int parse_led(struct feature *out, const char *text, struct error *error)
{
    size_t length = strcspn(text, " ");
    char name[NAME_SIZE + 1];

    /* "led 3" means led3. */
    snprintf(name, sizeof(name), "%s%.*s", strspn(text, "0123456789") == length ? "led" : "",
             (int)length, text);
    *out = (struct feature){.type = FEATURE_LED};
    if (text[length] && !copy_word(out->color, sizeof(out->color), text + length + 1))
        return error_set(error, EINVAL, "a colour is one word of up to %d letters",
                         LED_COLOR_SIZE - 1);
    return feature_copy_name(out->led, name, error);
}

int feature_parse(struct feature *out, const char *text, struct error *error)
{
    if (isdigit((unsigned char)text[0]))
        return parse_part(out, text, error);
    if (strncmp(text, "led ", 4) == 0 && text[4])
        return parse_led(out, text + 4, error);
    if (strncmp(text, "led", 3) == 0 && isdigit((unsigned char)text[3]))
        return parse_led(out, text, error);
    return error_set(error, EINVAL, "expected a segment such as 2a, an LED such as led play, or -");
}

const char *feature_part_name(enum digit_part part)
{
    size_t i = 0;
    while (part_names[i].part != part)
        i++;
    return part_names[i].name;
}

void feature_format(const struct feature *feature, char out[FEATURE_TEXT_SIZE])
{
    if (feature->type == FEATURE_LED) {
        snprintf(out, FEATURE_TEXT_SIZE, "%s%s%s", feature->led, feature->color[0] ? " " : "",
                 feature->color);
        return;
    }
    snprintf(out, FEATURE_TEXT_SIZE, "%u%s", feature->digit, feature_part_name(feature->part));
}

static bool same_position(struct position a, struct position b)
{
    return a.grid == b.grid && a.segment == b.segment;
}

struct feature feature_on_board(const struct board *board, struct position position)
{
    for (unsigned digit = 0; digit < board->digit_count; digit++)
        for (enum digit_part part = 0; part < PART_COUNT; part++)
            if (same_position(board->digits[digit].parts[part], position))
                return (struct feature){.type = FEATURE_PART, .digit = digit + 1, .part = part};

    struct feature feature = {.type = FEATURE_NONE};
    for (size_t i = 0; i < board->led_count; i++) {
        const struct board_led *led = &board->leds[i];
        for (unsigned color = 0; color < led->color_count; color++) {
            if (!same_position(led->colors[color].position, position))
                continue;
            feature.type = FEATURE_LED;
            memcpy(feature.led, led->name, sizeof(feature.led));
            memcpy(feature.color, led->colors[color].name, sizeof(feature.color));
        }
    }
    return feature;
}

bool feature_needs_fourteen_segments(const struct feature *feature)
{
    return feature->type == FEATURE_PART && feature->part >= PART_G2 && feature->part <= PART_N;
}

bool feature_same_led(const struct feature *a, const struct feature *b)
{
    return a->type == FEATURE_LED && b->type == FEATURE_LED && strcmp(a->led, b->led) == 0;
}

bool feature_clashes(const struct feature *a, const struct feature *b)
{
    if (feature_same_led(a, b))
        return !a->color[0] || !b->color[0] || strcmp(a->color, b->color) == 0;
    return a->type == FEATURE_PART && b->type == FEATURE_PART && a->digit == b->digit &&
           a->part == b->part;
}

static size_t stem_length(const char *name)
{
    size_t length = strlen(name);
    while (length > 0 && isdigit((unsigned char)name[length - 1]))
        length--;
    return length;
}

unsigned feature_number(const struct feature *feature)
{
    if (feature->type != FEATURE_LED)
        return feature->type == FEATURE_PART && feature->part != PART_COLON ? feature->digit : 0;

    size_t stem = stem_length(feature->led);
    if (feature->led[stem] == '0' || stem > NAME_LENGTH_MAX - 2)
        return 0;
    unsigned long number = strtoul(feature->led + stem, NULL, 10);
    return number <= BOARD_DIGITS_MAX ? (unsigned)number : 0;
}

bool feature_same_kind(const struct feature *a, const struct feature *b)
{
    if (a->type != b->type)
        return false;
    if (a->type == FEATURE_PART)
        return a->part == b->part;
    size_t stem = stem_length(a->led);
    return stem == stem_length(b->led) && strncmp(a->led, b->led, stem) == 0 &&
           strcmp(a->color, b->color) == 0;
}

struct feature feature_renumbered(const struct feature *feature, unsigned number)
{
    struct feature renumbered = *feature;
    size_t stem = stem_length(feature->led);

    if (feature->type == FEATURE_LED)
        snprintf(renumbered.led + stem, sizeof(renumbered.led) - stem, "%u", number);
    else
        renumbered.digit = number;
    return renumbered;
}
