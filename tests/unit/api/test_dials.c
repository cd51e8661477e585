/* Dials: their steps, what they publish, and how they follow a source. */
#include <stdio.h>

#include "api_rig.h"

#define KEYS DESK "on.s1.press = dial d -1\non.s2.press = dial d +1\non.s3.press = dial d +10\n"
#define DIAL KEYS "[dial d]\nmin = -1\nmax = 1.05\nstep = 0.1\npublish = t {value}\n"
#define SENT(value) "zigbee2mqtt/valve/set <- {\"occupied_heating_setpoint\":" value "}"

static void valve_reports(struct rig *rig, const char *value)
{
    char payload[80];
    snprintf(payload, sizeof(payload), "{\"occupied_heating_setpoint\":%s}", value);
    rig_message(rig, "zigbee2mqtt/valve", payload);
}

static struct rig *start_thermostat(void **state)
{
    struct rig *rig = rig_start_quiet(state, rig_recipe("A thermostat"));
    valve_reports(rig, "20");
    return rig;
}

/* And waits until the page, and not the key's message, is shown. */
static void step(struct rig *rig, unsigned key)
{
    rig_tap(rig, key);
    rig_wait(rig, 3000);
}

static void steps_add_up_exactly_and_stop_at_the_ends(void **state)
{
    struct rig *rig = rig_start_quiet(state, DIAL);
    step(rig, 1);
    assert_heard(rig, "");
    rig_tap(rig, 3);
    for (int i = 0; i < 3; i++)
        rig_tap(rig, 2);
    assert_contains(rig_state(rig), "\"dials\":{\"d\":0.3}");
    rig_wait(rig, 499);
    assert_heard(rig, "");
    rig_wait(rig, 1);
    assert_heard(rig, "t <- 0.3");
    rig_wait(rig, 2499);
    assert_shows(rig, "     0.30");
    rig_wait(rig, 1);
    assert_shows(rig, "        ");
    step(rig, 3);
    step(rig, 2);
    step(rig, 1);
    assert_heard(rig, "t <- 1.05, t <- 1");
}

static void a_command_sets_it_to_the_nearest_step(void **state)
{
    struct rig *rig = rig_start_quiet(state, DIAL "[dial e]\n");
    rig_command(rig, COMMAND_DIALS, "{\"d\":-0.44,\"e\":\"7\",\"id\":1}");
    assert_contains(rig_state(rig), "\"dials\":{\"d\":-0.4,\"e\":7}");
    assert_shows(rig, "        ");
    rig_wait(rig, 500);
    rig_command(rig, COMMAND_DIALS, "{\"d\":-0.4}");

    static const char *const refused[][2] = {{"{\"d\":0,\"e\":101}", "from 0 to 100"},
                                             {"{\"d\":0,\"dd\":1}", "unknown dial \"dd\""},
                                             {"{\"d\":0,\"D\":1}", "repeated"},
                                             {"{\"d\":null}", "must be a number"},
                                             {"{\"d\":1e999}", "must be a number"},
                                             {"{}", "nothing to set"},
                                             {"1", "JSON object"}};
    for (size_t i = 0; i < ARRAY_LENGTH(refused); i++)
        assert_contains(rig_refusal(rig, COMMAND_DIALS, refused[i][0]), refused[i][1]);
    rig_wait(rig, 1000);
    assert_heard(rig, "t <- -0.4");
}

static void a_held_key_publishes_once_when_it_is_let_go(void **state)
{
    struct rig *rig = start_thermostat(state);
    rig_key(rig, 8, true);
    rig_wait(rig, 1500); /* repeats at 1000, 1200 and 1400 */
    rig_key(rig, 8, false);
    rig_wait(rig, 499);
    assert_heard(rig, "");
    rig_wait(rig, 1);
    assert_heard(rig, SENT("22"));
    assert_shows(rig, "   22.0*C");
}

static void it_follows_the_valve_and_publishes_nothing(void **state)
{
    struct rig *rig = start_thermostat(state);
    valve_reports(rig, "18.3");
    assert_shows(rig, "   18.3*C");

    rig_message(rig, "zigbee2mqtt/valve", "");
    assert_shows(rig, "--------");
    assert_contains(rig_state(rig), "\"target\":null");
    rig_wait(rig, 60000);
    assert_heard(rig, "");
    step(rig, 1);
    assert_heard(rig, SENT("18"));
    assert_shows(rig, "   18.0*C");
}

static void a_value_past_an_end_is_shown_as_it_is(void **state)
{
    struct rig *rig = start_thermostat(state);
    valve_reports(rig, "35");
    rig_restart(rig, rig_recipe("A thermostat"), 0);
    step(rig, 8);
    assert_shows(rig, "   35.0*C");
    assert_heard(rig, "");
    rig_command(rig, COMMAND_DIALS, "{\"target\":30}");
    rig_wait(rig, 500);
    assert_heard(rig, SENT("30"));

    valve_reports(rig, "4.8");
    step(rig, 1);
    assert_shows(rig, "    4.8*C");
    step(rig, 8);
    assert_heard(rig, SENT("5"));
}

