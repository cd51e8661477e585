/* The user's terminal, taken over whole, and given back as it was on exit and while suspended. */
#pragma once

#include <systemd/sd-event.h>

#include "canvas.h"

#define TERMINAL_ESCAPE '\033'

struct terminal_listener {
    /* A character, or Escape; never part of the sequence of an arrow or function key. The end of
     * input counts as Ctrl-D. */
    void (*typed)(void *userdata, char character);
    /* The size has changed, or the program has been continued. */
    void (*needs_drawing)(void *userdata);
    void *userdata;
};

struct terminal;

/* Whether stdout is a terminal that can move its cursor. */
bool terminal_is_present(void);

/* From the locale, NO_COLOR, TERM and COLORTERM. */
struct look terminal_look(void);

/* Of stdout, else from COLUMNS and LINES, else 80 by 24. */
void terminal_size(int *width, int *height);

/* Free *out even after a failure. */
MUST_CHECK int terminal_new(struct terminal **out, sd_event *event,
                            const struct terminal_listener *listener);
void terminal_free(struct terminal *terminal);

/* Takes the canvas, and writes the rows that differ from the last one. */
int terminal_show(struct terminal *terminal, struct canvas *canvas);
