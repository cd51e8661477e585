#include "rig.h"

#include <errno.h>

#include "chip/chip.h"

enum { S1 = 1 };

static void a_disturbed_chip_is_right_again_in_time(void **state)
{
    (void)state;
    static const enum sim_request_type faults[] = {SIM_REQUEST_POWER_LOSS, SIM_REQUEST_SCRAMBLE};
    struct frame frame = rig_first_frame();

    for (size_t run = 0; run < 2 * chip_count(); run++) {
        struct scan_panel panel = bare_chip(chip_at(run / 2)->name);
        panel.mode = 0; /* not the one that a chip starts in */
        struct rig rig;
        rig_start(&rig, &panel, 1);

        rig_run_to_ms_past_second(&rig, 2); /* the worst moment */
        rig_inject(&rig, 0, faults[run % 2], 0);
        rig_run_ms(&rig, 1);
        struct frame shown = scanner_shown(rig.scanner, 0);
        assert_memory_not_equal(&shown, &frame, sizeof(frame));

        rig_run_ms(&rig, 1000);
        assert_shows(&rig, 0, &frame);
        assert_int_equal(rig.heard[0].offlines + rig.heard[0].presses, 0);
        rig_finish(&rig, 1);
    }
}

static void refreshing_does_not_flicker(void **state)
{
    (void)state;
    for (size_t i = 0; i < chip_count(); i++) {
        struct scan_panel panel = bare_chip(chip_at(i)->name);
        /* These two need their mode again only if it is not the one that they start in. */
        if (strcmp(panel.name, "tm1628") != 0 && strcmp(panel.name, "tm1620") != 0)
            panel.mode = 0;
        struct rig rig;
        rig_start(&rig, &panel, 1);
        scanner_watch(rig.scanner, 0, true);

        /* An FD655 must be turned on before its first frame, and so shows that arriving. */
        uint64_t changes = scanner_stats(rig.scanner, 0).sim_changes;
        assert_true(changes == 1 || strcmp(panel.name, "fd655") == 0);

        rig_run_ms(&rig, 3000);
        assert_int_equal(scanner_stats(rig.scanner, 0).sim_changes, changes);
        assert_int_equal(scanner_stats(rig.scanner, 0).frames, 1);
        assert_int_equal(rig.heard[0].shown, 0);
        rig_finish(&rig, 1);
    }
}

static void assert_rejected(struct rig *rig, enum sim_request_type type, uint32_t bit, bool counted)
{
    uint64_t before = scanner_stats(rig->scanner, 0).rejected_reads;
    rig_inject(rig, 0, type, bit);
    rig_run_ms(rig, 20);
    assert_int_equal(scanner_stats(rig->scanner, 0).rejected_reads - before, counted);
}

static void each_corrupt_read_is_counted_and_makes_no_event(void **state)
{
    (void)state;
    for (size_t run = 0; run < 2 * chip_count(); run++) {
        struct scan_panel panel = bare_chip(chip_at(run / 2)->name);
        if (!panel.keys)
            continue;
        struct rig rig;
        rig_start(&rig, &panel, 1);
        rig_set_keys(&rig, 0, S1, run % 2);
        rig_run_ms(&rig, 50);
        unsigned key_events = rig.heard[0].key_events;

        /* On two wires a wrong code can mean the same as the right one, and then goes uncounted. */
        for (uint32_t bit = 0; bit <= 8 && panel.wiring.two_wire; bit++) {
            rig_inject(&rig, 0, bit < 8 ? SIM_REQUEST_READ_FLIP_BIT : SIM_REQUEST_READ_ONES, bit);
            rig_run_ms(&rig, 20);
        }
        if (panel.wiring.two_wire)
            assert_in_range(scanner_stats(rig.scanner, 0).rejected_reads, 2, 9);
        else
            assert_rejected(&rig, SIM_REQUEST_READ_ONES, 0, true);
        for (uint32_t bit = 0; bit < 40 && !panel.wiring.two_wire; bit++)
            assert_rejected(&rig, SIM_REQUEST_READ_FLIP_BIT, bit,
                            chip_bits_of_keys(panel.chip, panel.keys) >> bit & 1);
        assert_int_equal(rig.heard[0].key_events, key_events);
        assert_int_equal(rig.heard[0].offlines, 0);
        rig_finish(&rig, 1);
    }
}

