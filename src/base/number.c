#include "base/number.h"

#include "base/text.h"
#include "base/utf8.h"

int number_written_decimals(const char *text)
{
    if (strpbrk(text, "eE"))
        return -1;
    const char *point = strchr(text, '.');
    size_t decimals = point ? strspn(point + 1, FIGURES) : 0;
    return decimals > DECIMALS_MAX ? -1 : (int)decimals;
}

/* Steps over white space, also the no-break kinds. */
static const char *skip_blanks(const char *text)
{
    for (const char *next = text; *text; text = next) {
        uint32_t character = utf8_next(&next);
        bool is_ascii_blank = character == ' ' || (character >= '\t' && character <= '\r');
        if (!is_ascii_blank && character != 0xA0 && character != 0x202F)
            break;
    }
    return text;
}

static bool means_not_known(const char *text)
{
    static const char *const words[] = {"unavailable", "unknown", "nan"};
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++) {
        size_t length = strlen(words[i]);
        if (strncasecmp(text, words[i], length) == 0 && !*skip_blanks(text + length))
            return true;
    }
    return false;
}

bool number_parse(const char *text, double *value)
{
    static const char typographic_minus[] = "\u2212";
    text = skip_blanks(text);
    if (means_not_known(text)) {
        *value = NAN;
        return true;
    }

    bool minus = *text == '-';
    if (minus || *text == '+') {
        text++;
    } else if (strncmp(text, typographic_minus, strlen(typographic_minus)) == 0) {
        minus = true;
        text += strlen(typographic_minus);
    }

    /* strtod alone would also take a second sign, hexadecimal and "inf". */
    char *end;
    double magnitude = strtod(text, &end);
    if (strspn(text, FIGURES ".") == 0 || end != text + strspn(text, FIGURES ".eE+-") ||
        *skip_blanks(end) || !isfinite(magnitude))
        return false;
    *value = minus ? -magnitude : magnitude;
    return true;
}

bool number_replace_decimal_comma(char *word)
{
    char *whole = word + (*word == '-' || *word == '+');
    size_t before = strspn(whole, FIGURES);
    size_t after = whole[before] == ',' ? strspn(whole + before + 1, FIGURES) : 0;
    if (before == 0 || after == 0 || whole[before + 1 + after] != '\0')
        return true;
    if (after == 3 && before <= 3 && *whole != '0')
        return false;
    whole[before] = '.';
    return true;
}
