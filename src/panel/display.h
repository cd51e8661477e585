/*
 * A row of digits and what it shows. From the top: an overlay, such as what is typed on a keypad;
 * the layers, which are messages and the base content; the pages. Where the top one is of type
 * CONTENT_CLEAR, the pages show.
 */
#pragma once

#include "pages.h"

enum overlay_type {
    OVERLAY_FAILURE,     /* outlasts a reload */
    OVERLAY_ECHO,        /* what is typed on a keypad */
    OVERLAY_SECRET_ECHO, /* is also left out of the display's state */
};

struct display {
    const struct config *config;
    size_t index;
    struct row row;

    struct timed_content overlay; /* of type CONTENT_CLEAR if there is none */
    enum overlay_type overlay_type;
    bool failure_is_due;
    struct layers layers;
    struct pages pages;

    int64_t updated_ms;
    int64_t deadline_ms; /* when the last picture may change, or a countdown ends */

    int64_t drawn_wall_s;
    struct display_state drawn_state;
    bool follows_wall_clock;
    bool state_changed; /* as of the last picture; whoever reports that clears it */
};

/* config, sources and dials must outlive the display. */
struct display *display_new(const struct config *config, const struct sources *sources,
                            const struct dial *dials, size_t index, int64_t now_ms);
void display_free(struct display *display);

/* `saved` starts zeroed. Restoring leaves out what no longer fits, and then fails. */
void display_save(const struct display *display, struct display_snapshot *saved);
int display_restore(struct display *display, const struct display_snapshot *saved,
                    struct moment now, struct error *error);

/* Takes content that has passed content_check. */
void display_show(struct display *display, const struct content *content, struct moment now);

/* Takes away the messages that lie over the countdown that runs. */
void display_uncover_countdown(struct display *display, struct moment now);

/* Stops the countdown or the stopwatch, or lets it go on. */
void display_toggle_pause(struct display *display, struct moment now);

/* Returns true once for each countdown that has reached zero. */
MUST_CHECK bool display_take_countdown_end(struct display *display, struct moment now,
                                           struct countdown_end *end);

/* Shows as much of the end of an ASCII text as fits, over everything else. An empty text removes a
 * keypad's echo, but not a failure. With a duration of 0, the text stays until it is replaced. */
void display_set_overlay(struct display *display, const char *text, int64_t duration_ms,
                         enum overlay_type type, int64_t now_ms);

/* From the next picture on, the display says for a while that something could not be sent. */
void display_note_not_sent(struct display *display);

/* If other content covers the pages, these show the page over it for one turn. The name must be
 * that of one of the display's pages. */
void display_turn_page(struct display *display, bool forwards, struct moment now);
void display_show_page(struct display *display, const char *name, struct moment now);

/* The page that is on the digits, also while a dial that is being turned covers it; or NULL. */
const struct page_config *display_page_under_dial(const struct display *display);

/* Returns false, at next to no cost, if the last picture still holds. */
bool display_draw(struct display *display, struct moment now, struct picture *picture);

/* Leaves out ends_at_ms. */
void display_get_state(const struct display *display, struct display_state *state);

/* The wall clock has been set forwards by so much. */
void display_note_clock_step(struct display *display, int64_t step_ms, struct moment now);
