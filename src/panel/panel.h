/* All that one chip shows: its digits' patterns, raw RAM, LEDs and light, composed into frames. */
#pragma once

#include "panel/panels.h"

struct panel {
    const struct panel_config *config;
    uint16_t patterns[BOARD_DIGITS_MAX];
    uint8_t ram[CHIP_RAM_BYTES_MAX];
    uint8_t ram_mask[CHIP_RAM_BYTES_MAX]; /* the bits that a "ram" command may set */
    struct led_bank leds;
    struct light light;
    int64_t night;    /* see struct light_memory; 0 by day */
    struct light day; /* during a night, what returns after it */

    struct frame drawn;  /* at first of brightness 0, which no real frame has */
    int64_t deadline_ms; /* when the frame may next change */
};

/* A level of 0 is off, and keeps the level `kept`. */
static inline struct light light_of_level(unsigned level, unsigned kept)
{
    return (struct light){.on = level > 0, .brightness = level > 0 ? level : kept};
}

/* config must outlive the panel. */
void panel_init(struct panel *panel, const struct config *config, size_t index);
void panel_take_over(struct panel *panel, const struct panel *old);

void panel_set_digit(struct panel *panel, size_t digit, uint16_t pattern);

/* Bits that the chip lacks, or that belong to a digit of a [display], are ignored. */
void panel_set_ram(struct panel *panel, const uint8_t ram[CHIP_RAM_BYTES_MAX]);

/* The night that this time lies in, or 0. */
int64_t panel_night_at(const struct panel *panel, int64_t wall_ms);

/* These three return whether anything has changed. */
bool panel_set_night(struct panel *panel, int64_t night);
bool panel_set_light(struct panel *panel, struct light light);
bool panel_set_leds(struct panel *panel, const struct leds_change *change, int64_t now_ms);

/* Returns the frame if it is the first or differs from the last one, or else NULL. */
const struct frame *panel_draw(struct panel *panel, int64_t now_ms);

/* The exit text on all the board's digits, and nothing else. */
struct frame panel_last_frame(const struct panel *panel);

/* Leaves `held` empty. */
struct panel_state panel_get_state(const struct panel *panel);

struct light_memory panel_light_memory(const struct panel *panel);
