/* Actions that are commands, and what a countdown does at zero. */
#include "api_rig.h"

#define RINGS "on.countdown.finished = publish bell ring\non.countdown.finished = led led1 on\n"
#define RUNG "desk finished, bell <- ring"

static void command(struct rig *rig, const char *payload)
{
    rig_command(rig, COMMAND_DISPLAY, payload);
}

static void actions_run_in_the_order_of_the_file(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, DESK "on.s1.press = show 1\non.s1.press = show \" 2\"\n"
                                    "on.s1.press = led all on\non.s1.press = led LED2 false\n"
                                    "on.s2.press = show @right {\"number\":3}\n"
                                    "on.s2.press = led bar 25\non.s3.press = clear @right\n"
                                    "[display right]\ndigits = desk:5-8\n");
    rig_tap(rig, 1);
    assert_string_equal(rig_leds(rig), "1.111111");
    rig_tap(rig, 2);
    assert_shows(rig, "   3");
    assert_string_equal(rig_leds(rig), "11......");
    rig_tap(rig, 3);
    assert_shows(rig, "    ");
    rig->display = 0;
    assert_shows(rig, " 2  ");
}

static void a_page_action_turns_to_its_page(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, DESK "on.s1.press = page c\n[page a]\ntext = A\n"
                                    "[page b]\ntext = b\n[page c]\ntext = C\nseconds = 2\n");
    rig_tap(rig, 1);
    assert_shows(rig, "C       ");
    command(rig, "1");
    rig_tap(rig, 1);
    rig_wait(rig, 1999);
    assert_shows(rig, "C       ");
    rig_wait(rig, 1);
    assert_shows(rig, "1       ");
}

static void the_kitchen_timer_rings_once_and_returns_to_the_clock(void **state)
{
    const char *ini = rig_recipe("A kitchen timer");
    struct rig *rig = rig_start_quiet(state, ini);
    rig_tap(rig, 2);
    rig_wait(rig, 20000);
    rig_tap(rig, 1);
    assert_shows(rig, "    10.40");
    assert_contains(rig_state(rig), "\"ends_at_ms\":1766189460000");
    rig_reload(rig, ini);
    rig_wait(rig, 639999);
    assert_heard(rig, "");
    rig_wait(rig, 1);
    assert_heard(rig, "desk finished");
    assert_null(strstr(rig_state(rig), "ends_at_ms"));
    assert_shows(rig, "     0.00");
    rig_wait(rig, 500);
    assert_shows(rig, "        ");
    rig_wait(rig, 29500);
    assert_shows(rig, "    00.11");
    rig_restart(rig, ini, 0);
    rig_wait(rig, 600000);
    assert_heard(rig, "");
}

static void a_key_starts_the_timer_again_while_it_blinks_and_cancels_it(void **state)
{
    struct rig *rig = rig_start_quiet(state, rig_recipe("A kitchen timer"));
    rig_tap(rig, 1);
    rig_wait(rig, 61000);
    rig_tap(rig, 1);
    assert_shows(rig, "     1.00");
    rig_tap(rig, 8);
    rig_wait(rig, 120000);
    assert_heard(rig, "desk finished");
}

static void a_change_moves_the_end(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK RINGS);
    command(rig, "1");
    command(rig, "{\"countdown\":\"-60\"}");
    assert_shows(rig, "1       ");
    command(rig, "{\"countdown\":\"+60\",\"duration\":62,\"align\":\"left\"}");
    unsigned changes = rig->state_changes[0];
    command(rig, "{\"countdown\":\"+2m\"}");
    assert_int_equal(rig->state_changes[0], changes + 1);
    rig_wait(rig, 100400);
    assert_shows(rig, "1.20     ");
    command(rig, "{\"countdown\":\"-600\"}");
    assert_shows(rig, "0.01     ");
    rig_wait(rig, 600);
    assert_heard(rig, RUNG);
    rig_wait(rig, 2000);
    assert_shows(rig, "1       ");
    assert_contains(rig_refusal(rig, COMMAND_DISPLAY, "{\"countdown\":\"60\"}"), "\"+60\"");
    assert_contains(rig_refusal(rig, COMMAND_DISPLAY, "{\"countdown\":\"+0.5\"}"), "whole");
}

