#include "font.h"

#include "base/utf8.h"

/*
 *     aaaaa        aaaaaaa
 *    f     b      f h j k b
 *     ggggg        ggg GGG
 *    e     c      e l m n c
 *     ddddd  .     ddddddd  .
 *
 * The letters in the order of enum digit_part.
 */
static const char part_letters[] = "abcdefg.Ghjklmn";

/* The glyphs of '.', ',' and ':' stand in where a digit has no dot or colon to light. */
static const struct {
    char seven[8];
    char fourteen[9];
} glyphs[128] = {
    [' '] = {"", ""},
    ['!'] = {"b.", "b."},
    ['"'] = {"bf", "fj"},
    ['#'] = {"bcef", "bcdgGjm"},
    ['$'] = {"acdfg", "acdfgGjm"},
    ['%'] = {"beg", "cfkl"},
    ['&'] = {"abcdeg", "adeghkn"},
    ['\''] = {"b", "j"},
    ['('] = {"adef", "kn"},
    [')'] = {"abcd", "hl"},
    ['*'] = {"abfg", "gGhjklmn"},
    ['+'] = {"efg", "gGjm"},
    [','] = {"c", "l"},
    ['-'] = {"g", "gG"},
    ['.'] = {"d", "d"},
    ['/'] = {"beg", "kl"},
    ['0'] = {"abcdef", "abcdef"},
    ['1'] = {"bc", "bc"},
    ['2'] = {"abdeg", "abdegG"},
    ['3'] = {"abcdg", "abcdgG"},
    ['4'] = {"bcfg", "bcfgG"},
    ['5'] = {"acdfg", "acdfgG"},
    ['6'] = {"acdefg", "acdefgG"},
    ['7'] = {"abc", "abc"},
    ['8'] = {"abcdefg", "abcdefgG"},
    ['9'] = {"abcdfg", "abcdfgG"},
    [':'] = {"ad", "ad"},
    [';'] = {"acd", "jl"},
    ['<'] = {"deg", "kn"},
    ['='] = {"dg", "dgG"},
    ['>'] = {"cdg", "hl"},
    ['?'] = {"abeg", "abGm"},
    ['@'] = {"abcdeg", "abdefGj"},
    ['A'] = {"abcefg", "abcefgG"},
    ['B'] = {"cdefg", "abcdGjm"},
    ['C'] = {"adef", "adef"},
    ['D'] = {"bcdeg", "abcdjm"},
    ['E'] = {"adefg", "adefg"},
    ['F'] = {"aefg", "aefg"},
    ['G'] = {"acdef", "acdefG"},
    ['H'] = {"bcefg", "bcefgG"},
    ['I'] = {"ef", "adjm"},
    ['J'] = {"bcde", "bcde"},
    ['K'] = {"acefg", "efgkn"},
    ['L'] = {"def", "def"},
    ['M'] = {"ace", "bcefhk"},
    ['N'] = {"abcef", "bcefhn"},
    ['O'] = {"abcdef", "abcdef"},
    ['P'] = {"abefg", "abefgG"},
    ['Q'] = {"abcfg", "abcdefn"},
    ['R'] = {"eg", "abefgGn"},
    ['S'] = {"acdfg", "acdGh"},
    ['T'] = {"defg", "ajm"},
    ['U'] = {"bcdef", "bcdef"},
    ['V'] = {"bcdf", "efkl"},
    ['W'] = {"bdf", "bcefln"},
    ['X'] = {"bcefg", "hkln"},
    ['Y'] = {"bcdfg", "hkm"},
    ['Z'] = {"abdeg", "adkl"},
    ['['] = {"adef", "adef"},
    ['\\'] = {"cfg", "hn"},
    [']'] = {"abcd", "abcd"},
    ['^'] = {"abf", "ln"},
    ['_'] = {"d", "d"},
    ['`'] = {"f", "h"},
    ['a'] = {"abcdeg", "degm"},
    ['b'] = {"cdefg", "cdefgG"},
    ['c'] = {"deg", "degG"},
    ['d'] = {"bcdeg", "bcdegG"},
    ['e'] = {"abdefg", "degl"},
    ['f'] = {"aefg", "gGkm"},
    ['g'] = {"abcdfg", "bcdGk"},
    ['h'] = {"cefg", "cefgG"},
    ['i'] = {"e", "m"},
    ['j'] = {"bcd", "bcd"},
    ['k'] = {"acefg", "jkmn"},
    ['l'] = {"ef", "jm"},
    ['m'] = {"ace", "cegGm"},
    ['n'] = {"ceg", "cegG"},
    ['o'] = {"cdeg", "cdegG"},
    ['p'] = {"abefg", "abefgG"},
    ['q'] = {"abcfg", "abcfgG"},
    ['r'] = {"eg", "eg"},
    ['s'] = {"acdfg", "dGn"},
    ['t'] = {"defg", "defg"},
    ['u'] = {"cde", "cde"},
    ['v'] = {"cde", "el"},
    ['w'] = {"bdf", "celn"},
    ['x'] = {"bcefg", "hkln"},
    ['y'] = {"bcdfg", "bcdGj"},
    ['z'] = {"abdeg", "dgl"},
    ['{'] = {"bcg", "adghl"},
    ['|'] = {"ef", "jm"},
    ['}'] = {"efg", "adGkn"},
    ['~'] = {"a", "a"},
    [SYMBOL_DEGREE] = {"abfg", "abfgG"},
    [SYMBOL_UNKNOWN] = {"adg", "adgG"},
};

