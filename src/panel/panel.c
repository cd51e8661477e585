#include "panel.h"

#include <string.h>

#include "font.h"
#include "layout.h"
#include "timing.h"

/* What ON gives to a panel that starts off. */
enum { BRIGHTNESS_UNSET = BRIGHTNESS_MAX / 2 };

static void light_digit(struct frame *frame, const struct board *board, size_t digit,
                        unsigned pattern)
{
    for (size_t part = 0; pattern != 0; part++, pattern >>= 1)
        if (pattern & 1)
            frame_light(frame, board->chip, board->digits[digit].parts[part]);
}

static void init_ram_mask(struct panel *panel, const struct config *config, size_t index)
{
    const struct board *board = panel->config->board;
    struct frame taken = {0};
    for (size_t i = config->panel_count; i < config->display_count; i++) {
        for (size_t j = 0; j < config->displays[i].digit_count; j++) {
            struct display_digit at = config->displays[i].digits[j];
            if (at.panel == index)
                light_digit(&taken, board, at.digit, UINT16_MAX);
        }
    }

    for (unsigned i = 0; i < board->chip->ram_bytes; i++)
        panel->ram_mask[i] = chip_ram_mask(board->chip, board->mode, i) & (uint8_t)~taken.ram[i];
}

static unsigned first_brightness(const struct panel_config *config)
{
    return config->brightness > 0 ? config->brightness : BRIGHTNESS_UNSET;
}

void panel_init(struct panel *panel, const struct config *config, size_t index)
{
    const struct panel_config *own = &config->panels[index];
    *panel = (struct panel){.config = own,
                            .leds = {.board = own->board},
                            .on = own->brightness > 0,
                            .brightness = first_brightness(own),
                            .deadline_ms = DEADLINE_NOW};
    init_ram_mask(panel, config, index);
}

static bool is_light_as_configured(const struct panel *panel)
{
    return panel->on == (panel->config->brightness > 0) &&
           panel->brightness == first_brightness(panel->config);
}

void panel_take_over(struct panel *panel, const struct panel *old)
{
    if (!is_light_as_configured(old))
        panel_set_light(panel, old->on, old->brightness);
    led_bank_take_over(&panel->leds, &old->leds);
    panel->deadline_ms = DEADLINE_NOW;
}

void panel_set_digit(struct panel *panel, size_t digit, uint16_t pattern)
{
    if (panel->patterns[digit] != pattern)
        panel->deadline_ms = DEADLINE_NOW;
    panel->patterns[digit] = pattern;
}

void panel_set_ram(struct panel *panel, const uint8_t ram[CHIP_RAM_BYTES_MAX])
{
    for (size_t i = 0; i < CHIP_RAM_BYTES_MAX; i++)
        panel->ram[i] = ram[i] & panel->ram_mask[i];
    panel->deadline_ms = DEADLINE_NOW;
}

bool panel_set_light(struct panel *panel, bool on, unsigned brightness)
{
    bool changed = on != panel->on || brightness != panel->brightness;
    panel->on = on;
    panel->brightness = brightness;
    panel->deadline_ms = DEADLINE_NOW;
    return changed;
}

bool panel_set_leds(struct panel *panel, const struct leds_change *change, int64_t now_ms)
{
    panel->deadline_ms = DEADLINE_NOW;
    return led_bank_apply(&panel->leds, change, now_ms);
}

static struct frame frame_of_digits(const struct panel *panel, const uint16_t *patterns)
{
    const struct board *board = panel->config->board;
    struct frame frame = {.brightness = (uint8_t)panel->brightness, .on = panel->on};
    for (size_t i = 0; i < board->digit_count; i++)
        light_digit(&frame, board, i, patterns[i]);
    return frame;
}

const struct frame *panel_draw(struct panel *panel, int64_t now_ms)
{
    if (now_ms < panel->deadline_ms)
        return NULL;
    struct frame frame = frame_of_digits(panel, panel->patterns);
    for (size_t i = 0; i < CHIP_RAM_BYTES_MAX; i++)
        frame.ram[i] |= panel->ram[i];
    panel->deadline_ms = led_bank_draw(&panel->leds, now_ms, &frame);

    if (memcmp(&frame, &panel->drawn, sizeof(frame)) == 0)
        return NULL;
    panel->drawn = frame;
    return &panel->drawn;
}

struct frame panel_last_frame(const struct panel *panel)
{
    const struct board *board = panel->config->board;
    struct digit_shape shapes[BOARD_DIGITS_MAX] = {0};
    struct row row = {shapes, board->digit_count};
    for (size_t i = 0; i < row.count; i++)
        shapes[i] = digit_shape_of(&board->digits[i]);

    char symbols[TEXT_SIZE];
    uint16_t patterns[BOARD_DIGITS_MAX] = {0};
    symbols_from_text(panel->config->exit_text ? panel->config->exit_text : "", symbols);
    if (!layout_place(&row, symbols, ALIGN_LEFT, patterns))
        layout_strip(&row, symbols, 0, 0, patterns);
    return frame_of_digits(panel, patterns);
}

struct panel_state panel_get_state(const struct panel *panel)
{
    return (struct panel_state){.on = panel->on,
                                .brightness = panel->brightness,
                                .is_light_as_configured = is_light_as_configured(panel),
                                .leds = panel->leds.states,
                                .bar = panel->leds.bar};
}
