#include "content_check.h"

#include <errno.h>

#include "layout.h"

static int check_segments(const struct content *content, const struct row *row, struct error *error)
{
    static const char *const part_names[PART_COUNT - 1] = {
        "segment a", "segment b", "segment c", "segment d",  "segment e",
        "segment f", "segment g", "dot",       "segment g2", "segment h",
        "segment j", "segment k", "segment l", "segment m",  "segment n"};
    if (content->raw.count > row->count)
        return error_set(error, EINVAL, "\"segments\" has %zu values, but the display has %zu %s",
                         content->raw.count, row->count, row->count == 1 ? "digit" : "digits");

    size_t first = layout_indent(row->count - content->raw.count, content->align);
    for (size_t i = 0; i < content->raw.count; i++) {
        unsigned pattern = content->raw.values[i];
        if (pattern >> PART_COLON)
            return error_set(error, EINVAL, "\"segments\" has %u, but bit %d is no segment",
                             pattern, PART_COLON);
        for (enum digit_part part = 0; part < PART_COLON; part++)
            if ((pattern >> part & 1) && !digit_shape_has(row->shapes[first + i], part))
                return error_set(error, EINVAL,
                                 "\"segments\" has %u for digit %zu, which has no %s (bit %u)",
                                 pattern, first + i + 1, part_names[part], (unsigned)part);
    }
    return 0;
}

static int check_ram(const struct content *content, const struct chip *chip, struct error *error)
{
    if (!chip)
        return error_set(error, EINVAL, "\"ram\" is for a panel, and this is a [display]");
    if (content->raw.count > chip->ram_bytes)
        return error_set(error, EINVAL, "\"ram\" has %zu bytes, but the chip has %u",
                         content->raw.count, chip->ram_bytes);
    return 0;
}

int content_check(const struct content *content, const struct row *row, const struct chip *chip,
                  struct error *error)
{
    if (content->type == CONTENT_RAM)
        return check_ram(content, chip, error);
    if (content->type != CONTENT_CLEAR && row->count == 0)
        return error_set(error, EINVAL,
                         "this panel has no digits of its own: its board has none, or "
                         "[display] sections have taken them");
    return content->type == CONTENT_SEGMENTS ? check_segments(content, row, error) : 0;
}
