#include "panel.h"

#include "font.h"
#include "layout.h"

enum { BEEP_PERIOD_MS = 2 * BEEP_SLOT_MS };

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

void panel_init(struct panel *panel, const struct config *config, size_t index)
{
    const struct panel_config *own = &config->panels[index];
    *panel = (struct panel){.config = own,
                            .leds = {.board = own->board},
                            .light = {.config = own},
                            .deadline_ms = DEADLINE_NOW};
    init_ram_mask(panel, config, index);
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

static void note_change(struct panel *panel, bool changed)
{
    panel->state_changed |= changed;
    panel->deadline_ms = DEADLINE_NOW;
}

void panel_set_light(struct panel *panel, bool on, unsigned brightness)
{
    struct light before = light_now(&panel->light);
    light_command(&panel->light,
                  (struct light){on, brightness > 0 ? brightness : before.brightness});
    note_change(panel, !light_equal(before, light_now(&panel->light)));
}

void panel_set_leds(struct panel *panel, const struct leds_change *change, int64_t now_ms)
{
    note_change(panel, led_bank_command(&panel->leds, change, now_ms));
}

void panel_indicate(struct panel *panel, const struct indication *indication, int64_t now_ms)
{
    struct light before = light_now(&panel->light);
    light_indicate(&panel->light, indication->light, indication->light_changed);
    note_change(panel, !light_equal(before, light_now(&panel->light)));
    note_change(panel, led_bank_indicate(&panel->leds, &indication->leds, &indication->leds_changed,
                                         now_ms));
}

void panel_beep(struct panel *panel, int count, int64_t now_ms)
{
    struct beeps *beeps = &panel->beeps;
    if (count > 0 && beeps->is_ring && now_ms < beeps->ends_ms)
        return;
    /* Beeps that come soon after others keep their rhythm, or they would merge into one tone. */
    if (beeps->is_ring || now_ms >= beeps->ends_ms + BEEP_SLOT_MS)
        *beeps = (struct beeps){.started_ms = now_ms};
    int64_t periods = (now_ms - beeps->started_ms + BEEP_PERIOD_MS - 1) / BEEP_PERIOD_MS;
    beeps->ends_ms =
        count == 0 ? 0 : beeps->started_ms + (periods + count) * BEEP_PERIOD_MS - BEEP_SLOT_MS;
    panel->are_beeps_sent = false;
}

void panel_ring(struct panel *panel, int64_t duration_ms, int64_t now_ms)
{
    struct beeps *beeps = &panel->beeps;
    if (!beeps->is_ring || now_ms >= beeps->ends_ms)
        *beeps = (struct beeps){.started_ms = now_ms, .is_ring = true};
    beeps->ends_ms = now_ms + duration_ms;
    panel->are_beeps_sent = false;
}

int64_t panel_follow_night(struct panel *panel, struct moment now)
{
    struct light before = light_now(&panel->light);
    light_follow_night(&panel->light, now.wall_ms);
    if (!light_equal(before, light_now(&panel->light)))
        note_change(panel, true);
    if (panel->config->night_from == panel->config->night_until)
        return DEADLINE_NEVER;
    return now.monotonic_ms + MS_PER_SECOND - now.wall_ms % MS_PER_SECOND;
}

static struct frame frame_of_digits(const struct panel *panel, const uint16_t *patterns)
{
    const struct board *board = panel->config->board;
    struct light light = light_now(&panel->light);
    struct frame frame = {.brightness = (uint8_t)light.brightness, .on = light.on};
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
        shapes[i] = digit_shape_of(panel->config, i);

    char symbols[TEXT_SIZE];
    uint16_t patterns[BOARD_DIGITS_MAX] = {0};
    symbols_from_text(panel->config->exit_text ? panel->config->exit_text : "", symbols);
    if (!layout_place(&row, symbols, ALIGN_LEFT, patterns))
        layout_strip(&row, symbols, 0, 0, patterns);
    return frame_of_digits(panel, patterns);
}