/* Cuts off the first panel with its key held, and brings it back with the key still held. */
static void assert_outage(struct scan_panel panel, enum sim_request_type type, uint32_t broken,
                          const char *problem)
{
    struct scan_panel panels[] = {panel, led_key()};
    uint32_t key = panel.keys & S1;
    struct frame frame = digits_frame((const uint8_t[8]){0x07});
    struct rig rig;
    rig_start(&rig, panels, 2);
    rig_set_keys(&rig, 0, key, true);
    rig_run_to_ms_past_second(&rig, 2);

    rig_inject(&rig, 0, type, broken);
    rig_run_ms(&rig, key ? 150 : 1150);
    assert_false(rig.heard[0].online);
    assert_contains(scanner_problem(rig.scanner, 0), problem);
    assert_int_equal(rig.heard[0].key_events, key ? 2 : 1); /* the first state, and the press */

    scanner_submit(rig.scanner, 0, &frame);
    rig_set_keys(&rig, 1, S1, true);
    rig_run_ms(&rig, 3000);
    assert_int_equal(rig.heard[1].keys, S1);
    assert_in_range(rig.heard[0].offlines, 1, type == SIM_REQUEST_GPIO_PRESENT ? 2 : 1);

    rig_inject(&rig, 0, type, !broken);
    rig_run_ms(&rig, 1200);
    assert_true(rig.heard[0].online);
    assert_null(scanner_problem(rig.scanner, 0));
    assert_shows(&rig, 0, &frame);
    assert_int_equal(rig.heard[0].keys, 0);

    rig_set_keys(&rig, 0, key, false);
    rig_run_ms(&rig, 30);
    rig_set_keys(&rig, 0, key, true);
    rig_run_ms(&rig, 30);
    assert_int_equal(rig.heard[0].keys, key);
    assert_int_equal(rig.heard[1].offlines, 0);
    rig_finish(&rig, 2);
}

static void an_unplugged_module_goes_offline_and_returns(void **state)
{
    (void)state;
    for (size_t i = 0; i < chip_count(); i++) {
        struct scan_panel panel = bare_chip(chip_at(i)->name);
        if (!panel.keys)
            continue; /* it cannot be asked */
        assert_outage(panel, SIM_REQUEST_PLUGGED, 0, "does not answer");
        panel.keys = 0;
        assert_outage(panel, SIM_REQUEST_PLUGGED, 0, "does not answer");
    }
}

/* A real chip needs up to 8 ms after power-on to find a key that is already down. */
static void plug_in_with_key_held(struct rig *rig)
{
    rig_inject(rig, 0, SIM_REQUEST_PLUGGED, 1);
    rig_set_keys(rig, 0, S1, false);
    rig_run_ms(rig, 8);
    rig_set_keys(rig, 0, S1, true);
    rig_run_ms(rig, 100);
}

static void assert_brief_outage_is_silent(int64_t outage_ms, int64_t stall_ms)
{
    struct scan_panel panel = led_key();
    struct frame frame = rig_first_frame();
    struct rig rig;
    rig_start(&rig, &panel, 1);
    rig_set_keys(&rig, 0, S1, true);
    rig_run_to_ms_past_second(&rig, 9);

    rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 0);
    rig_run_ms(&rig, outage_ms);
    rig.time.now_ns += stall_ms * NS_PER_MS;
    plug_in_with_key_held(&rig);

    assert_int_equal(rig.heard[0].releases + rig.heard[0].offlines, 0);
    assert_shows(&rig, 0, &frame);
    rig_finish(&rig, 1);
}

