/* Keypads, and what a secret one gives away. */
#include <stdio.h>

#include "api_rig.h"

#define PAD DESK "[keypad k]\nkeys = s1:1 s2:2 s3:0 s4:# s5:.\nerase = s7\nenter = s8\n"

static void type(struct rig *rig, const char *keys)
{
    for (; *keys; keys++)
        rig_tap(rig, (unsigned)(*keys - '0'));
}

static void overlapping_fingers_type_each_key_once(void **state)
{
    static const int moves[] = {1, -1, 1, 2, -1, 3, -2, 16, -3, -16};
    struct rig *rig = rig_start(state, rig_recipe("A PIN pad"));
    for (size_t i = 0; i < ARRAY_LENGTH(moves); i++) {
        rig_key(rig, (unsigned)abs(moves[i]), moves[i] > 0);
        rig_wait(rig, 30);
    }
    rig_wait(rig, 60000);
    assert_heard(rig, "pad door=1123");
}

static void it_echoes_erases_and_enters(void **state)
{
    struct rig *rig = rig_start_quiet(state, PAD);
    rig_command(rig, COMMAND_DISPLAY, "HELLo");
    type(rig, "8712");
    assert_shows(rig, "12      ");
    type(rig, "733333331");
    assert_shows(rig, "00000001");
    type(rig, "8");
    assert_heard(rig, "desk k=100000001");
    assert_shows(rig, "HELLo   ");

    type(rig, "111");
    rig_key(rig, 7, true);
    rig_wait(rig, 800);
    assert_shows(rig, "HELLo   ");
    type(rig, "22222222222222222222222222222222"
              "18");
    assert_heard(rig, "desk k=22222222222222222222222222222222");
}

static void it_enters_by_itself_at_its_length(void **state)
{
    struct rig *rig = rig_start_quiet(state, PAD "length = 2\n");
    type(rig, "1221");
    assert_heard(rig, "desk k=12, desk k=21");
    assert_shows(rig, "21      ");
    rig_wait(rig, 500);
    assert_shows(rig, "        ");
    type(rig, "8");
    assert_heard(rig, "");
}

static void an_unfinished_entry_is_forgotten(void **state)
{
    struct rig *rig = rig_start_quiet(state, PAD);
    type(rig, "1");
    rig_wait(rig, 9999);
    type(rig, "2");
    rig_wait(rig, 9999);
    assert_shows(rig, "12      ");
    rig_wait(rig, 1);
    assert_shows(rig, "        ");
    type(rig, "381");
    rig_reload(rig, PAD);
    assert_shows(rig, "        ");
    type(rig, "28");
    assert_heard(rig, "desk k=0, desk k=2");
}

static void the_value_stays_text_in_any_payload(void **state)
{
    static const char *const cases[][2] = {
        {"{\"code\":{value}}", "{\"code\":\"01#.\"}"},
        {"{\"a\":\"\\\"{value}\",\"b\":[{value}]}", "{\"a\":\"\\\"01#.\",\"b\":[\"01#.\"]}"},
        {"{value}", "01#."},
        {"open {value}", "open 01#."},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char text[300];
        snprintf(text, sizeof(text), PAD "publish = t %s\n", cases[i][0]);
        struct rig *rig = rig_start_quiet(state, text);
        type(rig, "31458");
        snprintf(text, sizeof(text), "desk k=01#., t <- %s", cases[i][1]);
        assert_heard(rig, text);
    }
}

static void a_secret_leaves_no_trace(void **state)
{
    struct rig *rig =
        rig_start(state, DESK "chord.both = s1+s2\non.both.press = publish t both\n"
                              "on.s1.press = toggle led1\n"
                              "[keypad k]\nkeys = s1:1 s2:2\nenter = s8\nsecret = yes\n");
    char *reported = strdup(rig_state(rig));
    char *saved = strdup(rig_saved(rig));
    unsigned changes = rig->state_changes[0];
    rig_key(rig, 2, true);
    rig_key(rig, 1, true);
    rig_wait(rig, 2000);
    assert_shows(rig, "--      ");
    assert_string_equal(rig_state(rig), reported);
    assert_string_equal(rig_saved(rig), saved);
    free(reported);
    free(saved);
    assert_int_equal(rig->state_changes[0], changes);

    rig_key(rig, 8, true);
    assert_heard(rig, "desk k=21");
    /* Not even a file that drops the secret tells which keys were down. */
    rig_reload(rig, DESK "chord.both = s1+s2\n");
    rig_key(rig, 1, false);
    rig_key(rig, 6, true);
    assert_heard(rig, "s6 press");
    assert_int_equal(rig->last_event.seq, 1);
}

static void an_entry_that_is_lost_is_shown_and_not_sent_again(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, PAD "display = right\n[display right]\ndigits = desk:6-8\n");
    rig->is_link_down = true;
    type(rig, "18");
    assert_shows(rig, "Err");
    rig->is_link_down = false;
    type(rig, "28");
    rig_wait(rig, 60000);
    assert_heard(rig, "desk k=2");
}

static void enter_from_habit_does_not_hide_that_the_entry_was_lost(void **state)
{
    struct rig *rig = rig_start_quiet(state, PAD "length = 2\n");
    rig->is_link_down = true;
    type(rig, "1287");
    assert_string_equal(rig_text(rig), "not SEnt");
    type(rig, "2");
    assert_string_equal(rig_text(rig), "2");
}

static void keys_that_waited_for_the_main_thread_send_nothing_late(void **state)
{
    for (int64_t waited_ms = 5000; waited_ms <= 5001; waited_ms++) {
        struct rig *rig = rig_start_quiet(state, PAD "length = 1\npublish = t {value}\n");
        rig_command(rig, COMMAND_DISPLAY, "{\"countdown\":1}");
        rig_sleep(rig, 1000);
        struct moment pressed = rig->now;
        rig_sleep(rig, waited_ms);
        panels_set_keys(rig->panels, 0,
                        UINT32_C(1) << rig->config->panels[0].board->keys[0].chip_key, pressed,
                        rig->now.monotonic_ms);
        rig_advance(rig);
        assert_heard(rig, waited_ms == 5000 ? "desk finished, desk k=1, t <- 1" : "");
        assert_string_equal(rig_text(rig), waited_ms == 5000 ? "" : "not SEnt");
    }
}

static void an_entry_runs_its_actions(void **state)
{
    struct rig *rig =
        rig_start_quiet(state, DESK "[keypad k]\nkeys = s1:1 s2:2\nlength = 2\n"
                                    "on.entry = toggle led3\non.entry = publish t x\n");
    rig_tap(rig, 2);
    assert_string_equal(rig_leds(rig), "........");
    rig_tap(rig, 1);
    assert_heard(rig, "desk k=21, t <- x");
    assert_string_equal(rig_leds(rig), "..1.....");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(overlapping_fingers_type_each_key_once),
        rig_test(it_echoes_erases_and_enters),
        rig_test(it_enters_by_itself_at_its_length),
        rig_test(an_unfinished_entry_is_forgotten),
        rig_test(the_value_stays_text_in_any_payload),
        rig_test(a_secret_leaves_no_trace),
        rig_test(an_entry_that_is_lost_is_shown_and_not_sent_again),
        rig_test(enter_from_habit_does_not_hide_that_the_entry_was_lost),
        rig_test(keys_that_waited_for_the_main_thread_send_nothing_late),
        rig_test(an_entry_runs_its_actions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
