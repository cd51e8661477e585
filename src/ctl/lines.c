#include "lines.h"

#include "base/utf8.h"

enum { ESCAPE = 0x1B, BYTE_ORDER_MARK = 0xFEFF };

/* text is at the [ of a sequence such as ESC [ 1 ; 31 m. */
static const char *skip_control_sequence(const char *text)
{
    text += 1 + strspn(text + 1, "0123456789:;<=>?");
    return *text ? text + 1 : text;
}

static void take_line(struct line_splitter *splitter, struct line *out)
{
    *out = (struct line){.number = ++splitter->count, .cut = splitter->overflowed};
    splitter->bytes[splitter->length] = '\0';
    splitter->length = 0;
    splitter->overflowed = false;

    char *end = out->text;
    size_t length = 0;
    for (const char *next = splitter->bytes; *next;) {
        uint32_t character = utf8_next(&next);
        if (character == ESCAPE && *next == '[')
            next = skip_control_sequence(next);
        if (character == '\t')
            character = ' ';
        if (character < ' ' || (character >= 0x7F && character < 0xA0) ||
            character == BYTE_ORDER_MARK)
            continue;
        if (++length > TEXT_LENGTH_MAX) {
            out->cut = true;
            break;
        }
        out->repaired |= character == UTF8_INVALID;
        end += utf8_encode(character == UTF8_INVALID ? '?' : character, end);
    }
}

bool line_splitter_add(struct line_splitter *splitter, char byte, struct line *out)
{
    if (byte == '\0')
        return false;
    bool completes_crlf = byte == '\n' && splitter->after_return;
    splitter->after_return = byte == '\r';

    if (byte != '\n' && byte != '\r') {
        if (splitter->length < sizeof(splitter->bytes) - 1)
            splitter->bytes[splitter->length++] = byte;
        else
            splitter->overflowed = true;
        return false;
    }
    if (completes_crlf)
        return false;
    take_line(splitter, out);
    return true;
}

bool line_splitter_finish(struct line_splitter *splitter, struct line *out)
{
    return splitter->length > 0 && line_splitter_add(splitter, '\n', out);
}
