#include "syntax.h"

#include "base/text.h"
#include "base/utf8.h"

struct quotes {
    const char *open;
    const char *close;
    bool single;
};

static const struct quotes all_quotes[] = {
    {"\"", "\"", false}, {"“", "”", false}, {"„", "“", false}, {"'", "'", true}, {"‘", "’", true},
};

static bool has_no_width(uint32_t character)
{
    return character == 0x200B || character == 0x200E || character == 0x200F ||
           character == 0x2060 || character == 0xFEFF;
}

static bool is_space(uint32_t character)
{
    return character == ' ' || (character >= '\t' && character <= '\r') || character == 0xA0 ||
           (character >= 0x2000 && character <= 0x200A) || character == 0x202F ||
           character == 0x3000;
}

/* The bytes that the character at text takes, and the character. */
static size_t peek(const char *text, uint32_t *character)
{
    const char *next = text;
    *character = utf8_next(&next);
    return (size_t)(next - text);
}

char *syntax_skip_blanks(char *text)
{
    while (*text) {
        uint32_t character;
        size_t size = peek(text, &character);
        if (!is_space(character) && !has_no_width(character))
            break;
        text += size;
    }
    return text;
}

char *syntax_trim(char *text)
{
    text = syntax_skip_blanks(text);
    for (size_t length = strlen(text); length > 0 && strchr(BLANKS, text[length - 1]);)
        text[--length] = '\0';
    return text;
}

bool syntax_starts_comment(const char *text)
{
    return *text == '#' || *text == ';';
}

bool syntax_plain_spaces(char *text, char *end)
{
    bool changed = false;
    char *out = text;
    while (text < end) {
        uint32_t character;
        size_t size = peek(text, &character);
        if (is_space(character)) {
            changed |= character != ' ';
            *out++ = ' ';
        } else if (has_no_width(character)) {
            changed = true;
        } else {
            memmove(out, text, size);
            out += size;
        }
        text += size;
    }
    memset(out, ' ', (size_t)(end - out));
    return changed;
}

static void replace_characters(char *text, uint32_t first, uint32_t last, char plain)
{
    char *out = text;
    while (*text) {
        uint32_t character;
        size_t size = peek(text, &character);
        if (character >= first && character <= last)
            *out++ = plain;
        else
            out = (char *)memmove(out, text, size) + size;
        text += size;
    }
    *out = '\0';
}

void syntax_plain_dashes(char *text)
{
    replace_characters(text, 0x2010, 0x2014, '-'); /* hyphens and dashes */
    replace_characters(text, 0x2212, 0x2212, '-'); /* the minus sign */
}

/* The first closing quote that ends the line or has a comment after it, so that quotes inside the
 * value need no escape. Failing that, one with a comment right behind it. */
static char *find_closing(char *text, const char *close)
{
    char *tight = NULL;
    for (char *at = strstr(text, close); at; at = strstr(at + 1, close)) {
        char *after = at + strlen(close);
        char *next = syntax_skip_blanks(after);
        if (!*next || (next != after && syntax_starts_comment(next)))
            return at;
        if (!tight && syntax_starts_comment(next))
            tight = at;
    }
    return tight;
}

static void take_unquoted(char *raw, struct value *out)
{
    char *start = syntax_skip_blanks(raw);
    char *end = start;
    for (char *at = raw; *at;) {
        char *next = syntax_skip_blanks(at);
        if (next != at && syntax_starts_comment(next))
            out->comment = next + 1;
        if (out->comment || !*next)
            break;
        at = end = next + 1;
    }
    *end = '\0';
    out->doubtful = syntax_plain_spaces(start, end) || out->comment;
    while (end > start && end[-1] == ' ')
        *--end = '\0';
    out->text = start;
}

bool syntax_value(char *raw, struct value *out)
{
    *out = (struct value){0};
    char *start = syntax_skip_blanks(raw);
    for (size_t i = 0; i < ARRAY_LENGTH(all_quotes); i++) {
        const struct quotes *quotes = &all_quotes[i];
        if (strncmp(start, quotes->open, strlen(quotes->open)) != 0)
            continue;
        out->text = start + strlen(quotes->open);
        char *close = find_closing(out->text, quotes->close);
        if (!close && quotes->single)
            break; /* an apostrophe */
        if (!close)
            return false;
        /* In "a" #b" either quote could be the closing one; in "a" # "b" the first is. */
        bool unpaired = false;
        for (char *at = close; (at = strstr(at + 1, quotes->close));)
            unpaired = !unpaired;
        out->doubtful = quotes->single || unpaired;
        *close = '\0';
        return true;
    }
    take_unquoted(raw, out);
    return true;
}

bool syntax_list_value(char *raw, struct value *out)
{
    replace_characters(raw, 0x201C, 0x201E, '"'); /* curly double quotes */
    char *start = syntax_skip_blanks(raw);
    char *close = *start == '"' ? strchr(start + 1, '"') : NULL;
    char *after = close ? syntax_skip_blanks(close + 1) : NULL;
    if (!strchr(start, '"') || *start == '\'' ||
        (after && (!*after || syntax_starts_comment(after))))
        return syntax_value(raw, out);

    *out = (struct value){.text = start};
    for (char *at = raw; *at && !out->comment;) {
        char *next = syntax_skip_blanks(at);
        if (next != at && syntax_starts_comment(next)) {
            out->comment = next + 1;
            *next = '\0';
        }
        syntax_plain_spaces(at, next);
        at = *next == '"' ? strchr(next + 1, '"') : next;
        if (!at)
            return false;
        at += *at != '\0';
    }
    return true;
}

bool syntax_starts_other_quote(const char *text)
{
    for (size_t i = 1; i < ARRAY_LENGTH(all_quotes); i++)
        if (strncmp(text, all_quotes[i].open, strlen(all_quotes[i].open)) == 0)
            return true;
    return false;
}

char *syntax_next_word(char **rest, const char *separators)
{
    char *word = *rest + strspn(*rest, separators);
    if (!*word)
        return NULL;
    char *end = word + strcspn(word, separators);
    *rest = end + strspn(end, separators);
    *end = '\0';
    return word;
}

bool syntax_read_number(const char **text, unsigned *out)
{
    const char *start = *text;
    *out = 0;
    for (; **text >= '0' && **text <= '9'; (*text)++)
        *out = *out > SYNTAX_NUMBER_MAX / 10 ? SYNTAX_NUMBER_MAX
                                             : *out * 10 + (unsigned)(**text - '0');
    return *text != start;
}

bool syntax_is_number(const char *text, unsigned *out)
{
    return syntax_read_number(&text, out) && !*text;
}

unsigned syntax_count(const char *text, char wanted)
{
    unsigned count = 0;
    for (; *text; text++)
        count += *text == wanted;
    return count;
}

void syntax_lower_case(char *text)
{
    for (; *text; text++)
        if (*text >= 'A' && *text <= 'Z')
            *text = (char)(*text - 'A' + 'a');
}
