/* What a restart brings back. */
#include <stdio.h>

#include "api/state_file.h"
#include "api_rig.h"
#include "base/file.h"

#define STAYS(name) "[page " name "]\ntext = " name "\nseconds = 0\n"

static void the_released_file_opens_whole(void **state)
{
    char path[4096];
    const char *source = getenv("LEDKEY_SOURCE_DIR");
    snprintf(path, sizeof(path), "%s/tests/released/state-format-1.json", source ? source : ".");
    AUTO_FREE char *file = NULL;
    size_t size;
    assert_int_equal(file_read(path, STATE_FILE_BYTES_MAX, &file, &size, NULL), 0);

    struct rig *rig = rig_start(state, DESK);
    assert_string_equal(rig_restore(rig, DESK, file), "");
    assert_shows(rig, "21.50*   ");
    assert_string_equal(rig_leds(rig), "1......1");
    assert_int_equal(rig->frames[0].brightness, 7);
}

static void base_content_light_and_leds_return(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_command(rig, COMMAND_DISPLAY, "{\"number\":-7.25,\"prefix\":\"t\",\"zeros\":true}");
    rig_command(rig, COMMAND_DISPLAY, "{\"text\":\"1\",\"duration\":600}");
    rig_command(rig, COMMAND_BRIGHTNESS, "{\"state\":\"OFF\",\"brightness\":6}");
    rig_command(rig, COMMAND_LEDS, "{\"bar\":40}");
    rig_restart(rig, "[panel DESK]\nboard = led-key\ngpiochip = sim\n", 1000);
    assert_shows(rig, "t-0007.25");
    assert_contains(rig_state(rig), "\"state\":\"OFF\",\"brightness\":6");
    assert_contains(rig_state(rig), "\"bar\":40");
    assert_string_equal(rig_leds(rig), "111.....");
}

static void only_base_content_that_does_not_end_is_stored(void **state)
{
    struct rig *rig = rig_start(state, BOX "text = 0\n");
    rig_command(rig, COMMAND_DISPLAY, "{\"text\":\"2\",\"duration\":1}");
    assert_contains(rig_saved(rig), "\"box\":{}");
    rig_command(rig, COMMAND_DISPLAY, "1");
    assert_contains(rig_saved(rig), "\"box\":{\"display\":{\"text\":\"1\"}}");
    rig_command(rig, COMMAND_DISPLAY, "{\"text\":\"3\",\"expire\":1}");
    assert_contains(rig_saved(rig), "\"box\":{\"display\":{\"clear\":true}}");
    rig_command(rig, COMMAND_DISPLAY, "{\"countdown\":5}");
    assert_contains(rig_saved(rig), "\"box\":{\"display\":{\"clear\":true},\"countdowns\"");
}

static struct frame after_edit(void **state, const char *before, const char *light,
                               const char *content, const char *after, bool restart)
{
    struct rig *rig = rig_start(state, before);
    if (light)
        rig_command(rig, COMMAND_BRIGHTNESS, light);
    if (content)
        rig_command(rig, COMMAND_DISPLAY, content);
    if (restart)
        rig_restart(rig, after, 0);
    else
        rig_reload(rig, after);
    return rig->frames[0];
}

static void an_edited_setting_acts_as_after_a_reload(void **state)
{
    static const char *const files[] = {DESK, DESK "brightness = 0\ntext = 1\n",
                                        DESK "brightness = 7\ntext = 2\n"};
    static const char *const commands[][2] = {
        {NULL, NULL}, {"OFF", "1"}, {"7", "{\"clear\":true}"}, {"ON", "{\"countdown\":60}"}};
    for (size_t i = 0; i < ARRAY_LENGTH(files) * ARRAY_LENGTH(files); i++) {
        for (size_t j = 0; j < ARRAY_LENGTH(commands); j++) {
            const char *before = files[i / ARRAY_LENGTH(files)];
            const char *after = files[i % ARRAY_LENGTH(files)];
            struct frame reloaded =
                after_edit(state, before, commands[j][0], commands[j][1], after, false);
            struct frame restarted =
                after_edit(state, before, commands[j][0], commands[j][1], after, true);
            assert_memory_equal(&restarted, &reloaded, sizeof(reloaded));
        }
    }
    struct frame frame = after_edit(state, files[1], NULL, NULL, files[2], true);
    assert_true(frame.on);
    assert_int_equal(frame.brightness, 7);
    assert_shows(*state, "2       ");
}