static void it_finishes_only_by_reaching_zero(void **state)
{
    static const char *const cases[][3] = {
        {"{\"countdown\":5,\"duration\":5}", "1", RUNG},
        {"{\"countdown\":5}", "{\"text\":\"1\",\"duration\":9}", RUNG},
        {"{\"countdown\":5,\"duration\":6}", "{\"text\":\"1\",\"duration\":9}", RUNG},
        {"{\"countdown\":5,\"duration\":5}", "{\"countdown\":7,\"duration\":7}", RUNG},
        {"{\"countdown\":5}", "1", ""},
        {"1", "{\"countdown\":0}", ""},
        {"1", "{\"countdown\":5,\"duration\":4}", ""},
        {"1", "{\"countdown\":5,\"expire\":4}", ""},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct rig *rig = rig_start_quiet(state, DESK RINGS);
        command(rig, cases[i][0]);
        command(rig, cases[i][1]);
        rig_wait(rig, 60000);
        assert_heard(rig, cases[i][2]);
    }
}

static void a_pile_of_messages_does_not_push_it_out(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK RINGS);
    command(rig, "{\"countdown\":60,\"duration\":65}");
    command(rig, "{\"text\":\"1\",\"duration\":9}");
    command(rig, "{\"text\":\"2\",\"duration\":8}");
    command(rig, "{\"text\":\"3\",\"duration\":7}");
    rig_wait(rig, 8000);
    assert_shows(rig, "     0.52");
    rig_wait(rig, 52000);
    assert_heard(rig, RUNG);
}

static void a_displays_countdown_has_its_own_event_and_actions(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK "on.s1.press = countdown @egg 3 s\n" RINGS
                                                  "[display egg]\ndigits = desk:5-8\n"
                                                  "on.countdown.finished = show End\n"
                                                  "on.countdown.finished = toggle led8\n");
    rig_tap(rig, 1);
    rig_wait(rig, 3000);
    assert_heard(rig, "egg finished");
    assert_shows(rig, "End ");
    assert_string_equal(rig_leds(rig), ".......1");
}

static void actions_that_restart_it_cannot_loop(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK "on.countdown.finished = countdown 0\n");
    command(rig, "{\"countdown\":1}");
    rig_wait(rig, 60000);
    assert_heard(rig, "desk finished");

    rig = rig_start_quiet(
        state, DESK "on.countdown.finished = countdown 1\non.countdown.finished = countdown -1\n");
    command(rig, "{\"countdown\":1}");
    rig_wait(rig, 2999);
    assert_heard(rig, "desk finished, desk finished");
}

static void a_command_just_after_the_end_is_not_undone_by_its_actions(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, DESK "on.countdown.finished = clear\non.s1.press = show 2\n");
    command(rig, "{\"countdown\":1}");
    rig_sleep(rig, 1001);
    command(rig, "1");
    assert_shows(rig, "1       ");
    command(rig, "{\"countdown\":1}");
    rig_sleep(rig, 1001);
    rig_key(rig, 1, true);
    assert_shows(rig, "2       ");
    assert_heard(rig, "desk finished, desk finished");
}

static void it_finishes_after_a_restart_but_never_late(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK RINGS);
    command(rig, "{\"countdown\":60}");
    rig_restart(rig, DESK RINGS, 59000);
    rig_wait(rig, 1000);
    assert_heard(rig, RUNG);
    rig_restart(rig, DESK RINGS, -30000);
    rig_wait(rig, 60000);
    assert_heard(rig, "");
    assert_shows(rig, "     0.00");

    for (int way = 0; way < 3; way++) {
        rig = rig_start_quiet(state, DESK RINGS);
        command(rig, "{\"countdown\":60}");
        if (way == 0) {
            rig_restart(rig, DESK RINGS, 60001);
        } else if (way == 1) { /* a Pi that starts with the time at which it stopped */
            rig_restart(rig, DESK RINGS, 0);
            rig->now.wall_ms += 3600000;
        } else {
            rig_sleep(rig, 65001);
        }
        rig_advance(rig);
        assert_heard(rig, "");
        assert_string_equal(rig_text(rig), "not SEnt");
        assert_string_equal(rig_leds(rig), "1.......");
    }
}