static void a_dead_source_is_not_believed_again_after_a_restart(void **state)
{
    static const char ini[] = KEYS "[dial d]\ntopic = t\nexpire = 10\n";
    struct rig *rig = rig_start_quiet(state, ini);
    rig_message(rig, "t", "17");
    rig_restart(rig, ini, 0);
    rig_wait(rig, 9999);
    rig_reload(rig, ini);
    assert_contains(rig_state(rig), "\"d\":17}");
    rig_wait(rig, 1);
    assert_contains(rig_state(rig), "\"d\":null}");
    rig_restart(rig, ini, 0);
    rig_reload(rig, ini);
    assert_contains(rig_state(rig), "\"d\":null}");
    rig_message(rig, "t", "18");
    assert_contains(rig_state(rig), "\"d\":18}");
}

static void late_echoes_do_not_move_it(void **state)
{
    struct rig *rig = start_thermostat(state);
    step(rig, 8);
    step(rig, 8);
    step(rig, 1);
    assert_heard(rig, SENT("20.5") ", " SENT("21") ", " SENT("20.5"));
    static const char *const echoes[] = {"20", "20.5", "20.5", "21", "20.5"};
    for (size_t i = 0; i < ARRAY_LENGTH(echoes); i++) {
        rig_reload(rig, rig_recipe("A thermostat"));
        valve_reports(rig, echoes[i]);
        assert_shows(rig, "   20.5*C");
        rig_wait(rig, 4000);
    }
    valve_reports(rig, "20");
    assert_shows(rig, "   20.0*C");
    assert_heard(rig, "");
}

static void an_echo_may_come_after_the_new_value_is_confirmed(void **state)
{
    struct rig *rig = start_thermostat(state);
    for (size_t i = 0; i < 2; i++) {
        rig_tap(rig, 8);
        rig_wait(rig, 500);
        valve_reports(rig, i == 0 ? "20.5" : "21");
    }
    static const char *const echoes[] = {"20", "20.5", "21", "20"};
    for (size_t i = 0; i < ARRAY_LENGTH(echoes); i++) {
        rig_wait(rig, 700);
        valve_reports(rig, echoes[i]);
        assert_contains(rig_state(rig), "\"target\":21}");
    }
    rig_wait(rig, 200); /* the last report stands, so that was a hand on the valve */
    assert_contains(rig_state(rig), "\"target\":20}");
}

static void it_waits_for_the_last_of_many_changes(void **state)
{
    struct rig *rig = start_thermostat(state);
    for (int i = 0; i < 20; i++)
        step(rig, 8);
    valve_reports(rig, "29.5");
    rig_wait(rig, 10000);
    assert_shows(rig, "   30.0*C");
}

static void a_hand_on_the_valve_wins_unless_a_key_is_turning(void **state)
{
    struct rig *rig = start_thermostat(state);
    step(rig, 8);
    valve_reports(rig, "17");
    assert_shows(rig, "   17.0*C");
    rig_tap(rig, 8);
    valve_reports(rig, "25");
    rig_wait(rig, 3000);
    valve_reports(rig, "25");
    assert_shows(rig, "   17.5*C");
    assert_heard(rig, SENT("20.5") ", " SENT("17.5"));
}

static void it_goes_back_if_the_valve_never_hears(void **state)
{
    struct rig *rig = start_thermostat(state);
    rig->is_link_down = true;
    rig_tap(rig, 8);
    rig_wait(rig, 500);
    assert_string_equal(rig_text(rig), "not SEnt");
    rig_wait(rig, 29999);
    assert_shows(rig, "   20.5*C");
    rig_wait(rig, 1);
    assert_shows(rig, "   20.0*C");
}

static void not_sent_stays_for_its_five_seconds_over_a_reload(void **state)
{
    struct rig *rig = start_thermostat(state);
    rig->is_link_down = true;
    rig_tap(rig, 8);
    rig_wait(rig, 500);
    rig_reload(rig, rig_recipe("A thermostat"));
    rig_wait(rig, 4999);
    assert_string_equal(rig_text(rig), "not SEnt");
    rig_wait(rig, 1);
    assert_shows(rig, "   20.5*C");
}

static void it_outlasts_a_reload_and_a_restart(void **state)
{
    struct rig *rig = rig_start_quiet(state, DIAL);
    rig_reload(rig, DIAL "start = 0.2\n");
    assert_contains(rig_state(rig), "\"d\":0.2}");
    rig_restart(rig, DIAL "start = 0.5\n", 0);
    rig_tap(rig, 2);
    rig_reload(rig, DIAL);
    rig_wait(rig, 500);
    assert_heard(rig, "t <- 0.6");

    rig_tap(rig, 2);
    panels_shut_down(rig->panels, rig->now);
    assert_heard(rig, "t <- 0.7");
    rig_restart(rig, DIAL, 0);
    rig_wait(rig, 1000);
    assert_heard(rig, "");
    assert_contains(rig_state(rig), "\"d\":0.7}");
    rig_restart(rig, KEYS "[dial d]\nmin = 5\n", 0);
    assert_contains(rig_state(rig), "\"d\":5}");
}