/* Cyrillic and Greek letters, and currency signs. NULL stands where seven segments cannot make
 * one. A row's symbol is SYMBOL_EXTRA_FIRST plus its index. */
static const struct {
    const char *characters;
    const char *seven;
    const char *fourteen;
} extra_glyphs[] = {
    {"Бб", "acdefg", "acdefgG"}, {"ГгҐґЃѓΓγ", "aef", "aef"},
    {"ДдΔδ", "bcdeg", "bcdkl"},  {"Жж", NULL, "hjklmn"},
    {"Зз", "abcdg", "acdGk"},    {"ИиЙй", "bcdef", "bcefkl"},
    {"ЛлΛλ", "abce", "bckl"},    {"ПпΠπ", "abcef", "abcef"},
    {"УуЎў", "bcdfg", "bcdfgG"}, {"ФфΦφ", NULL, "abfgGjm"},
    {"Цц", NULL, "bcdef."},      {"Чч", "bcfg", "bcfgG"},
    {"Шш", NULL, "bcdefjm"},     {"Щщ", NULL, "bcdefjm."},
    {"Ээ", "abcdg", "abcdG"},    {"Юю", NULL, "bcefgjm"},
    {"Яя", "abcfg", "abcfgGl"},  {"Θθ", "abcdefg", "abcdefgG"},
    {"Ξξ", "adg", "adgG"},       {"Σσς", NULL, "adhl"},
    {"Ψψ", NULL, "bfgGjm"},      {"ΩΏωώ\u2126", "abdfg", "abdfgG"},
    {"€", "adefg", "adefgG"},    {"£", "def", "dgGkm"},
    {"¥", "bcdfg", "gGhkm"},     {"¢", "deg", "degGm"},
};

static const char *glyph_parts(char symbol, bool fourteen_segments)
{
    unsigned index = (unsigned char)symbol;
    if (index < SYMBOL_EXTRA_FIRST)
        return fourteen_segments ? glyphs[index].fourteen : glyphs[index].seven;
    index -= SYMBOL_EXTRA_FIRST;
    return fourteen_segments ? extra_glyphs[index].fourteen : extra_glyphs[index].seven;
}

bool font_has_glyph(char symbol, bool fourteen_segments)
{
    return symbol != SYMBOL_UNKNOWN && glyph_parts(symbol, fourteen_segments);
}

uint16_t font_pattern(char symbol, bool fourteen_segments)
{
    const char *letter = glyph_parts(symbol, fourteen_segments);
    if (!letter)
        letter = glyph_parts(SYMBOL_UNKNOWN, fourteen_segments);
    unsigned pattern = 0;
    for (; *letter; letter++)
        pattern |= 1U << (strchr(part_letters, *letter) - part_letters);
    return (uint16_t)pattern;
}

