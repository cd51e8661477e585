/*
 * The small interface between the bus and what lies under it: libgpiod 1, libgpiod 2 or the
 * emulator. Each line is a request of its own, so panels can share any mix of them.
 *
 * The main thread opens and closes pins. In between, one thread at a time drives a pool's lines.
 */
#pragma once

#include "bus/gpiochips.h"
#include "chip/wiring.h"

enum line_role {
    LINE_STROBE,
    LINE_CLOCK,
    LINE_DATA,
    LINE_BUTTON,
    LINE_BUZZER,
    LINE_BUZZER_ACTIVE_LOW,
};

enum line_state { LINE_LOW, LINE_HIGH, LINE_RELEASED, LINE_UNKNOWN };

/* Where a line was found. */
struct line_place {
    struct gpiochip_info gpiochip;
    unsigned offset;
    char name[GPIO_NAME_SIZE]; /* may be empty */
};

struct line;

/* set, get and turn never allocate, and return a negative errno if the GPIO chip fails. */
struct line_ops {
    int (*set)(struct line *line, bool level);
    int (*get)(struct line *line);
    /* Makes a data line an output at that level, or an input if released. */
    int (*turn)(struct line *line, enum line_state state);
    void (*free)(struct line *line);
    unsigned calls_per_turn; /* into the kernel; set and get make one each */
};

/* The first member of each backend's own line. */
struct line {
    const struct line_ops *ops;
    enum line_state state; /* belongs to the thread that drives it */
    bool posted_writes;    /* a write may still be on its way when the call returns */

    /* Kept by the pool. */
    struct line_place place;
    enum line_role role;
    bool exclusive; /* no other panel may use it */
    unsigned users;
    struct line *next;
};

/* Where lines come from. */
struct line_source {
    int (*locate)(const struct line_source *source, const struct wiring *wiring,
                  struct line_place places[PIN_COUNT], struct error *error);
    /* STB and CLK start high, a data line and a button released, and a buzzer silent. */
    int (*request)(const struct line_source *source, const struct line_place *place,
                   enum line_role role, struct line **out, struct error *error);
};

/* This host's GPIO chips, through libgpiod. */
extern const struct line_source line_source_gpio;

/* The lines that are open. Starts zeroed, and is empty again when all pins are closed. */
struct line_pool {
    struct line *lines;
};

struct pins {
    struct line *lines[PIN_COUNT]; /* NULL where the wiring has no such pin */
};

/* Gets all the lines or none, sharing those that are open already if they may be shared. */
MUST_CHECK int pins_open(struct pins *pins, struct line_pool *pool,
                         const struct line_source *source, const struct wiring *wiring,
                         struct error *error);

/* Leaves a buzzer silent. Does nothing to pins that are zeroed or closed. */
void pins_close(struct pins *pins, struct line_pool *pool);

/* "gpiochip0 (pinctrl-rp1): stb 17 (GPIO17), clk 27 (GPIO27), dio 22 (GPIO22)".
 * Each further GPIO chip follows a semicolon. */
void pins_describe(const struct pins *pins, char *out, size_t size);

/* The setting that names a pin: "stb", "clk", "dio" and so on; for a button, "key". */
const char *pin_setting(enum pin pin, bool has_dio);

/* Whether a line is named by its offset. One too large for any GPIO chip gives UINT_MAX. */
MUST_CHECK bool pin_parse_offset(const char *name, unsigned *offset);
