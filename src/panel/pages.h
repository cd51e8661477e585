/* One display's pages, and whose turn it is. The turn stands still while they are covered. */
#pragma once

#include "dial.h"
#include "timed_content.h"

struct page {
    const struct page_config *config;
    const struct source_value *value; /* of its source or its dial, or NULL */
    uint64_t shown_serial;
    struct timed_content timed;
};

struct pages {
    struct page *list;
    size_t count;
    size_t current;
    struct page_turn turn;
    bool has_next; /* there is another page to turn to */
};

/* The caller frees `list`. */
void pages_init(struct pages *pages, const struct config *config, const struct sources *sources,
                const struct dial *dials, size_t display, int64_t now_ms);
void pages_save(const struct pages *pages, struct pages_snapshot *saved);
void pages_restore(struct pages *pages, const struct pages_snapshot *saved, int64_t now_ms);

/* The index of the page with that name, ignoring case, or -ENOENT. */
int pages_find(const struct pages *pages, const char *name);

/* The page that has the turn, or NULL if there is none or all are left out. */
const struct page_config *pages_shown(const struct pages *pages);

/* Follows the values: passes over a page that is now left out, and gives the page that has the
 * turn its latest value. Returns whether the pages must be drawn again. */
bool pages_update(struct pages *pages, int64_t now_ms);

void pages_set_covered(struct pages *pages, bool covered, int64_t now_ms);

/* Shows that page, even if it is left out. */
void pages_turn_to(struct pages *pages, size_t index, int64_t now_ms);

/* These three need at least one page. */
void pages_turn(struct pages *pages, bool forwards, int64_t now_ms);

/* How long the present turn is: a scrolling page keeps it until it is read. 0: until turned. */
int64_t pages_turn_ms(const struct pages *pages, const struct row *row, struct moment now);

/* Turns the page if that is due; a late call skips none. */
void pages_draw(struct pages *pages, const struct row *row, struct moment now,
                struct picture *picture);

/* The prefix, the text and the suffix. */
void write_with_affixes(char out[TEXT_SIZE], const struct number_style *style, const char *text);