enum { LATIN_FIRST = 0xC0, LATIN_ADDITIONAL_FIRST = 0x1E00 };

/* The base letter of each character from LATIN_FIRST on, or a space where it has none. */
static const char latin[] = "AAAAAA CEEEEIIIIDNOOOOOxOUUUUYP aaaaaa ceeeeiiiidnooooo/ouuuuypy"
                            "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIi  JjKkkLlLlLlL"
                            "lLlNnNnNnnNnOoOoOo  RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs"
                            "b                 f    I        Oo             Uu    Zz         "
                            "             AaIiOoUuUuUuUuUu AaAa  GgGgKkOoOo  j   Gg  NnAa  Oo"
                            "AaAaEeEeIiIiOoOoRrRrUuUuSsTt  Hh      AaEeOoOoOoOoYy";

static const char latin_additional[] =
    "AaBbBbBbCcDdDdDdDdDdEeEeEeEeEeFfGgHhHhHhHhHhIiIiKkKkKkLlLlLlLlMm"
    "MmMmNnNnNnNnOoOoOoOoPpPpRrRrRrRrSsSsSsSsSsTtTtTtTtUuUuUuUuUuVvVv"
    "WwWwWwWwWwXxXxYyZzZzZzhtwy s    AaAaAaAaAaAaAaAaAaAaAaAaEeEeEeEe"
    "EeEeEeEeIiIiOoOoOoOoOoOoOoOoOoOoOoOoUuUuUuUuUuUuUuYyYyYyYy";

/* No replacement is longer than its character's UTF-8, so the symbols fit where the text did. */
static const struct {
    uint32_t first;
    uint32_t last;
    char symbols[4];
} replacements[] = {
    {0x0009, 0x000D, " "},             /* tab and line ends */
    {0x00A0, 0x00A0, " "},             /* no-break space */
    {0x00AD, 0x00AD, ""},              /* soft hyphen */
    {0x00B0, 0x00B0, {SYMBOL_DEGREE}}, /* ° */
    {0x00B2, 0x00B2, "2"},             /* ² */
    {0x00B3, 0x00B3, "3"},             /* ³ */
    {0x00B4, 0x00B4, "'"},             /* ´ */
    {0x00B5, 0x00B5, "u"},             /* micro */
    {0x00B9, 0x00B9, "1"},             /* ¹ */
    {0x00BA, 0x00BA, {SYMBOL_DEGREE}}, /* º */
    {0x00AB, 0x00AB, "\""},            /* « */
    {0x00BB, 0x00BB, "\""},            /* » */
    {0x00C6, 0x00C6, "AE"},            /* Æ */
    {0x00DF, 0x00DF, "ss"},            /* ß */
    {0x00E6, 0x00E6, "ae"},            /* æ */
    {0x0132, 0x0132, "IJ"},            /* Ĳ */
    {0x0133, 0x0133, "ij"},            /* ĳ */
    {0x0152, 0x0152, "OE"},            /* Œ */
    {0x0153, 0x0153, "oe"},            /* œ */
    {0x02BC, 0x02BC, "'"},             /* apostrophe as a letter */
    {0x02DA, 0x02DA, {SYMBOL_DEGREE}}, /* ring above */
    {0x0300, 0x036F, ""},              /* combining accents */
    {0x03BC, 0x03BC, "u"},             /* Greek mu */
    {0x042B, 0x042B, "b|"},            /* Ы */
    {0x044B, 0x044B, "b|"},            /* ы */
    {0x1E9E, 0x1E9E, "SS"},            /* ẞ */
    {0x2000, 0x200A, " "},             /* spaces of set widths */
    {0x200B, 0x200F, ""},              /* zero-width spaces, joiners and direction marks */
    {0x2010, 0x2015, "-"},             /* hyphens and dashes */
    {0x2018, 0x201B, "'"},             /* single quotes */
    {0x201C, 0x201F, "\""},            /* double quotes */
    {0x2026, 0x2026, "..."},           /* … */
    {0x202A, 0x202E, ""},              /* direction marks */
    {0x202F, 0x202F, " "},             /* narrow no-break space */
    {0x2032, 0x2032, "'"},             /* prime */
    {0x2033, 0x2033, "\""},            /* double prime */
    {0x2060, 0x2069, ""},              /* word joiner and direction marks */
    {0x2082, 0x2082, "2"},             /* ₂ */
    {0x2103, 0x2103, {SYMBOL_DEGREE, 'C'}},
    {0x2109, 0x2109, {SYMBOL_DEGREE, 'F'}},
    {0x2212, 0x2212, "-"}, /* minus */
    {0x2236, 0x2236, ":"}, /* ratio, which phones put in times */
    {0x3000, 0x3000, " "}, /* ideographic space */
    {0xFE00, 0xFE0F, ""},  /* variation selectors */
    {0xFEFF, 0xFEFF, ""},  /* byte-order mark */
};

