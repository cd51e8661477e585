/* Beeps, the stopwatch and pause, a page's own keys, and dials with choices, wrap and live. */
#include "api_rig.h"

#define BUZZER DESK "buzzer = GPIO13\n"
#define FAN "[dial fan]\nchoices = oFF, Lo, HI\npublish = t {\"fan\":{value}}\n"

static void act(struct rig *rig, const char *action)
{
    rig_command(rig, COMMAND_ACTION, action);
}

static int64_t sound_left_ms(const struct rig *rig)
{
    return rig->beeps.ends_ms > rig->now.monotonic_ms ? rig->beeps.ends_ms - rig->now.monotonic_ms
                                                      : 0;
}

static void a_ring_lasts_its_time_or_until_a_press(void **state)
{
    struct rig *rig = rig_start_quiet(state, BUZZER "on.s2.press = beep 5s\n");
    assert_contains(rig_state(rig), "\"buzzer\":\"off\"");
    act(rig, "beep 30s");
    act(rig, "beep");
    rig_wait(rig, 29999);
    assert_contains(rig_state(rig), "\"buzzer\":\"on\"");
    rig_wait(rig, 1);
    assert_contains(rig_state(rig), "\"buzzer\":\"off\"");

    act(rig, "beep 1h");
    rig_reload(rig, BUZZER "on.s2.press = beep 5s\n");
    assert_int_equal(sound_left_ms(rig), 3600000);
    rig_key(rig, 1, true);
    assert_int_equal(sound_left_ms(rig), 0);
    rig_key(rig, 2, true);
    assert_int_equal(sound_left_ms(rig), 5000);
    act(rig, "beep off");
    assert_int_equal(sound_left_ms(rig), 0);
}

static void a_flood_of_beeps_keeps_one_rhythm(void **state)
{
    struct rig *rig = rig_start_quiet(state, BUZZER);
    act(rig, "beep 3");
    int64_t started_ms = rig->now.monotonic_ms;
    assert_int_equal(sound_left_ms(rig), 5 * BEEP_SLOT_MS);
    for (int i = 0; i < 100; i++) {
        rig_wait(rig, 7);
        act(rig, "beep");
        assert_int_equal(rig->beeps.started_ms, started_ms);
        assert_in_range(sound_left_ms(rig), 1, 3 * BEEP_SLOT_MS);
    }
}

static void the_buzzer_is_silent_after_a_missed_end_and_at_exit(void **state)
{
    const char *ini = BUZZER "on.countdown.finished = beep 1m\non.countdown.finished = show End\n";
    struct rig *rig = rig_start_quiet(state, ini);
    act(rig, "countdown 10");
    rig_restart(rig, ini, 60000);
    assert_int_equal(sound_left_ms(rig), 0);
    rig_wait(rig, 5000); /* "not SEnt" */
    assert_string_equal(rig_text(rig), "End");
    assert_int_equal(sound_left_ms(rig), 0);
    act(rig, "countdown 1");
    rig_wait(rig, 1000);
    assert_int_equal(sound_left_ms(rig), 60000);
    panels_shut_down(rig->panels, rig->now);
    assert_int_equal(sound_left_ms(rig), 0);
}

static void actions_from_outside_are_checked(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK FAN "[dial n]\n");
    static const char *const refused[][2] = {
        {"run true", "only be written in the configuration"},
        {"{\"action\":\"RUN true\"}", "only be written in the configuration"},
        {"\"run true\"", "only be written in the configuration"},
        {"publish a b", "only be written in the configuration"},
        {"beep", "no buzzer"},
        {"beep 61m", "up to an hour"},
        {"beep 1.5", "with its unit"},
        {"pasue", "pause"},
        {"pause now", "only a display"},
        {"dial fan =Med", "no choice"},
        {"dial n =101", "from 0 to 100"},
        {"dial n +1 =2", "dial takes"},
        {"{\"action\":1}", "as a string"},
        {"{\"action\":\"clear\",\"x\":1}", "no other field"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(refused); i++)
        assert_contains(rig_refusal(rig, COMMAND_ACTION, refused[i][0]), refused[i][1]);
    rig_wait(rig, 1000);
    assert_heard(rig, "");
    act(rig, " show Room #1\n");
    assert_string_equal(rig_text(rig), "Room #1");
}

