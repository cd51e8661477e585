/* A grid of terminal cells, each a character or two pixels. Only canvas_print does I/O. */
#pragma once

#include "base/common.h"

/* Colours are 0xRRGGBB. This one is the terminal's own, and as a pixel it is not drawn. */
#define COLOR_NONE UINT32_MAX

enum color_depth { DEPTH_NONE, DEPTH_256, DEPTH_TRUE };

/* What the terminal can show. */
struct look {
    enum color_depth depth;
    bool utf8;
};

struct cell {
    uint32_t character; /* 0: two pixels, with ink above and paper below */
    uint32_t ink;
    uint32_t paper;
};

struct canvas {
    struct look look;
    int width;
    int height;
    struct cell *cells;
};

/* Drawing outside it is ignored. */
struct canvas *canvas_new(struct look look, int width, int height);
void canvas_free(struct canvas *canvas);

/* Blanks whole cells. */
void canvas_fill(struct canvas *canvas, int x, int row, int width, int rows, uint32_t paper);

/* y and height count pixels. Without colour, a pixel is lit unless it is COLOR_NONE. */
void canvas_paint(struct canvas *canvas, int x, int y, int width, int height, uint32_t color);

/* Writes on the paper that is there, and returns the column after the text. Each character takes
 * one cell; one that would not, or that the terminal cannot show, becomes ?. */
int canvas_write(struct canvas *canvas, int x, int row, uint32_t ink, const char *text);

/* Without its trailing blanks or a newline. Returns the columns printed. */
int canvas_print_row(const struct canvas *canvas, int row, FILE *stream);

/* Of two canvases of one size. */
bool canvas_rows_equal(const struct canvas *a, const struct canvas *b, int row);

/* From a, at 0, to b, at 100. */
uint32_t color_mix(uint32_t a, uint32_t b, unsigned percent);