static const char *find_replacement(uint32_t character)
{
    for (size_t i = 0; i < ARRAY_LENGTH(replacements); i++)
        if (character >= replacements[i].first && character <= replacements[i].last)
            return replacements[i].symbols;
    return NULL;
}

/* The Cyrillic and Greek letters that are shown as Latin ones. */
static const char *const lookalikes[128] = {
    ['A'] = "АΑΆ",   ['B'] = "ВвΒβ",    ['C'] = "С",    ['E'] = "ЕЁЄєΕΈεέ", ['H'] = "НнΗΉ",
    ['I'] = "ІЇΙΊΪ", ['J'] = "Ј",       ['K'] = "КкΚκ", ['M'] = "МмΜ",      ['N'] = "Ν",
    ['O'] = "ОΟΌ",   ['P'] = "РΡ₽", ['S'] = "Ѕ",    ['T'] = "ТтΤτ",     ['X'] = "ХΧ",
    ['Y'] = "ΥΎΫ",   ['Z'] = "Ζζ",      ['a'] = "аαά",  ['b'] = "ЬьЪъ",     ['c'] = "с",
    ['e'] = "её",    ['i'] = "іїιίϊΐ",  ['j'] = "ј",    ['n'] = "ηή",       ['o'] = "оοό",
    ['p'] = "рρ",    ['s'] = "ѕ",       ['u'] = "υύϋΰ", ['v'] = "ν",        ['x'] = "хχ",
};

static char non_latin_symbol(uint32_t character)
{
    char bytes[5] = "";
    if (character == UTF8_INVALID)
        return SYMBOL_UNKNOWN;
    utf8_encode(character, bytes);
    for (size_t i = 0; i < ARRAY_LENGTH(lookalikes); i++)
        if (lookalikes[i] && strstr(lookalikes[i], bytes))
            return (char)i;
    for (size_t i = 0; i < ARRAY_LENGTH(extra_glyphs); i++)
        if (strstr(extra_glyphs[i].characters, bytes))
            return (char)(SYMBOL_EXTRA_FIRST + i);
    return SYMBOL_UNKNOWN;
}

static char single_symbol(uint32_t character)
{
    char base = ' ';
    if (character - LATIN_FIRST < sizeof(latin) - 1)
        base = latin[character - LATIN_FIRST];
    else if (character - LATIN_ADDITIONAL_FIRST < sizeof(latin_additional) - 1)
        base = latin_additional[character - LATIN_ADDITIONAL_FIRST];
    else if (character >= 0xFF01 && character <= 0xFF5E) /* full-width ASCII */
        base = (char)(character - 0xFF01 + '!');
    if (base == ' ')
        return non_latin_symbol(character);
    return base;
}

void symbols_from_text(const char *text, char symbols[TEXT_SIZE])
{
    while (*text) {
        uint32_t character = utf8_next(&text);
        if (character >= ' ' && character <= '~') {
            *symbols++ = (char)character;
            continue;
        }
        const char *replacement = find_replacement(character);
        if (replacement)
            symbols = stpcpy(symbols, replacement);
        else
            *symbols++ = single_symbol(character);
    }
    *symbols = '\0';
}