static void a_step_of_the_clock_moves_only_ends_at_ms(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK);
    command(rig, "{\"countdown\":60}");
    unsigned changes = rig->state_changes[0];
    rig->now.wall_ms += 3600000;
    rig_wait(rig, 1000);
    assert_shows(rig, "     0.59");
    assert_contains(rig_state(rig), "\"ends_at_ms\":1766192460000");
    assert_int_equal(rig->state_changes[0], changes + 1);
}

static void a_step_just_before_a_stop_does_not_shorten_it(void **state)
{
    struct rig *rig = rig_start_quiet(state, BOX);
    command(rig, "{\"countdown\":7530}"); /* 2h05, which is drawn only once a minute */
    rig->now.wall_ms += 3600000;
    panels_shut_down(rig->panels, rig->now);
    rig_restart(rig, BOX, 0);
    struct display_state shown;
    panels_display_state(rig->panels, 0, &shown);
    assert_int_equal(shown.ends_at_ms, rig->now.wall_ms + 7530000);
}

static void an_end_that_is_lost_is_shown(void **state)
{
    struct rig *rig = rig_start_quiet(state, BOX);
    rig->is_link_down = true;
    command(rig, "{\"countdown\":1}");
    rig_wait(rig, 1000 + 4999);
    assert_string_equal(rig_text(rig), "FAIL");
    rig_wait(rig, 1);
    assert_shows(rig, " 0:00");

    rig = rig_start_quiet(state, BOX "[mqtt]\nenabled = no\n");
    command(rig, "{\"countdown\":1}");
    rig_sleep(rig, 7000);
    rig_advance(rig);
    assert_shows(rig, " 0:00");
}

static void two_that_end_in_one_stall_both_finish(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK);
    command(rig, "{\"countdown\":5}");
    rig_wait(rig, 300);
    command(rig, "{\"countdown\":5,\"duration\":10}");
    rig_wait(rig, 4500);
    rig_sleep(rig, 1000);
    rig_advance(rig);
    assert_heard(rig, "desk finished, desk finished");
}

/* The release that the reload causes makes the old display notice the end. */
static void an_end_that_was_noticed_outlasts_a_reload(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, DESK "on.s1.release = show {\"text\":\"1\",\"duration\":1}\n");
    command(rig, "{\"countdown\":1}");
    rig_key(rig, 1, true);
    rig_sleep(rig, 1000);
    rig_reload(rig, DESK "chord.both = s1+s2\n");
    assert_heard(rig, "desk finished");
}

int main(void)
{
    setenv("TZ", "UTC0", 1);
    const struct CMUnitTest tests[] = {
        rig_test(actions_run_in_the_order_of_the_file),
        rig_test(a_page_action_turns_to_its_page),
        rig_test(the_kitchen_timer_rings_once_and_returns_to_the_clock),
        rig_test(a_key_starts_the_timer_again_while_it_blinks_and_cancels_it),
        rig_test(a_change_moves_the_end),
        rig_test(it_finishes_only_by_reaching_zero),
        rig_test(a_pile_of_messages_does_not_push_it_out),
        rig_test(a_displays_countdown_has_its_own_event_and_actions),
        rig_test(actions_that_restart_it_cannot_loop),
        rig_test(a_command_just_after_the_end_is_not_undone_by_its_actions),
        rig_test(it_finishes_after_a_restart_but_never_late),
        rig_test(a_step_of_the_clock_moves_only_ends_at_ms),
        rig_test(a_step_just_before_a_stop_does_not_shorten_it),
        rig_test(an_end_that_is_lost_is_shown),
        rig_test(two_that_end_in_one_stall_both_finish),
        rig_test(an_end_that_was_noticed_outlasts_a_reload),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
