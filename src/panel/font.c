#include "font.h"

#include <string.h>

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

uint16_t font_pattern(char symbol, bool fourteen_segments)
{
    unsigned index = (unsigned char)symbol;
    const char *letter = fourteen_segments ? glyphs[index].fourteen : glyphs[index].seven;
    unsigned pattern = 0;
    for (; *letter; letter++)
        pattern |= 1U << (strchr(part_letters, *letter) - part_letters);
    return (uint16_t)pattern;
}
