/* Key events, a millisecond to either side of each threshold, and their actions. */
#include "rig.h"

#define CHORD "chord.both = s1+s8\n"

static void hold(struct rig *rig, unsigned key, int64_t ms)
{
    rig_key(rig, key, true);
    rig_wait(rig, ms);
    rig_key(rig, key, false);
}

static void assert_then_silence(struct rig *rig, const char *heard)
{
    rig_wait(rig, 10000);
    assert_heard(rig, heard);
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
}

static void a_click_comes_when_no_second_press_can(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    hold(rig, 1, 40);
    rig_wait(rig, 299);
    assert_heard(rig, "s1 press, s1 release 40");
    rig_wait(rig, 1);
    assert_heard(rig, "s1 click");
    assert_int_equal(rig->last_event.seq, 3);
    assert_true(rig->last_event.wall_ms == rig->now.wall_ms);
    assert_then_silence(rig, "");
}

static void without_double_clicks_a_click_comes_at_once(void **state)
{
    struct rig *rig = rig_start(state, DESK "double_click_ms = 0\n");
    rig_tap(rig, 1);
    rig_tap(rig, 1);
    assert_heard(rig, "s1 press, s1 release, s1 click, s1 press, s1 release, s1 click");
}

static void a_second_press_in_time_makes_a_double_click(void **state)
{
    for (int64_t gap_ms = 299; gap_ms <= 301; gap_ms++) {
        struct rig *rig = rig_start(state, DESK);
        rig_tap(rig, 1);
        rig_sleep(rig, gap_ms); /* with no advance: the press itself must find the timer */
        hold(rig, 1, 799);
        assert_then_silence(
            rig, gap_ms < 300
                     ? "s1 press, s1 release, s1 press, s1 release 799, s1 double_click"
                     : "s1 press, s1 release, s1 click, s1 press, s1 release 799, s1 click");
    }
}

static void a_third_tap_begins_anew_and_keys_do_not_mix(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_tap(rig, 2);
    rig_tap(rig, 2);
    assert_heard(rig, "s2 press, s2 release, s2 press, s2 release, s2 double_click");
    rig_tap(rig, 2);
    rig_wait(rig, 1);
    rig_tap(rig, 1);
    assert_then_silence(rig, "s2 press, s2 release, s1 press, s1 release, s2 click, s1 click");
}

static void a_long_press_takes_the_place_of_the_click(void **state)
{
    const char *const heard[] = {"s1 press, s1 release 799, s1 click",
                                 "s1 press, s1 long_press 800, s1 release 800",
                                 "s1 press, s1 long_press 800, s1 release 801"};
    for (int i = 0; i < 3; i++) {
        struct rig *rig = rig_start(state, DESK);
        hold(rig, 1, 799 + i);
        assert_then_silence(rig, heard[i]);
    }
}

static void a_tap_before_a_long_press_keeps_its_click(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_tap(rig, 1);
    hold(rig, 1, 5000);
    assert_then_silence(
        rig, "s1 press, s1 release, s1 press, s1 click, s1 long_press 800, s1 release 5000");
}

static void repeats_follow_the_long_press(void **state)
{
    const char *const heard[] = {"s1 release 699", "s1 repeat 700, s1 release 700",
                                 "s1 repeat 700, s1 release 701"};
    for (int i = 0; i < 3; i++) {
        struct rig *rig = rig_start(state, DESK "long_press_ms = 500\nrepeat_ms = 100\n");
        rig_key(rig, 1, true);
        rig_wait(rig, 599);
        assert_heard(rig, "s1 press, s1 long_press 500");
        rig_wait(rig, 1);
        assert_heard(rig, "s1 repeat 600");
        rig_wait(rig, 99 + i);
        rig_key(rig, 1, false);
        assert_then_silence(rig, heard[i]);
    }
}

static void a_late_advance_brings_no_burst_of_repeats(void **state)
{
    struct rig *rig = rig_start(state, DESK "repeat_ms = 100\n");
    rig_key(rig, 1, true);
    rig_wait(rig, 800);
    rig_sleep(rig, 60099);
    rig_advance(rig);
    rig_wait(rig, 99);
    assert_heard(rig, "s1 press, s1 long_press 800, s1 repeat 900");
    rig_wait(rig, 1);
    assert_heard(rig, "s1 repeat 60999");
}

