#include "canvas.h"

#include <wchar.h>

#include "base/memory.h"
#include "base/utf8.h"

enum { UPPER_HALF = 0x2580, LOWER_HALF = 0x2584, FULL_BLOCK = 0x2588 };
enum { SGR_INK = 38, SGR_PAPER = 48 };

struct canvas *canvas_new(struct look look, int width, int height)
{
    struct canvas *canvas = xmalloc(sizeof(*canvas));
    *canvas = (struct canvas){look, width, height,
                              xcalloc((size_t)width * (size_t)height, sizeof(struct cell))};
    canvas_fill(canvas, 0, 0, width, height, COLOR_NONE);
    return canvas;
}

void canvas_free(struct canvas *canvas)
{
    if (!canvas)
        return;
    free(canvas->cells);
    free(canvas);
}

static struct cell *cell_at(const struct canvas *canvas, int x, int row)
{
    if (x < 0 || x >= canvas->width || row < 0 || row >= canvas->height)
        return NULL;
    return &canvas->cells[row * canvas->width + x];
}

void canvas_fill(struct canvas *canvas, int x, int row, int width, int rows, uint32_t paper)
{
    if (canvas->look.depth == DEPTH_NONE)
        paper = COLOR_NONE;
    for (int i = 0; i < width * rows; i++) {
        struct cell *cell = cell_at(canvas, x + i % width, row + i / width);
        if (cell)
            *cell = (struct cell){0, paper, paper};
    }
}

void canvas_paint(struct canvas *canvas, int x, int y, int width, int height, uint32_t color)
{
    for (int i = 0; i < width * height; i++) {
        int pixel_y = y + i / width;
        struct cell *cell = cell_at(canvas, x + i % width, pixel_y / 2);
        if (!cell)
            continue;
        if (cell->character)
            *cell = (struct cell){0, cell->paper, cell->paper};
        *(pixel_y % 2 ? &cell->paper : &cell->ink) = color;
    }
}

static bool fills_one_cell(const struct canvas *canvas, uint32_t character)
{
    if (character < 0x7F)
        return character >= ' ';
    return canvas->look.utf8 && character != UTF8_INVALID && wcwidth((wchar_t)character) == 1;
}

int canvas_write(struct canvas *canvas, int x, int row, uint32_t ink, const char *text)
{
    for (; *text; x++) {
        uint32_t character = utf8_next(&text);
        struct cell *cell = cell_at(canvas, x, row);
        if (cell) {
            cell->character = fills_one_cell(canvas, character) ? character : '?';
            cell->ink = ink;
        }
    }
    return x;
}

static unsigned channel(uint32_t color, int index)
{
    return color >> (16 - 8 * index) & 0xFF;
}

uint32_t color_mix(uint32_t a, uint32_t b, unsigned percent)
{
    uint32_t mixed = 0;
    for (int i = 0; i < 3; i++)
        mixed = mixed << 8 | (channel(a, i) * (100 - percent) + channel(b, i) * percent) / 100;
    return mixed;
}

/* In xterm's palette: a 6x6x6 cube from 16, and 24 greys from 232. */
static unsigned nearest_of_256(uint32_t color)
{
    int mean = (int)(channel(color, 0) + channel(color, 1) + channel(color, 2)) / 3;
    int grey = mean > 238 ? 23 : mean < 8 ? 0 : (mean - 3) / 10;
    int cube = 0, cube_error = 0, grey_error = 0;
    for (int i = 0; i < 3; i++) {
        int value = (int)channel(color, i);
        int step = value < 48 ? 0 : value < 115 ? 1 : (value - 35) / 40;
        cube = cube * 6 + step;
        cube_error += abs(value - (step ? 55 + 40 * step : 0));
        grey_error += abs(value - (8 + 10 * grey));
    }
    return (unsigned)(grey_error < cube_error ? 232 + grey : 16 + cube);
}

static void print_color(FILE *stream, enum color_depth depth, int sgr, uint32_t color)
{
    if (color == COLOR_NONE)
        fprintf(stream, "\033[%dm", sgr + 1);
    else if (depth == DEPTH_256)
        fprintf(stream, "\033[%d;5;%um", sgr, nearest_of_256(color));
    else
        fprintf(stream, "\033[%d;2;%u;%u;%um", sgr, channel(color, 0), channel(color, 1),
                channel(color, 2));
}

/* The character and colours that show a cell. */
static struct cell resolve(struct cell cell, enum color_depth depth)
{
    if (depth == DEPTH_NONE) {
        static const uint32_t blocks[] = {' ', UPPER_HALF, LOWER_HALF, FULL_BLOCK};
        uint32_t block = blocks[(cell.ink != COLOR_NONE) + 2 * (cell.paper != COLOR_NONE)];
        return (struct cell){cell.character ? cell.character : block, COLOR_NONE, COLOR_NONE};
    }
    if (cell.character)
        return cell;
    if (cell.ink == cell.paper)
        return (struct cell){' ', cell.ink, cell.paper};
    if (cell.ink == COLOR_NONE)
        return (struct cell){LOWER_HALF, cell.paper, COLOR_NONE};
    return (struct cell){UPPER_HALF, cell.ink, cell.paper};
}

int canvas_print_row(const struct canvas *canvas, int row, FILE *stream)
{
    enum color_depth depth = canvas->look.depth;
    const struct cell *cells = &canvas->cells[row * canvas->width];
    int end = canvas->width;
    while (end > 0 && resolve(cells[end - 1], depth).character == ' ' &&
           cells[end - 1].paper == COLOR_NONE)
        end--;

    struct cell pen = {0, COLOR_NONE, COLOR_NONE};
    for (int x = 0; x < end; x++) {
        struct cell cell = resolve(cells[x], depth);
        if (cell.character != ' ' && cell.ink != pen.ink)
            print_color(stream, depth, SGR_INK, pen.ink = cell.ink);
        if (cell.paper != pen.paper)
            print_color(stream, depth, SGR_PAPER, pen.paper = cell.paper);
        char bytes[4];
        fwrite(bytes, 1, utf8_encode(cell.character, bytes), stream);
    }
    if (pen.ink != COLOR_NONE || pen.paper != COLOR_NONE)
        fputs("\033[m", stream);
    return end;
}

bool canvas_rows_equal(const struct canvas *a, const struct canvas *b, int row)
{
    return memcmp(&a->cells[row * a->width], &b->cells[row * b->width],
                  (size_t)a->width * sizeof(struct cell)) == 0;
}
