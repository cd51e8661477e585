/* Draws the board itself: its heading, LEDs, digits and keys. */
#pragma once

#include "face.h"

enum detail {
    DETAIL_FULL,
    DETAIL_COMPACT, /* no margins; a line for each row of LEDs or keys */
    DETAIL_DIGITS,  /* nothing else */
};

struct layout {
    enum face face;
    enum detail detail;
    bool wraps; /* the digits may take several rows */
};

/* Draws at the top left, and returns the rows that it takes, or -1 if it is too wide. */
int board_draw(struct canvas *canvas, const struct scene *scene, struct layout layout);
