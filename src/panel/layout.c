#include "layout.h"

#include "font.h"

enum { DOT = 1U << PART_DOT, COLON = 1U << PART_COLON };

/* One digit's worth of a scrolling text. */
struct cell {
    char symbol;
    char mark; /* the dot or colon that has joined it, or NUL */
};

struct digit_shape digit_shape_of(const struct panel_config *panel, size_t digit)
{
    const struct board_digit *wiring = &panel->board->digits[digit];
    struct digit_shape shape = {.fourteen_segments = wiring->fourteen_segments,
                                .colon_is_point = panel->colon_is_point};
    for (unsigned part = 0; part < PART_COUNT; part++)
        if (position_is_wired(wiring->parts[part]))
            shape.parts |= (uint16_t)(1U << part);
    return shape;
}

struct row row_of_display(const struct config *config, size_t display)
{
    const struct display_digit *digits = config->displays[display].digits;
    struct row row = {.count = config->displays[display].digit_count};
    row.shapes = xcalloc(row.count + 1, sizeof(*row.shapes));
    for (size_t i = 0; i < row.count; i++)
        row.shapes[i] = digit_shape_of(&config->panels[digits[i].panel], digits[i].digit);
    return row;
}

static bool is_mark(char symbol)
{
    return symbol == '.' || symbol == ',' || symbol == ':' || symbol == SYMBOL_SEPARATOR;
}

/* The part that a dot or colon would light, on a digit where `lit` is in use. Gives 0 if none is
 * free, and for any other symbol. */
static uint16_t mark_part(char symbol, struct digit_shape shape, unsigned lit)
{
    unsigned free_parts = shape.parts & ~lit;
    if (!is_mark(symbol))
        return 0;
    if (symbol == ':' && (free_parts & COLON))
        return COLON;
    if (free_parts & DOT)
        return DOT;
    bool may_use_colon =
        symbol == SYMBOL_SEPARATOR || (shape.colon_is_point && !(shape.parts & DOT));
    return may_use_colon ? (uint16_t)(free_parts & COLON) : 0;
}

static uint16_t own_digit(char symbol, struct digit_shape shape)
{
    uint16_t part = mark_part(symbol, shape, 0);
    if (part)
        return part;
    if (symbol == SYMBOL_SEPARATOR)
        symbol = '.';
    return font_pattern(symbol, shape.fourteen_segments) & shape.parts;
}

/* Some boards have a first digit that can only show a 1, for example. */
static bool is_misread(char symbol, struct digit_shape shape)
{
    uint16_t whole = font_pattern(symbol, shape.fourteen_segments);
    uint16_t lit = whole & shape.parts;
    if (lit == whole || !strchr("-." FIGURES, symbol))
        return false;
    for (const char *other = " -" FIGURES; *other; other++)
        if (lit == font_pattern(*other, shape.fourteen_segments))
            return own_digit(symbol, shape) == lit; /* else it is a point, and lights the dot */
    return false;
}

/* Returns the index after the last digit used, which is above row->count if they run out.
 * patterns and has_misread may be NULL. */
static size_t lay_from(const struct row *row, const char *symbols, size_t start, uint16_t *patterns,
                       bool *has_misread)
{
    size_t digit = start;
    for (; *symbols && digit < row->count; digit++) {
        struct digit_shape shape = row->shapes[digit];
        if (has_misread)
            *has_misread |= is_misread(*symbols, shape);
        uint16_t pattern = own_digit(*symbols++, shape);
        for (uint16_t part; (part = mark_part(*symbols, shape, pattern));) {
            pattern |= part;
            symbols++;
        }
        if (patterns)
            patterns[digit] = pattern;
    }
    return *symbols ? row->count + 1 : digit;
}

bool layout_fits(const struct row *row, const char *symbols)
{
    return lay_from(row, symbols, 0, NULL, NULL) <= row->count;
}

