#include "base/utf8.h"

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

uint32_t utf8_next(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const char *start = (*text)++;
    uint32_t lead = (unsigned char)*start;
    if (lead < 0x80)
        return lead;
    if (lead < 0xC0 || lead > 0xF4)
        return UTF8_INVALID;

    unsigned following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    uint32_t character = lead & (0x3FU >> following);
    for (unsigned i = 1; i <= following; i++) {
        if (!is_continuation(start[i]))
            return UTF8_INVALID;
        character = character << 6 | ((unsigned char)start[i] & 0x3FU);
    }
    if (character < smallest[following] || character > 0x10FFFF ||
        (character >= 0xD800 && character <= 0xDFFF))
        return UTF8_INVALID;
    *text += following;
    return character;
}

size_t utf8_encode(uint32_t character, char out[4])
{
    static const uint32_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        out[i] = (char)(0x80 | (character & 0x3F));
    out[0] = (char)(leads[length] | character);
    return length;
}

bool utf8_is_valid(const char *text)
{
    while (*text)
        if (utf8_next(&text) == UTF8_INVALID)
            return false;
    return true;
}

size_t utf8_length(const char *text)
{
    size_t length = 0;
    for (; *text; length++)
        utf8_next(&text);
    return length;
}

bool utf8_copy(char *out, size_t size, const char *text)
{
    size_t length = strnlen(text, size - 1);
    bool fits = text[length] == '\0';
    while (length > 0 && is_continuation(text[length]))
        length--;
    memcpy(out, text, length);
    out[length] = '\0';
    return fits;
}

static bool is_printable(uint32_t character)
{
    bool is_control = character < 0x20 || (character >= 0x7F && character < 0xA0);
    bool breaks_or_reorders = (character >= 0x2028 && character <= 0x202E) ||
                              (character >= 0x2066 && character <= 0x2069);
    return character != UTF8_INVALID && !is_control && !breaks_or_reorders;
}

void utf8_escape(char *out, size_t size, const char *text)
{
    size_t used = 0;
    while (*text) {
        const char *start = text;
        bool printable = is_printable(utf8_next(&text));
        size_t bytes = (size_t)(text - start);
        if (used + bytes * (printable ? 1 : 4) >= size)
            break;
        for (; start < text; start++) {
            if (printable)
                out[used++] = *start;
            else
                used += (size_t)snprintf(out + used, size - used, "\\x%02x", (unsigned char)*start);
        }
    }
    out[used] = '\0';
}
