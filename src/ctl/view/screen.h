/* Draws the whole view, as large as the canvas lets it: the board, then lines of text. */
#pragma once

#include "canvas.h"
#include "scene.h"

/* Returns the rows used. */
int screen_draw(struct canvas *canvas, const struct scene *scene);