static void a_value_that_the_source_does_not_hold_is_published(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, KEYS "[dial d]\nstart = 19\ntopic = s\npublish = t {value}\n");
    rig_command(rig, COMMAND_DIALS, "{\"d\":19}");
    rig_wait(rig, 500);
    assert_heard(rig, "t <- 19");
    rig_message(rig, "s", "19");
    rig_command(rig, COMMAND_DIALS, "{\"d\":19}");
    rig_wait(rig, 5000);
    assert_heard(rig, "");

    for (int i = 0; i < 2; i++) { /* the device ignores it */
        rig_command(rig, COMMAND_DIALS, "{\"d\":21}");
        rig_wait(rig, 1000);
        assert_heard(rig, "t <- 21");
    }
}

static void a_change_is_not_sent_after_the_daemon_was_held_up(void **state)
{
    struct rig *rig = rig_start_quiet(state, DIAL "on.change = publish u x\n");
    rig_command(rig, COMMAND_DIALS, "{\"d\":1}");
    rig_sleep(rig, 8000);
    rig_advance(rig);
    assert_heard(rig, "");
    assert_string_equal(rig_text(rig), "not SEnt");

    /* The key was let go early in the stall. */
    rig = rig_start_quiet(state,
                          DESK "on.s1.long_press = dial d +1\n[dial d]\npublish = t {value}\n");
    rig_key(rig, 1, true);
    rig_wait(rig, 1000);
    struct moment released = rig->now;
    rig_sleep(rig, 8000);
    panels_set_keys(rig->panels, 0, 0, released, rig->now.monotonic_ms);
    rig_advance(rig);
    rig_wait(rig, 1000);
    assert_heard(rig, "");
}

static void turning_keeps_the_alignment_of_the_page(void **state)
{
    struct rig *rig = rig_start_quiet(state, KEYS "[dial d]\n[page p]\ndial = d\nalign = left\n");
    rig_tap(rig, 2);
    assert_shows(rig, "1       ");
    rig_tap(rig, 3);
    assert_shows(rig, "11      ");
}

static void a_new_range_holds_the_value(void **state)
{
    for (int restart = 0; restart < 2; restart++) {
        struct rig *rig = rig_start_quiet(state, KEYS "[dial d]\n");
        rig_command(rig, COMMAND_DIALS, "{\"d\":80}");
        rig_wait(rig, 500);
        if (restart)
            rig_restart(rig, KEYS "[dial d]\nmax = 30\n", 0);
        else
            rig_reload(rig, KEYS "[dial d]\nmax = 30\n");
        assert_contains(rig_state(rig), "\"dials\":{\"d\":30}");
    }
}

static void its_actions_run_whenever_it_publishes(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, KEYS "[dial d]\ntopic = s\npublish = t {value}\n"
                                    "on.change = toggle led1\non.change = publish u x\n");
    rig_message(rig, "s", "5");
    rig_wait(rig, 1000);
    rig_tap(rig, 2);
    rig_tap(rig, 2);
    assert_string_equal(rig_leds(rig), "........");
    rig_wait(rig, 500);
    assert_heard(rig, "t <- 7, u <- x");
    assert_string_equal(rig_leds(rig), "1.......");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(steps_add_up_exactly_and_stop_at_the_ends),
        rig_test(a_command_sets_it_to_the_nearest_step),
        rig_test(a_held_key_publishes_once_when_it_is_let_go),
        rig_test(it_follows_the_valve_and_publishes_nothing),
        rig_test(a_value_past_an_end_is_shown_as_it_is),
        rig_test(a_dead_source_is_not_believed_again_after_a_restart),
        rig_test(late_echoes_do_not_move_it),
        rig_test(an_echo_may_come_after_the_new_value_is_confirmed),
        rig_test(it_waits_for_the_last_of_many_changes),
        rig_test(a_hand_on_the_valve_wins_unless_a_key_is_turning),
        rig_test(it_goes_back_if_the_valve_never_hears),
        rig_test(not_sent_stays_for_its_five_seconds_over_a_reload),
        rig_test(it_outlasts_a_reload_and_a_restart),
        rig_test(a_value_that_the_source_does_not_hold_is_published),
        rig_test(a_change_is_not_sent_after_the_daemon_was_held_up),
        rig_test(turning_keeps_the_alignment_of_the_page),
        rig_test(a_new_range_holds_the_value),
        rig_test(its_actions_run_whenever_it_publishes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
