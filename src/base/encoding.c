#include "base/encoding.h"

#include "base/memory.h"
#include "base/utf8.h"

enum { BYTE_ORDER_MARK = 0xFEFF, DOS_END_OF_FILE = 0x1A, NEVER_IN_UTF8 = 0xFF };

struct encoding {
    size_t unit_bytes;
    bool big_endian;
};

static uint32_t read_unit(const uint8_t *bytes, struct encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_bytes; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit_bytes - 1 - i];
    return unit;
}

/* Without a mark, the first character tells: in an INI file it is ASCII. */
static struct encoding detect(const uint8_t *bytes, size_t size)
{
    static const struct encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < ARRAY_LENGTH(wide); i++) {
        uint32_t first = size >= wide[i].unit_bytes ? read_unit(bytes, wide[i]) : 0;
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
            return wide[i];
    }
    return (struct encoding){.unit_bytes = 1};
}

/* Not iconv: that loads modules at run time, which small root file systems leave out. */
static size_t convert_wide(char *out, const uint8_t *bytes, size_t size, struct encoding encoding)
{
    size_t step = encoding.unit_bytes;
    size_t used = 0;
    for (size_t at = 0; at + step <= size; at += step) {
        uint32_t character = read_unit(bytes + at, encoding);
        uint32_t next = at + 2 * step <= size ? read_unit(bytes + at + step, encoding) : 0;
        if (character >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
            character = 0x10000 + ((character & 0x3FF) << 10 | (next & 0x3FF));
            at += step;
        }
        /* A lone surrogate is encoded as it is, which no UTF-8 check lets through. */
        if (character > 0x10FFFF)
            out[used++] = (char)NEVER_IN_UTF8;
        else
            used += utf8_encode(character, out + used);
    }
    if (size % step != 0)
        out[used++] = (char)NEVER_IN_UTF8;
    return used;
}

static size_t normalize(char *text, size_t length)
{
    size_t used = 0;
    size_t at = length >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    while (at < length) {
        if (text[at] != '\r') {
            text[used++] = text[at++];
            continue;
        }
        at += at + 1 < length && text[at + 1] == '\n' ? 2 : 1;
        text[used++] = '\n';
    }
    if (used > 0 && text[used - 1] == DOS_END_OF_FILE)
        used--;
    text[used] = '\0';
    return used;
}

char *encoding_decode(const void *bytes, size_t size, size_t *length)
{
    struct encoding encoding = detect(bytes, size);
    bool is_wide = encoding.unit_bytes > 1;
    char *text = xmalloc(size + (is_wide ? size / 2 : 0) + 2);
    if (is_wide)
        size = convert_wide(text, bytes, size, encoding);
    else if (size > 0)
        memcpy(text, bytes, size);
    *length = normalize(text, size);
    return text;
}

bool encoding_has_utf16_mark(const void *bytes, size_t size)
{
    return size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0);
}
