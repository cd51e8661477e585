/* One panel's outputs. Its digits, raw RAM, LEDs and light become frames; its buzzer gets beeps. */
#pragma once

#include "light.h"
#include "timing.h"

struct panel {
    const struct panel_config *config;
    uint16_t patterns[BOARD_DIGITS_MAX];
    uint8_t ram[CHIP_RAM_BYTES_MAX];
    uint8_t ram_mask[CHIP_RAM_BYTES_MAX]; /* the bits that a "ram" command may set */
    struct led_bank leds;
    struct light_layers light;
    bool state_changed; /* of the light or the LEDs; whoever reports that clears it */

    struct beeps beeps;  /* from when until when; the scan thread makes the sound */
    bool are_beeps_sent; /* to the listener */
    bool is_beeping;     /* as `state` has it: from a beep until its end */

    struct frame drawn;  /* at first of brightness 0, which no real frame has */
    int64_t deadline_ms; /* when the frame may next change */
};

/* What a panel's indicators say, and which of those values have just changed. */
struct indication {
    struct leds_change leds;
    struct leds_change leds_changed; /* only has_bar and given count */
    struct indicated_light light;
    bool light_changed;
};

/* config must outlive the panel. */
void panel_init(struct panel *panel, const struct config *config, size_t index);

void panel_set_digit(struct panel *panel, size_t digit, uint16_t pattern);

/* Bits that the chip lacks, or that belong to a digit of a [display], are ignored. */
void panel_set_ram(struct panel *panel, const uint8_t ram[CHIP_RAM_BYTES_MAX]);

/* These two are commands. A brightness of 0 keeps the level. */
void panel_set_light(struct panel *panel, bool on, unsigned brightness);
void panel_set_leds(struct panel *panel, const struct leds_change *change, int64_t now_ms);

void panel_indicate(struct panel *panel, const struct indication *indication, int64_t now_ms);

/* A count of 0 ends any sound. Other beeps do not interrupt a ring. */
void panel_beep(struct panel *panel, int count, int64_t now_ms);
void panel_ring(struct panel *panel, int64_t duration_ms, int64_t now_ms);

/* Returns when to call it again. A panel with a night asks for each second, so that it notices a
 * step of the clock or another time zone. */
int64_t panel_follow_night(struct panel *panel, struct moment now);

/* Returns the frame if it is the first or differs from the last one, or else NULL. */
const struct frame *panel_draw(struct panel *panel, int64_t now_ms);

/* The exit text on all the board's digits, and nothing else. */
struct frame panel_last_frame(const struct panel *panel);