static void switching_the_light_keeps_its_level(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK "brightness = 6\n");
    static const char *const steps[][2] = {{"brightness off", "OFF"},
                                           {"brightness toggle", "ON"},
                                           {"brightness toggle", "OFF"},
                                           {"brightness on", "ON"},
                                           {"brightness on", "ON"}};
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        act(rig, steps[i][0]);
        assert_int_equal(rig->frames[0].on, strcmp(steps[i][1], "ON") == 0);
        assert_int_equal(rig->frames[0].brightness, 6);
    }
}

static void a_paused_countdown_stands_still_through_anything(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK);
    rig_command(rig, COMMAND_DISPLAY, "{\"countdown\":10,\"duration\":12}");
    rig_wait(rig, 2500);
    act(rig, "pause");
    rig_wait(rig, 60000);
    rig_reload(rig, DESK);
    rig_restart(rig, DESK, 3600000);
    assert_shows(rig, "     0.08");
    assert_contains(rig_state(rig), "\"paused\":true");
    assert_null(strstr(rig_state(rig), "ends_at_ms"));
    act(rig, "countdown +1");
    assert_shows(rig, "     0.09");
    act(rig, "pause");
    assert_null(strstr(rig_state(rig), "paused"));
    rig_wait(rig, 8499);
    assert_heard(rig, "");
    rig_wait(rig, 1);
    assert_heard(rig, "desk finished");
}

static void a_stopwatch_runs_on_while_the_daemon_is_away(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK);
    rig_command(rig, COMMAND_DISPLAY, "{\"stopwatch\":true}");
    assert_shows(rig, "     0.00");
    rig_wait(rig, 61000);
    assert_shows(rig, "     1.01");
    rig_restart(rig, DESK, 3600000);
    assert_shows(rig, "   1.01.01");
    assert_contains(rig_state(rig), "\"content\":\"stopwatch\"");
    act(rig, "pause");
    rig_restart(rig, DESK, 3600000);
    act(rig, "pause");
    rig_wait(rig, 1000);
    assert_shows(rig, "   1.01.02");
    act(rig, "pause");
    act(rig, "stopwatch");
    rig_wait(rig, 2000);
    assert_shows(rig, "     0.02");
}

#define MENU                                                                                       \
    DESK "on.s1.press = publish t panel\non.s1.release = publish t panel-up\n"                     \
         "on.s2.press = publish t other\n"                                                         \
         "[page a]\ntext = A\nseconds = 0\non.s1.press = next_page\n"                              \
         "on.s1.release = publish t a-up\non.s1.click = publish t a-click\n"                       \
         "[page b]\ntext = b\nseconds = 0\n"

static void a_pause_does_not_bring_back_an_expired_stopwatch(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK);
    rig_command(rig, COMMAND_DISPLAY, "{\"stopwatch\":true,\"expire\":5}");
    rig_wait(rig, 10000);
    assert_shows(rig, "--------");
    act(rig, "pause");
    assert_shows(rig, "--------");
    assert_null(strstr(rig_state(rig), "paused"));
}

static void a_key_stays_with_the_page_that_had_its_press(void **state)
{
    struct rig *rig = rig_start_quiet(state, MENU);
    rig_key(rig, 2, true);
    assert_heard(rig, "t <- other");
    rig_key(rig, 1, true);
    assert_shows(rig, "b       ");
    rig_reload(rig, MENU);
    rig_key(rig, 1, false);
    assert_heard(rig, "t <- a-up");

    /* The first tap's click comes only when the second press has turned out to be long. */
    rig_key(rig, 1, true);
    rig_wait(rig, 1000);
    rig_key(rig, 1, false);
    assert_heard(rig, "t <- panel, t <- a-click, t <- panel-up");

    act(rig, "page a");
    act(rig, "show HI");
    rig_key(rig, 1, true);
    assert_heard(rig, "t <- panel");
}

