/*
 * A row of digits and what it shows. From the top: messages, which have a duration; the lasting
 * content; the pages. Where the top one is of type CONTENT_CLEAR, the pages show.
 */
#pragma once

#include "pages.h"
#include "timed_content.h"

struct display;

/* config and sources must outlive the display. */
MUST_CHECK int display_new(struct display **out, const struct config *config,
                           const struct sources *sources, size_t index, int64_t now_ms);
void display_free(struct display *display);
void display_take_over(struct display *display, const struct display *old, struct moment now);

/* See panels_show. */
MUST_CHECK int display_show(struct display *display, const struct content *content,
                            struct moment now, struct error *error);

/* If other content covers the pages, the page is shown over it for one turn. */
void display_turn_page(struct display *display, bool forwards, struct moment now);

/* Returns false, at next to no cost, if the last picture still holds. */
bool display_draw(struct display *display, struct moment now, struct picture *picture);

/* When the last picture may change. */
int64_t display_deadline_ms(const struct display *display);

/* Whether display_text has changed between the last call and the last picture. */
bool display_take_text_change(struct display *display);

/* See the functions in panels.h. wall_offset_ms is the wall clock less the monotonic one. */
enum content_type display_text(const struct display *display, char text[TEXT_SIZE]);
struct display_memory display_memory(const struct display *display, int64_t wall_offset_ms);
MUST_CHECK int display_resume_countdown(struct display *display, const struct content *content,
                                        int64_t ends_ms, struct moment now, struct error *error);
void display_resume_page(struct display *display, const char *name, struct moment now);

/* The wall clock has been set forwards by so much. */
void display_note_clock_step(struct display *display, int64_t step_ms);
