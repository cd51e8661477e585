#include "self_test.h"

#include "findings.h"

enum { WALK_BRIGHTNESS = 4, FIRST_STEP_FACTOR = 4 };

struct walk {
    struct console *console;
    const struct board *board;
    int step_ms;
    bool failed;
};

static const struct frame DARK = {.brightness = WALK_BRIGHTNESS, .on = true};

static void step(struct walk *walk, const struct frame *frame, const char *name, int length)
{
    struct console_input input;

    walk->failed = walk->failed || !console_show(walk->console, frame);
    if (walk->failed)
        return;
    printf(" %s", name);
    console_wait(walk->console, 0, length * walk->step_ms, &input);
}

static void walk_brightness(struct walk *walk)
{
    const struct board *board = walk->board;
    struct frame frame = DARK;

    /* Every output, not only the board's: something then lights even if the board is wrong. */
    for (unsigned output = 0; output < OUTPUTS_MAX; output++)
        if (output_is_in_mode(output, &board->chip->modes[board->mode]))
            frame_light(&frame, board->chip, output_position(output));
    printf("  all lit    ");
    step(walk, &frame, "at brightness", FIRST_STEP_FACTOR);
    for (frame.brightness = BRIGHTNESS_MIN; frame.brightness <= BRIGHTNESS_MAX; frame.brightness++)
        step(walk, &frame, (char[]){(char)('0' + frame.brightness), '\0'}, 1);
}

static void walk_digits(struct walk *walk)
{
    printf("  digits     ");
    for (size_t digit = 0; digit < walk->board->digit_count; digit++) {
        struct frame frame = DARK;
        char name[24];
        for (enum digit_part part = 0; part < PART_COLON; part++)
            frame_light(&frame, walk->board->chip, walk->board->digits[digit].parts[part]);
        snprintf(name, sizeof(name), "%zu", digit + 1);
        step(walk, &frame, name, 1);
    }
}

static void walk_segments(struct walk *walk)
{
    printf("  segments   ");
    for (enum digit_part part = 0; part < PART_COUNT; part++) {
        struct frame frame = DARK;
        bool wired = false;
        for (size_t digit = 0; digit < walk->board->digit_count; digit++) {
            frame_light(&frame, walk->board->chip, walk->board->digits[digit].parts[part]);
            wired |= position_is_wired(walk->board->digits[digit].parts[part]);
        }
        if (wired)
            step(walk, &frame, output_role_part_name(part), 1);
    }
}

static void walk_leds(struct walk *walk)
{
    printf("  LEDs       ");
    for (size_t i = 0; i < walk->board->led_count; i++) {
        const struct board_led *led = &walk->board->leds[i];
        for (unsigned color = 0; color < led->color_count; color++) {
            const char *color_name = led->colors[color].name;
            struct frame frame = DARK;
            char name[ROLE_TEXT_SIZE];
            frame_light(&frame, walk->board->chip, led->colors[color].position);
            snprintf(name, sizeof(name), "%s%s%s", led->name, color_name[0] ? ":" : "", color_name);
            step(walk, &frame, name, 1);
        }
    }
}

static void run_line(struct walk *walk, void (*line)(struct walk *))
{
    if (walk->failed)
        return;
    line(walk);
    printf("\n");
}

bool light_test_run(struct console *console, const struct panel_config *panel, int step_ms)
{
    struct walk walk = {.console = console, .board = panel->board, .step_ms = step_ms};

    run_line(&walk, walk_brightness);
    if (walk.board->digit_count) {
        run_line(&walk, walk_digits);
        run_line(&walk, walk_segments);
    }
    if (walk.board->led_count)
        run_line(&walk, walk_leds);
    return !walk.failed && console_show(console, &DARK);
}