static void a_choice_is_its_word_everywhere(void **state)
{
    struct rig *rig = rig_start_quiet(
        state, DESK FAN "prefix = \"F \"\ntopic = s\non.change = run x\n[page p]\ndial = fan\n");
    assert_shows(rig, "F oFF   ");
    act(rig, "dial fan +5");
    assert_string_equal(rig_text(rig), "F HI");
    rig_wait(rig, 500);
    assert_heard(rig, "t <- {\"fan\":\"HI\"}, run x, with HI");
    rig_message(rig, "s", "lo");
    assert_contains(rig_state(rig), "\"fan\":\"Lo\"");
    rig_message(rig, "s", "turbo");
    assert_contains(rig_state(rig), "\"fan\":null");
    rig_command(rig, COMMAND_DIALS, "{\"fan\":\"off\"}");
    assert_contains(rig_state(rig), "\"fan\":\"oFF\"");
    assert_contains(rig_refusal(rig, COMMAND_DIALS, "{\"fan\":1}"), "no choice \"1\"");
}

static void a_choice_is_kept_by_its_word(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK FAN);
    act(rig, "dial fan =HI");
    rig_reload(rig, DESK "[dial fan]\nchoices = A, HI, b, C\n");
    assert_contains(rig_state(rig), "\"fan\":\"HI\"");
    rig_restart(rig, DESK FAN, 1000);
    assert_contains(rig_state(rig), "\"fan\":\"HI\"");
    rig_reload(rig, DESK "[dial fan]\nchoices = A, b\nstart = b\n");
    assert_contains(rig_state(rig), "\"fan\":\"b\"");
    rig_reload(rig, DESK "[dial fan]\nstart = 70\n");
    act(rig, "dial fan +1");
    assert_contains(rig_state(rig), "\"fan\":71");
    rig_restart(rig, DESK FAN, 1000);
    assert_contains(rig_state(rig), "\"fan\":\"oFF\"");
}

static void a_dial_that_wraps_goes_on_from_the_other_end(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK "[dial d]\nmax = 10\nstep = 4\nwrap = yes\n");
    static const char *const steps[][2] = {{"dial d -1", "10"}, {"dial d +1", "0"},
                                           {"dial d +2", "8"},  {"dial d +2", "0"},
                                           {"dial d -6", "8"},  {"dial d =5", "4"}};
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        act(rig, steps[i][0]);
        assert_string_equal(rig_text(rig), steps[i][1]);
    }
}

static void a_live_dial_sends_five_values_a_second_and_the_last(void **state)
{
    struct rig *rig = rig_start_quiet(state, DESK "[dial d]\nlive = yes\npublish = t {value}\n");
    for (int i = 0; i < 7; i++) {
        act(rig, "dial d +1");
        rig_wait(rig, 70);
    }
    assert_heard(rig, "t <- 1, t <- 3, t <- 6");
    rig_wait(rig, 5000);
    assert_heard(rig, "t <- 7");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_ring_lasts_its_time_or_until_a_press),
        rig_test(a_flood_of_beeps_keeps_one_rhythm),
        rig_test(the_buzzer_is_silent_after_a_missed_end_and_at_exit),
        rig_test(actions_from_outside_are_checked),
        rig_test(switching_the_light_keeps_its_level),
        rig_test(a_paused_countdown_stands_still_through_anything),
        rig_test(a_stopwatch_runs_on_while_the_daemon_is_away),
        rig_test(a_pause_does_not_bring_back_an_expired_stopwatch),
        rig_test(a_key_stays_with_the_page_that_had_its_press),
        rig_test(a_choice_is_its_word_everywhere),
        rig_test(a_choice_is_kept_by_its_word),
        rig_test(a_dial_that_wraps_goes_on_from_the_other_end),
        rig_test(a_live_dial_sends_five_values_a_second_and_the_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
