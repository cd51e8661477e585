#include "rig.h"

enum { S1 = 1U << 0, S5 = 1U << 3 }; /* ks1k3 and ks2k3 of a TM1638 */

static void start_led_key(struct rig *rig)
{
    struct scan_panel panel = led_key();
    rig_start(rig, &panel, 1);
}

static void a_press_is_reported_by_the_first_scan(void **state)
{
    (void)state;
    struct rig rig;
    start_led_key(&rig);

    for (int64_t phase_us = 0; phase_us < 10000; phase_us += 330) {
        rig_set_keys(&rig, 0, S1, true);
        rig_run_us(&rig, 10400);
        assert_int_equal(rig.heard[0].keys, S1);
        rig_run_us(&rig, 29600 + phase_us);

        /* A release waits 18 ms more, to rule out a dropout. */
        rig_set_keys(&rig, 0, S1, false);
        rig_run_us(&rig, 28400);
        assert_int_equal(rig.heard[0].keys, 0);
        rig_run_us(&rig, 11600 + phase_us);
    }
    rig_finish(&rig, 1);
}

static void a_press_takes_one_measurement_and_one_more_read(void **state)
{
    (void)state;
    struct rig rig;
    start_led_key(&rig);
    rig_inject(&rig, 0, SIM_REQUEST_CALL_NS, 5000);
    rig_run_to_ms_past_second(&rig, 105);

    uint64_t before = scanner_stats(rig.scanner, 0).gpio_calls;
    rig_set_keys(&rig, 0, S1, true);
    rig_run_ms(&rig, 10);
    assert_int_equal(rig.heard[0].keys, S1);
    /* The votes cost no more than a plain second read of all 32 bits would: 123 calls. */
    assert_in_range(scanner_stats(rig.scanner, 0).gpio_calls - before, 99 + 3 * 16, 99 + 15 + 123);
    rig_finish(&rig, 1);
}

static void assert_each_tap_counts_once(struct scan_panel panel, uint32_t bounce_ms)
{
    uint32_t seed = test_seed(30);
    struct rig rig;
    rig_start(&rig, &panel, 1);
    rig_inject(&rig, 0, SIM_REQUEST_BOUNCE_MS, bounce_ms);

    for (unsigned taps = 1; taps <= 200; taps++) {
        rig_set_keys(&rig, 0, S1, true);
        rig_run_ms(&rig, 30);
        assert_int_equal(rig.heard[0].presses, taps);
        rig_set_keys(&rig, 0, S1, false);
        rig_run_us(&rig, (30 + bounce_ms) * 1000 + test_random(&seed, 20000));
        assert_int_equal(rig.heard[0].releases, taps);
    }
    rig_finish(&rig, 1);
}

static void a_30_ms_tap_is_never_lost(void **state)
{
    (void)state;
    assert_each_tap_counts_once(led_key(), 0);
    assert_each_tap_counts_once(bare_chip("ttr380a1f"), 0);
}

static void ten_ms_of_bounce_give_one_press_and_one_release(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    assert_each_tap_counts_once(panel, 10);
    panel.wiring.scan_ms = 1;
    assert_each_tap_counts_once(panel, 10);
}

static void one_key_does_not_wait_for_another(void **state)
{
    (void)state;
    struct rig rig;
    start_led_key(&rig);

    rig_set_keys(&rig, 0, S1, true);
    rig_run_ms(&rig, 10);
    rig_set_keys(&rig, 0, S5, true);
    rig_run_ms(&rig, 10);
    assert_int_equal(rig.heard[0].keys, S1 | S5);
    rig_finish(&rig, 1);
}

static void all_of_a_boards_keys_may_be_down(void **state)
{
    (void)state;
    struct scan_panel panels[] = {led_key(), bare_chip("tm1629")};
    panels[1].keys = S1; /* a chip with no bit that is always 0 */
    struct rig rig;
    rig_start(&rig, panels, 2);

    for (size_t i = 0; i < 2; i++) {
        rig_set_keys(&rig, i, panels[i].keys, true);
        rig_run_ms(&rig, 500);
        assert_true(rig.heard[i].online);
        assert_int_equal(rig.heard[i].keys, panels[i].keys);
    }
    rig_finish(&rig, 2);
}

