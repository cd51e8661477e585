/* Draws a scene on a canvas: screen.c the whole view, and face.c one digit. */
#pragma once

#include "canvas.h"
#include "scene.h"

/* Draws the board, as large as the canvas lets it, and then lines of text. Returns the rows used.
 */
int screen_draw(struct canvas *canvas, const struct scene *scene);

/* The sizes in which a digit can be drawn. */
enum face {
    FACE_LARGE,
    FACE_MEDIUM,
    FACE_SMALL,      /* has no 14-segment form */
    FACE_TEXT,       /* this and the next are made of ASCII; the others of pixels */
    FACE_TEXT_SMALL, /* has no 14-segment form */
};

bool face_is_text(enum face face);

/* In cells, with its dot, its colon and the gap after it. */
int face_width(enum face face, const struct scene_digit *digit);

/* In pixels, of which a row has two. */
int face_height(enum face face);

/* Parts that are dark get the colour ghost, which may be COLOR_NONE. */
void face_draw(struct canvas *canvas, int x, int y, enum face face, const struct scene_digit *digit,
               uint32_t lit, uint32_t ghost);
