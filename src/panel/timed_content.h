/* Content with its timers. What it looks like follows from these and the time alone. */
#pragma once

#include "layout.h"
#include "timing.h"

/* What a display shows at one moment. */
struct picture {
    uint16_t patterns[DISPLAY_DIGITS_MAX];
    uint8_t ram[CHIP_RAM_BYTES_MAX];
    int64_t deadline_ms;
    bool follows_wall_clock;
};

/* Whether the two look the same: all but duration and expiry is compared. */
bool content_equal(const struct content *a, const struct content *b);

/* Equal content that has not expired keeps its scroll position and blink phase. So that it still
 * goes dark, blinking content that changes within one blink keeps the phase too. */
void timed_content_set(struct timed_content *timed, const struct content *content, int64_t now_ms);

/* Scrolls and blinks from the start. */
void timed_content_restart(struct timed_content *timed, int64_t now_ms);

int64_t timed_content_ends_ms(const struct timed_content *timed);
int64_t timed_content_expires_ms(const struct timed_content *timed);

/* The whole seconds for which a timer has run. */
int64_t timed_content_passed_s(const struct timed_content *timed, int64_t now_ms);

void timed_content_draw(const struct timed_content *timed, const struct row *row, struct moment now,
                        struct picture *picture);

/* How long it takes to scroll to its end and be read; 0 if it does not scroll. */
int64_t timed_content_reading_ms(const struct timed_content *timed, const struct row *row,
                                 struct moment now);

/* See struct display_state. */
void timed_content_text(const struct timed_content *timed, const struct row *row, int64_t now_ms,
                        char text[TEXT_SIZE]);
