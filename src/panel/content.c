#include "panel/content.h"

#include "layout.h"

static int check_segments(const struct content *content, const struct config *config,
                          const struct display_config *display, struct error *error)
{
    size_t digits = display->digit_count;
    if (content->raw.count > digits)
        return error_set(error, EINVAL, "\"segments\" has %zu values, but the display has %zu %s",
                         content->raw.count, digits, digits == 1 ? "digit" : "digits");

    size_t first = layout_indent(digits - content->raw.count, content->align);
    for (size_t i = 0; i < content->raw.count; i++) {
        unsigned pattern = content->raw.values[i];
        struct display_digit at = display->digits[first + i];
        if (pattern >> PART_COLON)
            return error_set(error, EINVAL, "\"segments\" has %u, but bit %d is no segment",
                             pattern, PART_COLON);
        if (pattern > UINT8_MAX &&
            !config->panels[at.panel].board->digits[at.digit].fourteen_segments)
            return error_set(
                error, EINVAL,
                "\"segments\" has %u for digit %zu, which has seven segments and takes 0 to 255",
                pattern, first + i + 1);
    }
    return 0;
}

int content_check(const struct content *content, const struct config *config, size_t display,
                  struct error *error)
{
    const struct panel_config *panel = config_panel_of(config, display);
    if (content->type == CONTENT_RAM) {
        if (!panel)
            return error_set(error, EINVAL, "\"ram\" is for a panel, and this is a [display]");
        if (content->raw.count > panel->board->chip->ram_bytes)
            return error_set(error, EINVAL, "\"ram\" has %zu bytes, but the chip has %u",
                             content->raw.count, panel->board->chip->ram_bytes);
        return 0;
    }
    if (content->type != CONTENT_CLEAR && config->displays[display].digit_count == 0)
        return error_set(error, EINVAL,
                         "this panel has no digits of its own: its board has none, or "
                         "[display] sections have taken them");
    return content->type == CONTENT_SEGMENTS
               ? check_segments(content, config, &config->displays[display], error)
               : 0;
}
