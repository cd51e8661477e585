#include "screen.h"

#include <string.h>
#include <sys/param.h>

#include "base/utf8.h"
#include "board.h"

/* Readable on a dark and on a light terminal. */
enum { FAINT = 0x8A8A8A, ALARM = 0xF0503C };

/* From the best to the last resort. */
static const struct layout layouts[] = {
    {FACE_LARGE, DETAIL_FULL, false},        {FACE_MEDIUM, DETAIL_FULL, false},
    {FACE_SMALL, DETAIL_FULL, false},        {FACE_MEDIUM, DETAIL_FULL, true},
    {FACE_MEDIUM, DETAIL_COMPACT, false},    {FACE_SMALL, DETAIL_COMPACT, false},
    {FACE_SMALL, DETAIL_FULL, true},         {FACE_TEXT, DETAIL_FULL, false},
    {FACE_TEXT, DETAIL_COMPACT, false},      {FACE_TEXT_SMALL, DETAIL_COMPACT, false},
    {FACE_SMALL, DETAIL_COMPACT, true},      {FACE_TEXT, DETAIL_COMPACT, true},
    {FACE_TEXT_SMALL, DETAIL_COMPACT, true}, {FACE_TEXT, DETAIL_DIGITS, false},
    {FACE_TEXT_SMALL, DETAIL_DIGITS, true},  {FACE_TEXT, DETAIL_DIGITS, true},
};

static bool can_show(const struct canvas *canvas, const struct scene *scene, enum face face)
{
    bool is_coarse = face == FACE_SMALL || face == FACE_TEXT_SMALL;
    for (int i = 0; is_coarse && i < scene->digit_count; i++)
        if (scene->digits[i].fourteen_segments)
            return false;
    return canvas->look.utf8 || face_is_text(face);
}

/* Breaks at newlines and at the edge. Returns the row after it. */
static int write_lines(struct canvas *canvas, int row, uint32_t ink, const char *text)
{
    if (!text)
        return row;
    for (int x = 0; *text;) {
        char character[5] = "";
        const char *start = text;
        bool is_newline = utf8_next(&text) == '\n';
        memcpy(character, start, (size_t)(text - start));
        if (is_newline || x == canvas->width) {
            x = 0;
            row++;
        }
        if (!is_newline)
            x = canvas_write(canvas, x, row, ink, character);
    }
    return row + 1;
}

/* Returns the row after them. */
static int write_footer(struct canvas *canvas, const struct scene *scene, int row, int event_rows)
{
    row = write_lines(canvas, row, ALARM, scene->trouble);
    /* Where they can spare it, their last row stays blank. */
    for (int i = 0; i < MIN(event_rows - (event_rows > 3), scene->event_count); i++)
        canvas_write(canvas, 0, row + i, i == 0 ? COLOR_NONE : FAINT, scene->events[i]);
    row += event_rows;
    if (scene->help)
        canvas_write(canvas, 0, row++, FAINT, scene->help);
    return write_lines(canvas, row, COLOR_NONE, scene->note);
}

int screen_draw(struct canvas *canvas, const struct scene *scene)
{
    /* Drawn below the canvas, it is only measured. */
    int footer_rows = write_footer(canvas, scene, canvas->height, 0) - canvas->height;
    int event_rows_min = scene->events ? 1 : 0;

    for (size_t i = 0; i < ARRAY_LENGTH(layouts); i++) {
        if (!can_show(canvas, scene, layouts[i].face))
            continue;
        int rows = board_draw(canvas, scene, layouts[i]);
        int spare = canvas->height - rows - footer_rows;
        bool is_bare = layouts[i].detail == DETAIL_DIGITS;
        if (rows >= 0 && (is_bare ? rows <= canvas->height : spare >= event_rows_min)) {
            int gap = spare > 3 && (footer_rows > 0 || scene->events);
            int event_rows = scene->events ? MAX(0, MIN(spare - gap, SCENE_EVENTS_MAX + 1)) : 0;
            return MIN(canvas->height, write_footer(canvas, scene, rows + gap, event_rows));
        }
        canvas_fill(canvas, 0, 0, canvas->width, canvas->height, COLOR_NONE);
    }
    return MIN(canvas->height, write_lines(canvas, 0, ALARM, "The terminal is too small."));
}
