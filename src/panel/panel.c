#include "panel.h"

#include <string.h>
#include <time.h>

#include "base/clock.h"
#include "font.h"
#include "layout.h"
#include "timing.h"

enum { DAY_MINUTES = 24 * 60 };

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
    for (size_t i = 0; i < config->display_count; i++) {
        for (size_t j = 0; j < config->displays[i].digit_count; j++) {
            struct display_digit at = config->displays[i].digits[j];
            if (at.panel == index && i != panel->config->display)
                light_digit(&taken, board, at.digit, UINT16_MAX);
        }
    }

    for (unsigned i = 0; i < board->chip->ram_bytes; i++)
        panel->ram_mask[i] = chip_ram_mask(board->chip, board->mode, i) & (uint8_t)~taken.ram[i];
}

static bool light_equal(struct light a, struct light b)
{
    return a.on == b.on && a.brightness == b.brightness;
}

void panel_init(struct panel *panel, const struct config *config, size_t index)
{
    const struct panel_config *own = &config->panels[index];
    *panel = (struct panel){.config = own,
                            .leds = {.board = own->board},
                            .light = light_of_level(own->brightness, BRIGHTNESS_UNSET),
                            .deadline_ms = DEADLINE_NOW};
    init_ram_mask(panel, config, index);
}

int64_t panel_night_at(const struct panel *panel, int64_t wall_ms)
{
    const struct panel_config *config = panel->config;
    time_t seconds = (time_t)(wall_ms / MS_PER_SECOND);
    struct tm local;
    if (config->night_from == config->night_until || !localtime_r(&seconds, &local))
        return 0;
    /* Three more days keep the count positive in every time zone, also just after 1970. */
    int64_t minutes =
        ((int64_t)seconds + local.tm_gmtoff) / 60 - config->night_from + INT64_C(3) * DAY_MINUTES;
    unsigned length = (config->night_until + DAY_MINUTES - config->night_from) % DAY_MINUTES;
    return minutes % DAY_MINUTES < length ? minutes / DAY_MINUTES : 0;
}

static struct light night_light(const struct panel *panel)
{
    return light_of_level(panel->config->night_brightness, panel->day.brightness);
}

bool panel_set_night(struct panel *panel, int64_t night)
{
    if (night == panel->night)
        return false;
    if (panel->night == 0)
        panel->day = panel->light;
    panel->night = night;
    return panel_set_light(panel, night != 0 ? night_light(panel) : panel->day);
}

struct light_memory panel_light_memory(const struct panel *panel)
{
    struct light_memory memory = {.day = panel->night != 0 ? panel->day : panel->light};
    memory.has_day =
        !light_equal(memory.day, light_of_level(panel->config->brightness, BRIGHTNESS_UNSET));
    if (panel->night != 0 && !light_equal(panel->light, night_light(panel))) {
        memory.night = panel->night;
        memory.night_light = panel->light;
    }
    return memory;
}

void panel_take_over(struct panel *panel, const struct panel *old)
{
    struct light_memory memory = panel_light_memory(old);
    if (memory.has_day)
        panel_set_light(panel, memory.day);
    if (memory.night != 0) {
        panel_set_night(panel, memory.night);
        panel_set_light(panel, memory.night_light);
    }
    led_bank_take_over(&panel->leds, &old->leds);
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

bool panel_set_light(struct panel *panel, struct light light)
{
    bool changed = !light_equal(light, panel->light);
    panel->light = light;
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
    struct frame frame = {.brightness = (uint8_t)panel->light.brightness, .on = panel->light.on};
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
    return (struct panel_state){.on = panel->light.on,
                                .brightness = panel->light.brightness,
                                .leds = panel->leds.states,
                                .bar = panel->leds.bar};
}