static void a_countdown_goes_on(void **state)
{
    struct rig *rig = rig_start(state, DESK "text = 1\n");
    rig_command(rig, COMMAND_DISPLAY, "{\"countdown\":600,\"align\":\"left\"}");
    rig_wait(rig, 60400);
    rig_restart(rig, DESK "text = 1\n", 30000);
    rig_wait(rig, 599);
    assert_shows(rig, "8.30     ");
    rig_wait(rig, 1);
    assert_shows(rig, "8.29     ");
    rig_restart(rig, DESK, 3600000);
    rig_wait(rig, 5000); /* it says first that its end was not sent */
    assert_shows(rig, "0.00     ");
}

static void a_countdown_with_a_duration_goes_on_over_what_was_there(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_command(rig, COMMAND_DISPLAY, "1");
    rig_command(rig, COMMAND_DISPLAY, "{\"countdown\":60,\"duration\":65}");
    rig_restart(rig, DESK, 20000);
    assert_shows(rig, "     0.40");
    rig_wait(rig, 44999);
    assert_shows(rig, "     0.00");
    rig_wait(rig, 1);
    assert_shows(rig, "1       ");
}

static void only_a_countdown_from_before_follows_a_step_of_the_clock(void **state)
{
    static const int64_t year_ms = INT64_C(1000) * SECONDS_MAX;
    struct rig *rig = rig_start(state, DESK);
    rig_command(rig, COMMAND_DISPLAY, "{\"countdown\":600}");
    rig_restart(rig, DESK, -year_ms);
    rig->now.wall_ms += year_ms + 119000;
    rig_wait(rig, 1000);
    assert_shows(rig, "     8.00");

    rig_command(rig, COMMAND_DISPLAY, "{\"countdown\":600}");
    rig->now.wall_ms += year_ms;
    rig_wait(rig, 1000);
    rig_restart(rig, DESK, 0);
    assert_shows(rig, "     9.59");
}

static void a_page_that_a_key_chose_returns(void **state)
{
    struct rig *rig = rig_start(state, DESK "on.s1.press = next_page\n" STAYS("A") STAYS("b"));
    rig_tap(rig, 1);
    rig_restart(rig, DESK STAYS("C") STAYS("A") STAYS("b"), 0);
    assert_shows(rig, "b       ");
    rig_restart(rig, DESK STAYS("C") STAYS("A"), 0);
    assert_shows(rig, "C       ");
}

static void what_does_not_fit_costs_only_itself(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    assert_contains(
        rig_restore(rig, DESK,
                    "{\"format\":1,\"displays\":{\"desk\":{\"display\":{\"text\":\"2\"},"
                    "\"countdowns\":[7,{\"display\":{\"text\":\"3\"}}],"
                    "\"leds\":{\"led2\":\"on\",\"gone\":\"on\",\"led4\":\"on\"}}}}"),
        "desk: unknown LED \"gone\"");
    assert_shows(rig, "2       ");
    assert_string_equal(rig_leds(rig), ".1.1....");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(the_released_file_opens_whole),
        rig_test(base_content_light_and_leds_return),
        rig_test(only_base_content_that_does_not_end_is_stored),
        rig_test(an_edited_setting_acts_as_after_a_reload),
        rig_test(a_countdown_goes_on),
        rig_test(a_countdown_with_a_duration_goes_on_over_what_was_there),
        rig_test(only_a_countdown_from_before_follows_a_step_of_the_clock),
        rig_test(a_page_that_a_key_chose_returns),
        rig_test(what_does_not_fit_costs_only_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
