#include "rig.h"

enum { S1 = 1 };

static void a_panel_that_stays_keeps_everything(void **state)
{
    (void)state;
    struct scan_panel panels[] = {bare_chip("ct1628"), led_key(), bare_chip("tm1620")};
    struct frame frame = rig_first_frame();
    struct rig rig;
    rig_start(&rig, panels, 2);
    rig_set_keys(&rig, 1, S1, true);
    rig_run_ms(&rig, 50);
    struct scan_stats before = scanner_stats(rig.scanner, 1);

    /* It moves to index 0, and scans more slowly. */
    panels[1].wiring.scan_ms = 20;
    assert_true(scanner_keeps(rig.scanner, &panels[1]));
    assert_false(scanner_keeps(rig.scanner, &panels[2]));
    rig_configure(&rig, panels + 1, 2);
    memset(rig.heard, 0, sizeof(rig.heard));
    scanner_submit(rig.scanner, 0, &frame);
    rig_run_ms(&rig, 2000);

    struct scan_stats after = scanner_stats(rig.scanner, 0);
    assert_int_equal(after.sim_changes, before.sim_changes);
    assert_in_range(after.scans - before.scans, 100, 101);
    assert_int_equal(rig.heard[0].onlines, 1);
    assert_int_equal(rig.heard[0].key_events, 1);
    assert_int_equal(rig.heard[0].keys, S1);
    assert_true(rig.heard[1].online);
    rig_finish(&rig, 2);
}

static void a_release_that_was_dropped_is_told_again(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    struct rig rig;
    rig_start(&rig, &panel, 1);
    rig_set_keys(&rig, 0, S1, true);
    rig_run_ms(&rig, 50);

    rig.main_thread_stalled = true;
    rig_set_keys(&rig, 0, S1, false);
    rig_run_ms(&rig, 50);
    rig_configure(&rig, &panel, 1);
    rig.main_thread_stalled = false;
    rig_run_ms(&rig, 1);
    assert_int_equal(rig.heard[0].releases, 1);
    rig_finish(&rig, 1);
}

static void a_key_that_is_held_when_first_watched_sends_nothing(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    panel.keys &= ~(uint32_t)S1;
    struct rig rig;
    rig_start(&rig, &panel, 1);
    rig_set_keys(&rig, 0, S1, true);

    panel = led_key();
    rig_configure(&rig, &panel, 1);
    rig_run_ms(&rig, 100);
    assert_int_equal(rig.heard[0].presses, 0);
    rig_finish(&rig, 1);
}

static void a_new_mode_reaches_the_chip(void **state)
{
    (void)state;
    struct scan_panel panel = bare_chip("ct1628");
    struct frame frame = rig_first_frame();
    struct rig rig;
    rig_start(&rig, &panel, 1);

    panel.mode = 0;
    rig_configure(&rig, &panel, 1);
    frame_light(&frame, panel.chip, (struct position){1, 14});
    scanner_submit(rig.scanner, 0, &frame);
    rig_run_ms(&rig, 2);
    assert_shows(&rig, 0, &frame);
    rig_finish(&rig, 1);
}

static void nothing_is_written_before_the_first_frame(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    struct rig rig;
    rig_new(&rig, &panel, 1);
    struct frame at_power_on = scanner_shown(rig.scanner, 0);

    rig_run_ms(&rig, 2500);
    assert_true(rig.heard[0].online);
    assert_shows(&rig, 0, &at_power_on);
    rig_finish(&rig, 1);
}

static void a_panel_that_leaves_is_blanked(void **state)
{
    (void)state;
    /* The second chip never gets its pins, but hears all that is sent to the first. */
    struct scan_panel panels[] = {led_key(), led_key()};
    for (size_t i = 0; i < 2; i++) {
        panels[i].name = i ? "listener" : "leaver";
        panels[i].wiring = (struct wiring){.simulated = true,
                                           .gpiochip = "sim",
                                           .lines = {"1", "2", "3", "3"},
                                           .clock_khz = 500,
                                           .scan_ms = 10};
    }
    struct frame frame = rig_first_frame();
    struct rig rig;
    rig_new(&rig, panels, 2);
    scanner_submit(rig.scanner, 0, &frame);
    rig_configure(&rig, panels, 2); /* which writes the waiting frame */
    assert_shows(&rig, 1, &frame);

    rig_configure(&rig, panels + 1, 1);
    assert_shows(&rig, 0, &(struct frame){.brightness = 1});
    rig_finish(&rig, 0);
}

static void only_a_watched_panel_tells_what_it_shows(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    struct frame frame = rig_first_frame();
    struct rig rig;
    rig_start(&rig, &panel, 1);

    for (unsigned step = 0; step < 3; step++) {
        scanner_watch(rig.scanner, 0, step == 1);
        frame.brightness++;
        scanner_submit(rig.scanner, 0, &frame);
        rig_run_ms(&rig, 2);
        assert_int_equal(rig.heard[0].shown, step >= 1);
    }
    rig_finish(&rig, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_panel_that_stays_keeps_everything),
        cmocka_unit_test(a_release_that_was_dropped_is_told_again),
        cmocka_unit_test(a_key_that_is_held_when_first_watched_sends_nothing),
        cmocka_unit_test(a_new_mode_reaches_the_chip),
        cmocka_unit_test(nothing_is_written_before_the_first_frame),
        cmocka_unit_test(a_panel_that_leaves_is_blanked),
        cmocka_unit_test(only_a_watched_panel_tells_what_it_shows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
