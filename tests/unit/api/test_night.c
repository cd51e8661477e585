/* A panel's night, in a zone with daylight saving. */
#include <time.h>

#include "api_rig.h"

#define MINUTE_MS INT64_C(60000)
#define HOUR_MS (60 * MINUTE_MS)
#define NIGHT DESK "brightness = 6\nnight = 22:30-07:00\n"

#define assert_level(rig, level)                                                                   \
    assert_int_equal((rig)->frames[0].on ? (rig)->frames[0].brightness : 0, level)

static void set_clock(struct rig *rig, const char *utc)
{
    struct tm time = {0};
    assert_non_null(strptime(utc, "%Y-%m-%d %H:%M:%S", &time));
    rig->now.wall_ms = (int64_t)timegm(&time) * 1000 - 1000;
    rig_wait(rig, 1000);
}

static void the_bedside_clock_is_right_on_ordinary_short_and_long_nights(void **state)
{
    /* The last second of a day and of its night, in UTC. */
    static const char *const nights[][2] = {{"2025-12-31 21:29:59", "2026-01-01 05:59:59"},
                                            {"2026-03-28 21:29:59", "2026-03-29 04:59:59"},
                                            {"2026-10-24 20:29:59", "2026-10-25 05:59:59"}};
    struct rig *rig = rig_start(state, rig_recipe("A bedside clock"));
    for (size_t i = 0; i < ARRAY_LENGTH(nights); i++) {
        set_clock(rig, nights[i][0]);
        assert_level(rig, 6);
        rig_wait(rig, 1000);
        assert_level(rig, 1);
        assert_shows(rig, "  22.30  ");
        rig_command(rig, COMMAND_BRIGHTNESS, "3");
        for (int hour = 0; hour < 7; hour++) {
            rig_sleep(rig, HOUR_MS);
            rig_advance(rig);
            assert_level(rig, 3);
        }
        set_clock(rig, nights[i][1]);
        assert_level(rig, 3);
        rig_wait(rig, 1000);
        assert_level(rig, 6);
        assert_shows(rig, "  07.00  ");
    }
}

static void it_follows_a_clock_that_is_set_late(void **state)
{
    struct rig *rig = rig_start(state, NIGHT "night_brightness = 0\n");
    assert_level(rig, 0);
    assert_int_equal(rig->frame_count, 1);
    set_clock(rig, "1970-01-01 00:00:05");
    assert_level(rig, 0);
    unsigned changes = rig->state_changes[0];
    set_clock(rig, "2026-06-01 12:00:00");
    assert_level(rig, 6);
    assert_int_equal(rig->state_changes[0], changes + 1);
}

static void hours_within_one_day_work_too(void **state)
{
    struct rig *rig = rig_start(state, DESK "night = 0.30 – 2\n"); /* it is 01:00 */
    assert_level(rig, 1);
    set_clock(rig, "2025-12-20 01:00:00");
    assert_level(rig, 4);
    set_clock(rig, "2025-12-20 23:29:59");
    assert_level(rig, 4);
}

static void both_levels_outlast_a_reload_and_a_restart(void **state)
{
    struct rig *rig = rig_start(state, NIGHT);
    set_clock(rig, "2026-01-01 12:00:00");
    rig_command(rig, COMMAND_BRIGHTNESS, "8");
    set_clock(rig, "2026-01-01 22:00:00");
    rig_reload(rig, NIGHT "night_brightness = 2\n");
    assert_level(rig, 2);
    rig_restart(rig, NIGHT, MINUTE_MS);
    assert_level(rig, 1);

    rig_command(rig, COMMAND_BRIGHTNESS, "OFF");
    rig_reload(rig, NIGHT);
    rig_restart(rig, NIGHT, 2 * HOUR_MS);
    assert_level(rig, 0);
    rig_restart(rig, NIGHT, 24 * HOUR_MS);
    assert_level(rig, 1);
    rig_command(rig, COMMAND_BRIGHTNESS, "2");
    rig_restart(rig, NIGHT, 10 * HOUR_MS);
    assert_level(rig, 8);

    set_clock(rig, "2026-01-03 22:00:00");
    rig_command(rig, COMMAND_BRIGHTNESS, "2");
    rig_reload(rig, DESK);
    assert_level(rig, 8);
}

static void a_restart_does_not_let_an_indicator_end_the_night(void **state)
{
    static const char ini[] =
        NIGHT "night_brightness = 0\n[indicator i]\nbrightness = desk\ntopic = t\n";
    struct rig *rig = rig_start(state, ini);
    set_clock(rig, "2026-01-10 12:00:00");
    rig_message(rig, "t", "8");
    set_clock(rig, "2026-01-11 02:00:00");
    rig_restart(rig, ini, 0);
    const struct source_message replay = {.topic = "t", .payload = "8", .size = 1, .is_new = false};
    assert_true(sources_handle_message(panels_sources(rig->panels), &replay));
    rig_advance(rig);
    assert_level(rig, 0);
    rig_message(rig, "t", "3");
    assert_level(rig, 3);
    set_clock(rig, "2026-01-11 12:00:00");
    assert_level(rig, 3);
}

int main(void)
{
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    const struct CMUnitTest tests[] = {
        rig_test(a_restart_does_not_let_an_indicator_end_the_night),
        rig_test(the_bedside_clock_is_right_on_ordinary_short_and_long_nights),
        rig_test(it_follows_a_clock_that_is_set_late),
        rig_test(hours_within_one_day_work_too),
        rig_test(both_levels_outlast_a_reload_and_a_restart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
