/* Indicators, durations and the blinking colon. */
#include "rig.h"

#include <stdio.h>
#include <time.h>

#define INDICATOR(target) "[indicator i]\ntopic = t\n" target "\n"

static void deliver(struct rig *rig, const char *payload)
{
    const struct source_message message = {"t",  payload, strlen(payload), rig->now.monotonic_ms,
                                           true, false};
    assert_true(sources_handle_message(panels_sources(rig->panels), &message));
    rig_advance(rig);
}

static void set_first_led(struct rig *rig, bool lit)
{
    rig_set_leds(rig, &(struct leds_change){.given[0] = true, .states[0] = {.lit = lit}});
}

static void an_led_is_lit_by_what_sounds_like_on(void **state)
{
    static const char *const pairs[][2] = {
        {"ON", "off"},         {"true", "false"}, {"Yes", "no"},   {"open", "closed"},
        {"online", "offline"}, {"up\n", "down"},  {"-0.5", "0.0"}, {"1", ""},
        {"\"on\"", "null"},    {"2", "purple"},
    };
    struct rig *rig = rig_start(state, DESK INDICATOR("led = desk:led2"));
    for (size_t i = 0; i < ARRAY_LENGTH(pairs); i++) {
        deliver(rig, pairs[i][0]);
        assert_string_equal(rig_leds(rig), ".1......");
        deliver(rig, pairs[i][1]);
        assert_string_equal(rig_leds(rig), "........");
    }
}

static void an_led_takes_colours_and_blinks(void **state)
{
    struct rig *rig = rig_start(state, "[panel desk]\nboard = lkm1638\ngpiochip = sim\n" INDICATOR(
                                           "led = led1\nmap = >1: green-blink, *: red"));
    deliver(rig, "1");
    assert_string_equal(rig_leds(rig), "1.......");
    deliver(rig, "2");
    assert_string_equal(rig_leds(rig), "2.......");
    rig_wait(rig, 500);
    assert_string_equal(rig_leds(rig), "........");
}

static void a_bar_stops_at_its_ends_and_goes_off_without_a_number(void **state)
{
    static const char *const steps[][2] = {{"50", "1111...."},
                                           {"-3", "........"},
                                           {"1e9", "11111111"},
                                           {"charging", "........"},
                                           {"25", "11......"}};
    struct rig *rig = rig_start(state, DESK INDICATOR("bar = desk\nexpire = 5"));
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        deliver(rig, steps[i][0]);
        assert_string_equal(rig_leds(rig), steps[i][1]);
    }
    rig_wait(rig, 5000);
    assert_string_equal(rig_leds(rig), "........");
    deliver(rig, "charging");
    assert_contains(sources_value(panels_sources(rig->panels), 0)->problem, "not a number");
}

static void brightness_is_left_alone_by_an_unknown_value(void **state)
{
    static const struct {
        const char *payload;
        bool on;
        unsigned level;
    } steps[] = {{"", true, 4},   {"6.6", true, 7}, {"nan", true, 7},
                 {"0", false, 7}, {"99", true, 8},  {"-1", false, 8}};
    struct rig *rig = rig_start(state, DESK INDICATOR("brightness = desk"));
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        deliver(rig, steps[i].payload);
        assert_int_equal(rig->frames[0].on, steps[i].on);
        assert_int_equal(rig->frames[0].brightness, steps[i].level);
    }
}

static void a_command_stands_until_the_result_changes(void **state)
{
#define ALARM "led = desk:led1\nmap = >10: on, *: off"
    struct rig *rig = rig_start(state, DESK INDICATOR(ALARM));
    deliver(rig, "11");
    set_first_led(rig, false);
    deliver(rig, "12");
    rig_reload(rig, BOX DESK "[indicator renamed]\ntopic = t\n" ALARM);
    rig_reload(rig, DESK INDICATOR(ALARM));
    assert_string_equal(rig_leds(rig), "........");
    deliver(rig, "1");
    deliver(rig, "12");
    assert_string_equal(rig_leds(rig), "1.......");
}

static void an_edited_indicator_acts_at_the_reload(void **state)
{
    struct rig *rig = rig_start(state, DESK INDICATOR("led = led1"));
    deliver(rig, "1");
    rig_reload(rig, DESK INDICATOR("led = led1\nmap = 1: off"));
    assert_string_equal(rig_leds(rig), "........");
    rig_reload(rig, DESK INDICATOR("led = led3"));
    assert_string_equal(rig_leds(rig), "..1.....");
    rig_reload(rig, "[panel other]\nboard = led-key\ngpiochip = sim\n" INDICATOR("led = led3"));
    assert_string_equal(rig_leds(rig), "..1.....");
}

static void a_duration_takes_the_most_exact_form_that_fits(void **state)
{
    static const char *const cases[][3] = {
        {"5130", "   1.25.30", "85:30"}, {"44.6", "     0.45", " 0:45"},
        {"7500", "   2.05.00", "2h05"},  {"-90", "    -1.30", "-1:30"},
        {"-0.2", "     0.00", " 0:00"},  {"43200000", "12000h00", "500d"},
        {"1e12", "--------", "----"},
    };
    struct rig *rig =
        rig_start(state, DESK BOX "[page a]\ndisplay = desk\ntopic = t\nformat = duration\n"
                                  "[page b]\ndisplay = box\ntopic = t\nformat = duration\n");
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        deliver(rig, cases[i][0]);
        for (rig->display = 0; rig->display < 2; rig->display++)
            assert_shows(rig, cases[i][1 + rig->display]);
    }

    rig = rig_start(state, DESK "[page a]\ntopic = t\nformat = duration\nprefix = \"UP  \"\n");
    deliver(rig, "7500");
    assert_shows(rig, "UP  2h05");
}

static void only_a_clocks_separators_blink(void **state)
{
    static const char *const cases[][3] = {
        {BOX "[page p]\nclock = yes\n", "00:00", "0000"},
        {BOX "[page p]\nclock = %-H.%M\n", " 0:00", " 000"},
        {DESK "[page p]\nclock = %H.%M.%S\n", "  00.00.00", "  000000"},
        {DESK "[page p]\nclock = %H-%M-%S\n", "00-00-00", "00 00 00"},
    };
    setenv("TZ", "UTC", 1);
    tzset();
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char ini[256];
        snprintf(ini, sizeof(ini), "%sblink = colon\n", cases[i][0]);
        struct rig *rig = rig_start(state, ini);
        rig_wait(rig, 499);
        assert_shows(rig, cases[i][1]);
        rig_wait(rig, 1);
        assert_shows(rig, cases[i][2]);
        assert_true(rig->deadline_ms == rig->now.monotonic_ms + 500);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(an_led_is_lit_by_what_sounds_like_on),
        rig_test(an_led_takes_colours_and_blinks),
        rig_test(a_bar_stops_at_its_ends_and_goes_off_without_a_number),
        rig_test(brightness_is_left_alone_by_an_unknown_value),
        rig_test(a_command_stands_until_the_result_changes),
        rig_test(an_edited_indicator_acts_at_the_reload),
        rig_test(a_duration_takes_the_most_exact_form_that_fits),
        rig_test(only_a_clocks_separators_blink),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