static void a_key_that_the_board_lacks_is_not_reported(void **state)
{
    (void)state;
    struct rig rig;
    start_led_key(&rig);

    rig_set_keys(&rig, 0, key_set(led_key().chip, "ks1k1") | S5, true);
    rig_run_ms(&rig, 50);
    assert_int_equal(rig.heard[0].keys, S5);
    rig_finish(&rig, 1);
}

static void assert_held_key_is_silent(struct scan_panel panel, int64_t chip_delay_ms)
{
    struct rig rig;
    rig_new(&rig, &panel, 1);

    rig_run_ms(&rig, chip_delay_ms);
    rig_set_keys(&rig, 0, S1, true);
    rig_run_ms(&rig, 1500);
    assert_true(rig.heard[0].online);
    rig_set_keys(&rig, 0, S1, false);
    rig_run_ms(&rig, 50);
    assert_int_equal(rig.heard[0].presses, 0);

    rig_set_keys(&rig, 0, S1, true);
    rig_run_ms(&rig, 50);
    assert_int_equal(rig.heard[0].keys, S1);
    rig_finish(&rig, 1);
}

static void a_key_held_at_start_sends_nothing(void **state)
{
    (void)state;
    assert_held_key_is_silent(led_key(), 0);
    /* A chip that has just got power takes this long to see it. */
    assert_held_key_is_silent(led_key(), 8);
    assert_held_key_is_silent(bare_chip("ttr380a1f"), 60);
}

static void a_stalled_main_thread_still_learns_of_the_release(void **state)
{
    (void)state;
    struct rig rig;
    start_led_key(&rig);

    rig.main_thread_stalled = true;
    for (unsigned changes = 0; changes < 1200; changes++) {
        rig_set_keys(&rig, 0, S1, changes % 2 == 0);
        rig_run_ms(&rig, 30);
    }
    rig.main_thread_stalled = false;
    rig_run_ms(&rig, 10);
    rig_run_ms(&rig, 10);
    assert_in_range(rig.heard[0].presses, 100, 599);
    assert_int_equal(rig.heard[0].releases, rig.heard[0].presses);
    rig_finish(&rig, 1);
}

static void stalls_cause_no_false_key_or_offline(void **state)
{
    (void)state;
    struct rig rig;
    start_led_key(&rig);
    rig_set_keys(&rig, 0, S5, true);
    rig_run_ms(&rig, 20);

    rig.time.seed = test_seed(5);
    rig.time.stall_one_in = 300;
    rig.time.stall_max_ns = 400 * NS_PER_MS;
    rig_run_ms(&rig, 600000);
    rig.time.stall_one_in = 0;
    rig_run_ms(&rig, 10);

    struct scan_stats before = scanner_stats(rig.scanner, 0);
    rig_run_ms(&rig, 1000);
    struct scan_stats after = scanner_stats(rig.scanner, 0);
    assert_in_range(after.scans - before.scans, 100, 101);
    assert_in_range(after.scan_ns, 74000, 110000);
    assert_false(after.stretched);
    assert_int_equal(after.rejected_reads + rig.heard[0].offlines + rig.heard[0].releases, 0);
    assert_int_equal(rig.heard[0].presses, 1);
    rig_finish(&rig, 1);
}

/* A 30 ms tap or the 40 ms after it, with one of three faults, or none, in its first or its second
 * scan. */
static void move_keys_with_fault(struct rig *rig, uint32_t keys, bool down, unsigned fault)
{
    static const struct sim_request faults[] = {
        {SIM_REQUEST_BOUNCE_MS, 0}, /* changes nothing */
        {SIM_REQUEST_READ_ONES, 0},
        {SIM_REQUEST_READ_FLIP_BIT, 0},
        {SIM_REQUEST_READ_FLIP_BIT, 1},
    };
    struct sim_request request = faults[fault / 2];
    int64_t before_ms = fault % 2 ? 10 : 0;
    uint64_t rejected = scanner_stats(rig->scanner, 0).rejected_reads;

    rig_set_keys(rig, 0, keys, down);
    rig_run_ms(rig, before_ms);
    rig_inject(rig, 0, request.type, request.value);
    rig_run_ms(rig, (down ? 30 : 40) - before_ms);
    assert_int_equal(rig->heard[0].keys, down ? keys : 0);

    /* A flip of the moving key's own bit can look like no change, and then goes unnoticed. */
    bool corrupt = request.type != SIM_REQUEST_BOUNCE_MS;
    bool may_hide = request.type == SIM_REQUEST_READ_FLIP_BIT && keys >> request.value & 1;
    assert_in_range(scanner_stats(rig->scanner, 0).rejected_reads - rejected, corrupt && !may_hide,
                    corrupt);
}