size_t layout_indent(size_t spare, enum align align)
{
    return align == ALIGN_RIGHT ? spare : align == ALIGN_CENTER ? spare / 2 : 0;
}

/* The width depends on which digits the marks meet, so this begins with the narrowest that the
 * symbols could be, and moves left until there is room. */
static size_t find_start(const struct row *row, const char *symbols, enum align align)
{
    size_t narrowest = 0;
    for (const char *symbol = symbols; *symbol; symbol++)
        narrowest += !is_mark(*symbol);

    /* A number moves to where its point meets the colon. From the right, the loop below finds that.
     */
    size_t point = strcspn(symbols, ".,");
    bool has_point = point > 0 && symbols[point];
    for (size_t digit = 0; has_point && align != ALIGN_RIGHT && digit < row->count; digit++) {
        struct digit_shape shape = row->shapes[digit];
        if (shape.colon_is_point && mark_part('.', shape, 0) == COLON && digit + 1 >= point &&
            lay_from(row, symbols, digit + 1 - point, NULL, NULL) <= row->count)
            return digit + 1 - point;
    }

    size_t start = layout_indent(row->count - narrowest, align);
    for (; start > 0; start--) {
        size_t end = lay_from(row, symbols, start, NULL, NULL);
        if (end <= row->count && start <= layout_indent(row->count - (end - start), align))
            break;
    }
    return start;
}

bool layout_place(const struct row *row, const char *symbols, enum align align, uint16_t *patterns)
{
    if (!layout_fits(row, symbols))
        return false;
    memset(patterns, 0, row->count * sizeof(*patterns));
    lay_from(row, symbols, find_start(row, symbols, align), patterns, NULL);
    return true;
}

bool layout_fits_number(const struct row *row, const char *symbols, enum align align)
{
    if (!layout_fits(row, symbols))
        return false;
    bool has_misread = false;
    lay_from(row, symbols, find_start(row, symbols, align), NULL, &has_misread);
    return !has_misread;
}

/* The last digit does not count: on an upside-down board it has no dot, and the mark simply
 * appears one scroll step later. */
static bool joins_on_every_digit(const struct row *row, char symbol, char mark)
{
    if (!is_mark(mark))
        return false;
    size_t count = row->count > 1 ? row->count - 1 : row->count;
    for (size_t i = 0; i < count; i++) {
        struct digit_shape shape = row->shapes[i];
        if (!mark_part(mark, shape, own_digit(symbol, shape)))
            return false;
    }
    return true;
}

/* A mark that joined on some digits only would make the text behind it jump at each step. */
static size_t split_cells(const struct row *row, const char *symbols, struct cell cells[TEXT_SIZE])
{
    size_t count = 0;
    for (; *symbols; count++) {
        struct cell cell = {.symbol = *symbols++};
        if (joins_on_every_digit(row, cell.symbol, *symbols))
            cell.mark = *symbols++;
        cells[count] = cell;
    }
    return count;
}

size_t layout_strip_length(const struct row *row, const char *symbols)
{
    struct cell cells[TEXT_SIZE];
    return split_cells(row, symbols, cells);
}

static uint16_t cell_pattern(struct cell cell, struct digit_shape shape)
{
    uint16_t pattern = own_digit(cell.symbol, shape);
    return pattern | mark_part(cell.mark, shape, pattern);
}

void layout_strip(const struct row *row, const char *symbols, size_t gap, size_t offset,
                  uint16_t *patterns)
{
    struct cell cells[TEXT_SIZE];
    size_t count = split_cells(row, symbols, cells);
    for (size_t i = 0; i < row->count; i++, offset++) {
        if (offset >= count + gap)
            offset = 0;
        patterns[i] = offset < count ? cell_pattern(cells[offset], row->shapes[i]) : 0;
    }
}

void layout_dashes(const struct row *row, uint16_t *patterns)
{
    for (size_t i = 0; i < row->count; i++)
        patterns[i] = own_digit('-', row->shapes[i]);
}
