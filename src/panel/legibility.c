#include "panel/legibility.h"

#include "base/utf8.h"
#include "font.h"
#include "number.h"

/* The widest values of a dial are those near its ends. */
enum { DIAL_STEPS_TRIED = 12 };

static bool has_seven_segments(const struct config *config, size_t display)
{
    struct row row = row_of_display(config, display);
    bool found = false;
    for (size_t i = 0; i < row.count; i++)
        found |= !row.shapes[i].fourteen_segments;
    free(row.shapes);
    return found;
}

/* On seven segments, "12s" is 125. */
static int check_affix(const char *name, const char *text, struct error *error)
{
    char symbols[TEXT_SIZE];
    symbols_from_text(text, symbols);
    bool is_prefix = strcmp(name, "prefix") == 0;
    if (!*symbols || (!is_prefix && strcmp(name, "suffix") != 0))
        return 0;
    char next_to_number = symbols[is_prefix ? strlen(symbols) - 1 : 0];
    for (const char *figure = FIGURES; *figure && !strchr(FIGURES, next_to_number); figure++)
        if (font_pattern(next_to_number, false) == font_pattern(*figure, false))
            return error_set(error, EINVAL,
                             "on seven segments this %s adds a %c to the number; part them with a "
                             "blank, as in %s = \"%s%s%s\"",
                             name, *figure, name, is_prefix ? "" : " ", text, is_prefix ? " " : "");
    return 0;
}

static int check_text(const struct config *config, size_t display, const char *name,
                      const char *text, struct error *error)
{
    bool is_seven = has_seven_segments(config, display);
    for (const char *at = text; *at;) {
        char character[5] = "";
        char symbols[TEXT_SIZE];
        utf8_encode(utf8_next(&at), character);
        symbols_from_text(character, symbols);
        if (*symbols && !font_has_glyph(*symbols, !is_seven))
            return error_set(error, EINVAL,
                             "the digits cannot show \"%s\", and light three bars for it; write "
                             "another character, or leave it out",
                             character);
    }
    return is_seven ? check_affix(name, text, error) : 0;
}

static bool write_number(const struct config *config, size_t display, struct number number,
                         enum align align, char text[TEXT_SIZE])
{
    struct row row = row_of_display(config, display);
    bool fits = number_format(&number, &row, align, text);
    free(row.shapes);
    return fits;
}

static int check_dial(const struct config *config, size_t display, const struct dial_config *dial,
                      const struct number_style *style, struct error *error)
{
    int64_t steps = (dial->max - dial->min) / dial->step;
    char texts[2][TEXT_SIZE] = {"", ""};
    for (int64_t i = 0; i <= steps; i++) {
        if (i == DIAL_STEPS_TRIED && steps - DIAL_STEPS_TRIED > i) {
            i = steps - DIAL_STEPS_TRIED;
            texts[(i + 1) % 2][0] = '\0';
        }
        double value = dial_number(dial->min + i * dial->step);
        if (!write_number(config, display, number_in_style(value, -1, style), ALIGN_DEFAULT,
                          texts[i % 2]))
            return error_set(error, EINVAL,
                             "%.15g is too wide for the digits, and shows as dashes; shorten the "
                             "prefix or suffix, or narrow min and max",
                             value);
        if (strcmp(texts[0], texts[1]) == 0)
            return error_set(error, EINVAL,
                             "%.15g and %.15g look the same, as \"%s\"; make room for the decimals "
                             "with a shorter prefix or suffix, or take a larger step",
                             dial_number(dial->min + (i - 1) * dial->step), value, texts[0]);
    }
    return 0;
}

const struct legibility_checks legibility_checks = {.text = check_text, .dial = check_dial};

const char *legibility_of_value(const struct config *config, size_t source,
                                const struct source_value *value)
{
    for (const struct page_config *page = config->pages; page < config->pages + config->page_count;
         page++) {
        int followed = page->dial >= 0 ? config->dials[page->dial].source : page->source;
        char text[TEXT_SIZE];
        if (followed == (int)source && !isnan(value->number) && page->format != FORMAT_TEXT &&
            page->format != FORMAT_TIME &&
            !write_number(config, page->display,
                          number_in_style(value->number, value->decimals, &page->style),
                          page->align, text))
            return "the value is too wide for the digits; use scale, or a shorter prefix or suffix";
    }
    return NULL;
}