static void a_brief_outage_does_not_press_a_held_key_again(void **state)
{
    (void)state;
    assert_brief_outage_is_silent(50, 0);
    assert_brief_outage_is_silent(10, 0);  /* only one scan misses the chip */
    assert_brief_outage_is_silent(50, 15); /* the scan that finds it again is late */
}

static void a_key_held_through_a_long_outage_is_not_pressed_again(void **state)
{
    (void)state;
    static const struct {
        unsigned scan_ms;
        int64_t late_ms; /* of the scan that finds the chip again */
    } cases[] = {{10, 0}, {10, 2}, {10, 9}, {5, 0}, {1, 0}};

    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct scan_panel panel = led_key();
        panel.wiring.scan_ms = cases[i].scan_ms;
        struct rig rig;
        rig_start(&rig, &panel, 1);
        rig_set_keys(&rig, 0, S1, true);
        rig_run_ms(&rig, 30);
        rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 0);
        rig_run_to_ms_past_second(&rig, 199); /* just before it is looked for */
        assert_false(rig.heard[0].online);

        rig.time.now_ns += (1 + cases[i].late_ms) * NS_PER_MS;
        plug_in_with_key_held(&rig);
        assert_true(rig.heard[0].online);
        assert_int_equal(rig.heard[0].presses, 1);
        rig_finish(&rig, 1);
    }
}

static void a_line_stuck_low_is_reported(void **state)
{
    (void)state;
    assert_outage(led_key(), SIM_REQUEST_STUCK_LOW, 1, "stuck low");
    assert_outage(bare_chip("tm1620"), SIM_REQUEST_STUCK_LOW, 1, "stuck low");

    struct scan_panel four_wire = bare_chip("tm1629");
    four_wire.wiring.lines[PIN_DIN] = "1";
    four_wire.wiring.lines[PIN_DOUT] = "2";
    assert_outage(four_wire, SIM_REQUEST_STUCK_LOW, 1, "stuck low: the module has no power");
}

static void a_vanished_gpio_chip_is_found_again(void **state)
{
    (void)state;
    assert_outage(led_key(), SIM_REQUEST_GPIO_PRESENT, 0, "GPIO chip");
    assert_outage(bare_chip("tm1620"), SIM_REQUEST_GPIO_PRESENT, 0, "GPIO chip");
}

static void a_whole_bus_returns_even_if_one_panel_missed_its_absence(void **state)
{
    (void)state;
    struct scan_panel panels[] = {led_key(), bare_chip("tm1620")};
    for (size_t i = 0; i < 2; i++)
        panels[i].wiring.lines[PIN_CLK] = "clk";
    struct rig rig;
    rig_start(&rig, panels, 2);

    rig_inject(&rig, 0, SIM_REQUEST_GPIO_PRESENT, 0);
    rig_run_ms(&rig, 20);
    rig_inject(&rig, 0, SIM_REQUEST_GPIO_PRESENT, 1);
    rig_run_ms(&rig, 2000);
    for (size_t i = 0; i < 2; i++) {
        assert_true(rig.heard[i].online);
        assert_int_equal(rig.heard[i].offlines, 1);
    }
    rig_finish(&rig, 2);
}

static void a_late_gpio_chip_gets_the_latest_frame(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    struct frame frame = rig_first_frame();
    struct rig rig;
    rig_new(&rig, &panel, 1);
    rig_inject(&rig, 0, SIM_REQUEST_GPIO_PRESENT, 0);
    scanner_submit(rig.scanner, 0, &(struct frame){.ram = {0xFF}, .brightness = 8, .on = true});
    rig_run_ms(&rig, 5000);
    assert_int_equal(rig.heard[0].onlines, 0);
    assert_contains(scanner_problem(rig.scanner, 0), "no GPIO chip");

    scanner_submit(rig.scanner, 0, &frame);
    rig_inject(&rig, 0, SIM_REQUEST_GPIO_PRESENT, 1);
    rig_run_ms(&rig, 1100);
    assert_true(rig.heard[0].online);
    assert_shows(&rig, 0, &frame);
    assert_int_equal(scanner_stats(rig.scanner, 0).sim_changes, 1);
    rig_finish(&rig, 1);
}

