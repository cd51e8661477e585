/* Indicators beside commands, each other, the night, a reload and the state file. */
#include <time.h>

#include "api/state_file.h"
#include "api_rig.h"

#define HOUR_MS INT64_C(3600000)
#define LED(name, led) "[indicator " name "]\nled = " led "\ntopic = " name "\n"
#define BAR "[indicator bar]\nbar = desk\ntopic = bar\n"
#define LEVEL "[indicator level]\nbrightness = desk\ntopic = level\n"
#define NIGHT DESK "night = 22:00-07:00\n"

#define assert_level(rig, level)                                                                   \
    assert_int_equal((rig)->frames[0].on ? (rig)->frames[0].brightness : 0, level)

/* The rig starts at midnight. */
static void let_hours_pass(struct rig *rig, double hours)
{
    rig_sleep(rig, (int64_t)(hours * (double)HOUR_MS));
    rig_advance(rig);
}

static void a_change_in_the_night_still_holds_by_day(void **state)
{
    struct rig *rig = rig_start(state, NIGHT LEVEL);
    let_hours_pass(rig, 20);
    rig_message(rig, "level", "2");
    assert_level(rig, 2);
    let_hours_pass(rig, 10.9);
    assert_level(rig, 1);
    rig_message(rig, "level", "8");
    assert_level(rig, 8);
    let_hours_pass(rig, 1);
    assert_level(rig, 8);
    let_hours_pass(rig, 15);
    assert_level(rig, 1);
}

static void a_first_value_does_not_end_the_night(void **state)
{
    struct rig *rig = rig_start(state, NIGHT LEVEL);
    rig_message(rig, "level", "8");
    assert_level(rig, 1);
    rig_reload(rig, NIGHT LEVEL);
    assert_level(rig, 1);
    let_hours_pass(rig, 7);
    assert_level(rig, 8);
}

static void an_led_with_its_own_indicator_is_no_part_of_the_bar(void **state)
{
    static const char *const files[] = {DESK BAR LED("door", "led8"), DESK LED("door", "led8") BAR};
    for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
        struct rig *rig = rig_start(state, files[i]);
        rig_message(rig, "bar", "25");
        rig_message(rig, "door", "on");
        rig_message(rig, "bar", "26");
        assert_string_equal(rig_leds(rig), "11.....1");
        rig_message(rig, "door", "off");
        assert_contains(rig_state(rig), "\"bar\":26");
        rig_message(rig, "bar", "100");
        assert_string_equal(rig_leds(rig), "1111111.");
    }
}

static void what_an_indicator_set_goes_with_it(void **state)
{
    struct rig *rig = rig_start(state, DESK LED("door", "led1") LEVEL);
    rig_message(rig, "door", "blink");
    rig_message(rig, "level", "7");
    rig_reload(rig, DESK LED("door", "led2"));
    assert_contains(rig_state(rig), "\"led1\":\"off\",\"led2\":\"blink\"");
    assert_level(rig, 4);
    rig_restart(rig, DESK, 0);
    assert_string_equal(rig_leds(rig), "........");
}

static void only_commands_are_stored(void **state)
{
    struct rig *rig = rig_start(state, DESK BAR LED("door", "led8") LEVEL);
    rig_message(rig, "bar", "30");
    rig_message(rig, "door", "on");
    rig_message(rig, "level", "7");
    assert_contains(rig_saved(rig), "\"desk\":{}");
    rig_command(rig, COMMAND_LEDS, "{\"led5\":\"on\"}");
    assert_contains(rig_saved(rig), "\"desk\":{\"leds\":{\"led5\":\"on\"}}");
}

static char *saved_commands(const struct rig *rig)
{
    AUTO_SNAPSHOT struct snapshot *snapshot = panels_save(rig->panels);
    return state_file_format(snapshot, STATE_COMMANDED, NULL);
}

/* The daemon writes the file when this text changes, so a busy source would wear out an SD card. */
static void a_bar_that_follows_a_source_leaves_the_saved_commands_alone(void **state)
{
    struct rig *rig = rig_start(state, DESK BAR);
    rig_command(rig, COMMAND_DISPLAY, "HI");
    rig_command(rig, COMMAND_BRIGHTNESS, "7");
    AUTO_FREE char *before = saved_commands(rig);
    static const char *const values[] = {"30", "100", "0", "unknown", "55"};
    for (size_t i = 0; i < ARRAY_LENGTH(values); i++) {
        rig_message(rig, "bar", values[i]);
        AUTO_FREE char *after = saved_commands(rig);
        assert_string_equal(after, before);
    }
    assert_string_equal(rig_leds(rig), "1111....");
}

static void a_command_stands_until_the_indicator_changes(void **state)
{
    static const char ini[] = DESK BAR LED("door", "led8") LEVEL;
    struct rig *rig = rig_start(state, ini);
    rig_message(rig, "bar", "50");
    rig_message(rig, "door", "on");
    rig_message(rig, "level", "7");
    rig_command(rig, COMMAND_LEDS, "{\"led1\":\"off\",\"led8\":\"off\"}");
    rig_command(rig, COMMAND_BRIGHTNESS, "4"); /* the same as the configuration's */
    rig_reload(rig, ini);
    rig_message(rig, "bar", "50");
    rig_message(rig, "level", "7");
    assert_string_equal(rig_leds(rig), ".111....");
    assert_level(rig, 4);

    rig_message(rig, "bar", "51");
    assert_string_equal(rig_leds(rig), "1111....");
    rig_message(rig, "door", "1");
    rig_message(rig, "level", "6");
    assert_string_equal(rig_leds(rig), "1111...1");
    assert_level(rig, 6);
}

static void of_two_on_one_led_the_last_change_counts(void **state)
{
    struct rig *rig = rig_start(state, DESK LED("a", "led1") LED("b", "led1"));
    rig_message(rig, "b", "off");
    rig_message(rig, "a", "on");
    rig_reload(rig, DESK LED("b", "led1") LED("a", "led1"));
    assert_string_equal(rig_leds(rig), "1.......");
    rig_reload(rig, DESK LED("b", "led1"));
    assert_string_equal(rig_leds(rig), "........");
}

static void what_an_indicator_left_in_an_old_state_file_gives_way(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    assert_string_equal(
        rig_restore(
            rig, DESK LED("door", "led1") LEVEL,
            "{\"format\":1,\"displays\":{\"desk\":{\"leds\":{\"led1\":\"on\",\"led2\":\"on\"},"
            "\"brightness\":{\"state\":\"ON\",\"brightness\":2}}}}"),
        "");
    assert_string_equal(rig_leds(rig), ".1......");
    assert_level(rig, 2);
    rig_message(rig, "level", "6");
    assert_level(rig, 6);
}

int main(void)
{
    setenv("TZ", "UTC0", 1);
    tzset();
    const struct CMUnitTest tests[] = {
        rig_test(a_change_in_the_night_still_holds_by_day),
        rig_test(a_first_value_does_not_end_the_night),
        rig_test(an_led_with_its_own_indicator_is_no_part_of_the_bar),
        rig_test(what_an_indicator_set_goes_with_it),
        rig_test(only_commands_are_stored),
        rig_test(a_bar_that_follows_a_source_leaves_the_saved_commands_alone),
        rig_test(a_command_stands_until_the_indicator_changes),
        rig_test(of_two_on_one_led_the_last_change_counts),
        rig_test(what_an_indicator_left_in_an_old_state_file_gives_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
