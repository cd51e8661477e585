/*
 * A row of digits and what it shows. From the top: a notice, such as a keypad's echo; messages,
 * which have a duration; the lasting content; the pages. Where the top one is of type
 * CONTENT_CLEAR, the pages show.
 */
#pragma once

#include "pages.h"
#include "timed_content.h"

enum countdown_end { END_NONE, END_ON_TIME, END_MISSED };

enum notice_type {
    NOTICE_FAILURE,     /* outlasts a reload */
    NOTICE_ECHO,        /* of a keypad */
    NOTICE_SECRET_ECHO, /* is also left out of display_text */
};

struct display;

/* config, sources and dials must outlive the display. */
MUST_CHECK int display_new(struct display **out, const struct config *config,
                           const struct sources *sources, const struct dial *dials, size_t index,
                           int64_t now_ms);
void display_free(struct display *display);
void display_take_over(struct display *display, const struct display *old, struct moment now);

/* These two take content that has passed content_check. */
void display_show(struct display *display, const struct content *content, struct moment now);
void display_resume_countdown(struct display *display, const struct content *content,
                              int64_t ends_ms, struct moment now);

/* Takes away the messages that lie over the countdown that runs. */
void display_uncover_countdown(struct display *display, struct moment now);

/* Whether a countdown has reached zero since the last call, and if so, when. */
MUST_CHECK enum countdown_end display_take_countdown_end(struct display *display, struct moment now,
                                                         int64_t *ended_ms);

/* Of the topmost countdown that runs, or DEADLINE_NEVER. */
int64_t display_countdown_ends_ms(const struct display *display);

/* Shows as much of the end of an ASCII text as fits, over everything else. An empty text removes a
 * keypad's echo, but not a failure notice. With a duration of 0, the text stays until replaced. */
void display_set_notice(struct display *display, const char *text, int64_t duration_ms,
                        enum notice_type type, int64_t now_ms);

/* If other content covers the pages, these show the page over it for one turn. */
void display_turn_page(struct display *display, bool forwards, struct moment now);
void display_show_page(struct display *display, const char *name, struct moment now);

/* Returns false, at next to no cost, if the last picture still holds. */
bool display_draw(struct display *display, struct moment now, struct picture *picture);

/* When the last picture may change, or a countdown ends. */
int64_t display_deadline_ms(const struct display *display);

/* Whether display_text or the countdown's end has changed between the last call and the last
 * picture. */
bool display_take_state_change(struct display *display);

/* See the functions in panels.h. wall_offset_ms is the wall clock less the monotonic one. */
enum content_type display_text(const struct display *display, char text[TEXT_SIZE]);
struct display_memory display_memory(const struct display *display, int64_t wall_offset_ms);
void display_resume_page(struct display *display, const char *name, struct moment now);

/* The wall clock has been set forwards by so much. */
void display_note_clock_step(struct display *display, int64_t step_ms, struct moment now);