static void a_line_that_slows_loses_no_key(void **state)
{
    (void)state;
    static const uint32_t calls_ns[] = {0, 300, 1000, 2000, 5000};
    struct scan_panel panel = led_key();
    uint32_t held = key_set(panel.chip, "ks8k3"); /* the last bit read */

    for (size_t call = 0; call < ARRAY_LENGTH(calls_ns); call++) {
        for (uint32_t rise_ns = 2000; rise_ns <= 20000; rise_ns += rise_ns / 8) {
            struct rig rig;
            rig_start(&rig, &panel, 1);
            rig_inject(&rig, 0, SIM_REQUEST_CALL_NS, calls_ns[call]);
            rig_set_keys(&rig, 0, held, true);
            rig_run_ms(&rig, 50);

            rig_inject(&rig, 0, SIM_REQUEST_RISE_NS, rise_ns);
            rig_set_keys(&rig, 0, S1, true);
            rig_run_ms(&rig, 30);
            assert_int_equal(rig.heard[0].keys, held | S1);
            rig_run_ms(&rig, 100);
            assert_int_equal(rig.heard[0].releases + rig.heard[0].offlines, 0);
            assert_in_range(scanner_stats(rig.scanner, 0).rise_ns, rise_ns,
                            rise_ns * 5 / 4 + 4 * calls_ns[call]);
            rig_finish(&rig, 1);
        }
    }
}

static void a_chip_that_is_never_read_needs_no_pull_up(void **state)
{
    (void)state;
    struct scan_panel panel = bare_chip("tm1629a");
    struct rig rig;
    rig_start(&rig, &panel, 1);

    rig_inject(&rig, 0, SIM_REQUEST_RISE_NS, UINT32_MAX);
    rig_run_ms(&rig, 3000);
    assert_int_equal(rig.heard[0].offlines, 0);
    rig_finish(&rig, 1);
}

static void requests_are_queued_whole_or_not_at_all(void **state)
{
    (void)state;
    static const struct sim_request presses[2000] = {{SIM_REQUEST_KEY_DOWN, 0}};
    struct scan_panel panel = led_key();
    struct rig rig;
    rig_start(&rig, &panel, 1);

    assert_int_equal(scanner_simulate(rig.scanner, 0, presses, ARRAY_LENGTH(presses)), -ENOBUFS);
    rig_run_ms(&rig, 30);
    assert_int_equal(rig.heard[0].presses, 0);
    rig_finish(&rig, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_disturbed_chip_is_right_again_in_time),
        cmocka_unit_test(refreshing_does_not_flicker),
        cmocka_unit_test(each_corrupt_read_is_counted_and_makes_no_event),
        cmocka_unit_test(an_unplugged_module_goes_offline_and_returns),
        cmocka_unit_test(a_brief_outage_does_not_press_a_held_key_again),
        cmocka_unit_test(a_key_held_through_a_long_outage_is_not_pressed_again),
        cmocka_unit_test(a_line_stuck_low_is_reported),
        cmocka_unit_test(a_vanished_gpio_chip_is_found_again),
        cmocka_unit_test(a_whole_bus_returns_even_if_one_panel_missed_its_absence),
        cmocka_unit_test(a_late_gpio_chip_gets_the_latest_frame),
        cmocka_unit_test(a_line_that_slows_loses_no_key),
        cmocka_unit_test(a_chip_that_is_never_read_needs_no_pull_up),
        cmocka_unit_test(requests_are_queued_whole_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
