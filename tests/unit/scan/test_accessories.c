/* Buttons through the whole scanner, and the buzzer on a line that records its edges. */
#include "unit.h"

#include <stdio.h>

#include "../../../src/scan/accessories.h"
#include "rig.h"

enum { BUTTON = CHIP_KEYS_MAX };

static struct scan_panel with_buttons(struct scan_panel panel)
{
    panel.wiring.button_count = BUTTONS_MAX;
    return panel;
}

static void tap_button(struct rig *rig, uint32_t button, int64_t held_ms)
{
    rig_inject(rig, 0, SIM_REQUEST_KEY_DOWN, BUTTON + button);
    rig_run_ms(rig, held_ms);
    assert_int_equal(rig->heard[0].keys >> BUTTON, 1U << button);
    rig_inject(rig, 0, SIM_REQUEST_KEY_UP, BUTTON + button);
    rig_run_ms(rig, 60);
    assert_int_equal(rig->heard[0].keys >> BUTTON, 0);
}

static void a_button_that_bounces_is_one_press(void **state)
{
    (void)state;
    struct rig rig;
    struct scan_panel panel = with_buttons(led_key());
    rig_start(&rig, &panel, 1);
    rig_inject(&rig, 0, SIM_REQUEST_BOUNCE_MS, 10);
    for (uint32_t i = 0; i < 400; i++)
        tap_button(&rig, i % BUTTONS_MAX, 40 + i % 23);
    assert_int_equal(rig.heard[0].presses, 400);
    rig_finish(&rig, 1);
}

static void noise_presses_no_button_and_releases_none(void **state)
{
    (void)state;
    struct rig rig;
    struct scan_panel panel = with_buttons(led_key());
    panel.keys = 0;
    rig_start(&rig, &panel, 1);
    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 50000);
    tap_button(&rig, 3, 300000);
    assert_int_equal(rig.heard[0].presses, 1);
    rig_finish(&rig, 1);
}

static void buttons_work_while_the_chip_is_unplugged(void **state)
{
    (void)state;
    struct rig rig;
    struct scan_panel panel = with_buttons(bare_chip("tm1637"));
    rig_start(&rig, &panel, 1);
    rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 0);
    tap_button(&rig, 0, 1000);
    assert_non_null(scanner_problem(rig.scanner, 0));
    tap_button(&rig, 7, 30);
    assert_int_equal(rig.heard[0].presses, 2);
    rig_finish(&rig, 1);
}

static void a_buzzer_alone_wakes_the_thread_no_more_often(void **state)
{
    (void)state;
    unsigned wakeups[2];
    for (int has_buzzer = 0; has_buzzer < 2; has_buzzer++) {
        struct rig rig;
        struct scan_panel panel = led_key();
        panel.keys = 0;
        panel.wiring.buzzer = has_buzzer ? BUZZER_ACTIVE_HIGH : BUZZER_NONE;
        rig_start(&rig, &panel, 1);
        rig.wakeups = 0;
        rig_run_ms(&rig, 10000);
        wakeups[has_buzzer] = rig.wakeups;
        rig_finish(&rig, 1);
    }
    assert_int_equal(wakeups[0], wakeups[1]);
    assert_in_range(wakeups[1], 10, 30);
}

static char edges[256];
static int64_t now_ns;

static int record_edge(struct line *line, bool level)
{
    (void)line;
    size_t used = strlen(edges);
    snprintf(edges + used, sizeof(edges) - used, "%c%d ", level ? '+' : '-',
             (int)(now_ns / NS_PER_MS));
    return 0;
}

static void assert_edges(enum line_role role, struct beeps beeps, const char *expected)
{
    static const struct line_ops ops = {.set = record_edge};
    struct line line = {.ops = &ops, .role = role};
    struct pins pins = {.lines[PIN_BUZZER] = &line};
    struct accessories accessories = {.beeps = beeps};
    accessories_attach(&accessories, &pins);
    edges[0] = '\0';
    for (now_ns = 0; now_ns != INT64_MAX; now_ns = accessories.due_ns)
        assert_int_equal(accessories_step(&accessories, now_ns), 0);
    assert_string_equal(edges, expected);
}

static void the_buzzer_keeps_time_with_either_polarity(void **state)
{
    (void)state;
    assert_edges(LINE_BUZZER, (struct beeps){0}, "");
    assert_edges(LINE_BUZZER, (struct beeps){.ends_ms = 300}, "+0 -100 +200 -300 ");
    assert_edges(LINE_BUZZER_ACTIVE_LOW, (struct beeps){.ends_ms = 1050, .is_ring = true},
                 "-0 +100 -200 +300 -400 +500 -1000 +1050 ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_button_that_bounces_is_one_press),
        cmocka_unit_test(noise_presses_no_button_and_releases_none),
        cmocka_unit_test(buttons_work_while_the_chip_is_unplugged),
        cmocka_unit_test(a_buzzer_alone_wakes_the_thread_no_more_often),
        cmocka_unit_test(the_buzzer_keeps_time_with_either_polarity),

    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