static void no_corrupt_read_makes_or_hides_a_tap(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    panel.keys = S1 | key_set(panel.chip, "ks1k2"); /* bits 0 and 1 */
    struct rig rig;
    rig_start(&rig, &panel, 1);

    for (uint32_t keys = 0; keys <= 2; keys++) {
        for (unsigned faults = 0; faults < 8 * 8; faults++) {
            move_keys_with_fault(&rig, keys, true, faults / 8);
            move_keys_with_fault(&rig, keys, false, faults % 8);
        }
    }
    assert_int_equal(rig.heard[0].presses, 2 * 8 * 8);
    assert_int_equal(rig.heard[0].offlines, 0);
    rig_finish(&rig, 1);
}

static int64_t await_keys(struct rig *rig, uint32_t keys)
{
    for (unsigned steps = 0; rig->heard[0].keys != keys; steps++) {
        assert_true(steps < 1000);
        rig_run_us(rig, 100);
    }
    return rig->time.now_ns;
}

/* 10 ms of bounce, and 8 ms for which the chip may go on reporting the last of it. */
static void a_press_stands_for_18_ms_whatever_the_contact_does(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    panel.wiring.scan_ms = 1;
    struct rig rig;
    rig_start(&rig, &panel, 1);

    rig_set_keys(&rig, 0, S1, true);
    int64_t pressed_ns = await_keys(&rig, S1);
    rig_set_keys(&rig, 0, S1, false);
    assert_in_range(await_keys(&rig, 0) - pressed_ns, 18 * NS_PER_MS, 30 * NS_PER_MS);
    rig_finish(&rig, 1);
}

static void a_flood_of_shown_frames_leaves_room_for_keys(void **state)
{
    (void)state;
    struct frame frame = rig_first_frame();
    struct rig rig;
    start_led_key(&rig);
    scanner_watch(rig.scanner, 0, true);

    rig.main_thread_stalled = true;
    for (unsigned frames = 0; frames < 1000; frames++) { /* more than the ring holds */
        frame.ram[0] ^= 1;
        scanner_submit(rig.scanner, 0, &frame);
        rig_run_ms(&rig, 1);
    }
    for (unsigned changes = 0; changes < 2 * 50; changes++) {
        rig_set_keys(&rig, 0, S1, changes % 2 == 0);
        rig_run_ms(&rig, 40);
    }
    rig.main_thread_stalled = false;
    rig_run_ms(&rig, 10);
    assert_in_range(rig.heard[0].shown, 100, 999);
    assert_int_equal(rig.heard[0].presses, 50);
    rig_finish(&rig, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_press_is_reported_by_the_first_scan),
        cmocka_unit_test(a_press_takes_one_measurement_and_one_more_read),
        cmocka_unit_test(a_30_ms_tap_is_never_lost),
        cmocka_unit_test(ten_ms_of_bounce_give_one_press_and_one_release),
        cmocka_unit_test(one_key_does_not_wait_for_another),
        cmocka_unit_test(all_of_a_boards_keys_may_be_down),
        cmocka_unit_test(a_key_that_the_board_lacks_is_not_reported),
        cmocka_unit_test(a_key_held_at_start_sends_nothing),
        cmocka_unit_test(a_stalled_main_thread_still_learns_of_the_release),
        cmocka_unit_test(stalls_cause_no_false_key_or_offline),
        cmocka_unit_test(no_corrupt_read_makes_or_hides_a_tap),
        cmocka_unit_test(a_press_stands_for_18_ms_whatever_the_contact_does),
        cmocka_unit_test(a_flood_of_shown_frames_leaves_room_for_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