static void a_key_change_may_be_older_than_the_last_advance(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_key(rig, 1, true);
    rig_wait(rig, 100);
    rig_advance(rig);
    rig_sleep(rig, -5);
    rig_key(rig, 1, false);
    assert_then_silence(rig, "s1 press, s1 release 95, s1 click");

    /* The long press is out already, so the release may not claim to be before it. */
    rig_key(rig, 1, true);
    rig_wait(rig, 800);
    rig_sleep(rig, -5);
    rig_key(rig, 1, false);
    assert_then_silence(rig, "s1 press, s1 long_press 800, s1 release 800");
}

static void a_chord_has_the_gestures_and_its_members_none(void **state)
{
    struct rig *rig = rig_start(state, DESK CHORD);
    rig_key(rig, 1, true);
    rig_wait(rig, 799);
    rig_key(rig, 8, true);
    assert_heard(rig, "s1 press, s8 press, both press");
    assert_int_equal(panels_panel_state(rig->panels, 0).held, 0x181);
    rig_wait(rig, 50);
    rig_key(rig, 8, false);
    assert_then_silence(rig, "both release 50, s8 release 50, both click");

    hold(rig, 8, 800);
    rig_key(rig, 1, false);
    assert_then_silence(rig, "s8 press, both press, both long_press 800, both release 800, "
                             "s8 release 800, s1 release 11649");
    rig_tap(rig, 1);
    assert_then_silence(rig, "s1 press, s1 release, s1 click");
}

static void a_larger_chord_mutes_one_within_it(void **state)
{
    struct rig *rig = rig_start(state, DESK "chord.three = s1+s2+s3\nchord.two = s1+s2\n");
    rig_key(rig, 1, true);
    rig_key(rig, 2, true);
    rig_tap(rig, 3);
    assert_heard(rig, "s1 press, s2 press, two press, s3 press, three press, three release, "
                      "s3 release");
    assert_then_silence(rig, "three click");
}

static void a_vanished_chip_releases_its_keys_with_no_gesture(void **state)
{
    struct rig *rig = rig_start(state, DESK CHORD "on.s8.release = publish motor stop\n");
    rig_tap(rig, 2);
    rig_key(rig, 1, true);
    rig_key(rig, 8, true);
    assert_heard(rig, "s2 press, s2 release, s1 press, s8 press, both press");
    rig_sleep(rig, 900);
    panels_drop_keys(rig->panels, 0, ALL_KEYS, rig->now);
    assert_then_silence(rig, "both release 900, s8 release 900, motor <- stop, s1 release 900");
    assert_int_equal(panels_panel_state(rig->panels, 0).held, 0);
}

static void keys_set_the_brightness(void **state)
{
    struct rig *rig = rig_start(state, DESK "brightness = 7\non.s1.press = brightness -1\n"
                                            "on.s2.press = brightness +1\n"
                                            "on.s3.press = brightness 0\n"
                                            "on.s4.press = brightness 2\n");
    const struct {
        unsigned key;
        bool on;
        unsigned brightness;
    } steps[] = {{2, true, 8}, {2, true, 8}, {3, false, 8}, {1, false, 8}, {4, true, 2},
                 {1, true, 1}, {1, true, 1}, {3, false, 1}, {2, true, 1}};
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        rig_tap(rig, steps[i].key);
        assert_int_equal(rig->frames[0].on, steps[i].on);
        assert_int_equal(rig->frames[0].brightness, steps[i].brightness);
    }
}

static void the_action_of_a_timed_gesture_shows_in_the_same_advance(void **state)
{
    struct rig *rig = rig_start(state, DESK "on.s1.long_press = toggle led3\n");
    rig_key(rig, 1, true);
    rig_wait(rig, 800);
    assert_string_equal(rig_leds(rig), "..1.....");
    rig_key(rig, 1, false);
    hold(rig, 1, 800);
    assert_string_equal(rig_leds(rig), "........");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_click_comes_when_no_second_press_can),
        rig_test(without_double_clicks_a_click_comes_at_once),
        rig_test(a_second_press_in_time_makes_a_double_click),
        rig_test(a_third_tap_begins_anew_and_keys_do_not_mix),
        rig_test(a_long_press_takes_the_place_of_the_click),
        rig_test(a_tap_before_a_long_press_keeps_its_click),
        rig_test(repeats_follow_the_long_press),
        rig_test(a_late_advance_brings_no_burst_of_repeats),
        rig_test(a_key_change_may_be_older_than_the_last_advance),
        rig_test(a_chord_has_the_gestures_and_its_members_none),
        rig_test(a_larger_chord_mutes_one_within_it),
        rig_test(a_vanished_chip_releases_its_keys_with_no_gesture),
        rig_test(keys_set_the_brightness),
        rig_test(the_action_of_a_timed_gesture_shows_in_the_same_advance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
