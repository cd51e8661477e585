/* How a page writes its value: times, texts, and a colon for the point. */
#include <time.h>

#include "panel/legibility.h"
#include "rig.h"

#define FOUR "[panel four]\nboard = tm1637-clock\ngpiochip = sim\n"
#define PAGE "[page p]\ntopic = t\n"

#define BUS_MS INT64_C(1797847412000) /* 2026-12-21T10:03:32Z */

static void set_clock(struct rig *rig, int64_t wall_ms)
{
    rig->now.wall_ms = wall_ms;
    rig_advance(rig);
}

static const char *problem(const struct rig *rig)
{
    const struct source_value *value = sources_value(panels_sources(rig->panels), 0);
    return value->problem ? value->problem : legibility_of_value(rig->config, 0, value);
}

static void until_falls_with_no_message_and_ends_unknown(void **state)
{
    const char *const times[] = {"2026-12-21T10:03:32+00:00", "1797847412", "\"1797847412000\""};
    for (size_t i = 0; i < ARRAY_LENGTH(times); i++) {
        struct rig *rig = rig_start(state, FOUR PAGE "format = until\n");
        set_clock(rig, BUS_MS - 420000);
        rig_message(rig, "t", times[i]);
        assert_shows(rig, " 7:00");
        rig_wait(rig, 999);
        assert_shows(rig, " 7:00");
        rig_wait(rig, 1);
        assert_shows(rig, " 6:59");
        rig_wait(rig, 418999);
        assert_shows(rig, " 0:01");
        rig_wait(rig, 1);
        assert_shows(rig, "----");
        assert_contains(problem(rig), "has passed");
    }
}

static void until_follows_a_step_of_the_clock_either_way(void **state)
{
    struct rig *rig = rig_start(state, FOUR PAGE "format = until\nmap = unknown: End\n");
    set_clock(rig, BUS_MS + 86400000);
    rig_message(rig, "t", "1797847412");
    assert_shows(rig, "End ");
    rig->now.wall_ms = BUS_MS - 61000;
    rig_wait(rig, 1000);
    assert_shows(rig, " 1:00");
}

/* Berlin's clocks go from 02:00 to 03:00 on that night. */
static void until_and_since_count_real_time_across_daylight_saving(void **state)
{
    struct rig *rig = rig_start(state, FOUR PAGE "format = until\n");
    set_clock(rig, INT64_C(1774745400000)); /* 2026-03-29T00:50Z, 01:50 there */
    rig_message(rig, "t", "2026-03-29 03:05");
    assert_shows(rig, "15:00");
    rig_reload(rig, FOUR PAGE "format = since\n");
    assert_shows(rig, "----");
    assert_contains(problem(rig), "has not come yet");
    rig_message(rig, "t", "2026-03-29 01:45");
    rig_wait(rig, 15 * 60000 + 999);
    assert_shows(rig, "20:00");
}

static void since_allows_for_a_device_s_clock_that_is_a_little_ahead(void **state)
{
    struct rig *rig = rig_start(state, DESK PAGE "format = since\nprefix = \"dr \"\n");
    set_clock(rig, BUS_MS - 2000);
    rig_message(rig, "t", "1797847412");
    assert_shows(rig, "  dr 0.00");
}

static void a_time_is_shown_as_local_time_or_in_the_page_s_zone(void **state)
{
    struct rig *rig = rig_start(state, FOUR PAGE "format = %H:%M\n");
    rig_message(rig, "t", "2026-12-21T10:03:32.120Z");
    assert_shows(rig, "11:03");
    rig_reload(rig, FOUR PAGE "format = %H:%M\ntimezone = Asia/Tokyo\n");
    assert_shows(rig, "19:03");
    rig_message(rig, "t", "21.5");
    assert_shows(rig, "----");
    assert_contains(problem(rig), "not a time");

    rig_reload(rig, FOUR "[page p]\nclock = yes\ntimezone = America/New_York\n");
    set_clock(rig, BUS_MS);
    assert_shows(rig, "05:03");
    rig_reload(rig, FOUR "[page p]\nclock = yes\n");
    assert_shows(rig, "11:03");
}

static void a_text_stays_as_it_was_written(void **state)
{
    struct rig *rig = rig_start(state, DESK PAGE "format = text\n");
    const char *const rows[][2] = {{"007", "007     "},    {"1E3", "1E3     "},
                                   {"nonE", "nonE    "},   {"nAn", "nAn     "},
                                   {"1,234", "1.234    "}, {"", "--------"}};
    for (size_t i = 0; i < ARRAY_LENGTH(rows); i++) {
        rig_message(rig, "t", rows[i][0]);
        assert_shows(rig, rows[i][1]);
        assert_null(problem(rig));
    }
    rig_reload(rig, DESK PAGE "format = text\nfield = a\nprefix = n\nmap = >100: unknown\n");
    rig_message(rig, "t", "{\"a\":1.50}");
    assert_shows(rig, "n1.50    ");
    rig_message(rig, "t", "{\"a\":null}");
    assert_shows(rig, "--------");
    rig_message(rig, "t", "{\"a\":\"0101\"}");
    assert_shows(rig, "--------");
}

static void a_colon_may_serve_as_the_point(void **state)
{
    struct rig *rig = rig_start(state, FOUR "point = colon\n" PAGE "suffix = °\n");
    const char *const rows[][2] = {{"21.5", "21:5*"}, {"5.3", " 5:3*"},  {"-0.3", "-0:3*"},
                                   {"5.25", " 5:3*"}, {"-12.5", "-13*"}, {"123.4", "123*"}};
    for (size_t i = 0; i < ARRAY_LENGTH(rows); i++) {
        rig_message(rig, "t", rows[i][0]);
        assert_shows(rig, rows[i][1]);
    }
    rig_reload(rig, FOUR "point = colon\n" PAGE "align = left\n");
    rig_message(rig, "t", "5.3");
    assert_shows(rig, " 5:3 ");
}

static void a_value_that_is_too_wide_says_so(void **state)
{
    struct rig *rig = rig_start(state, FOUR PAGE "suffix = W\n");
    rig_message(rig, "t", "12470");
    assert_shows(rig, "----");
    assert_contains(problem(rig), "too wide");
    rig_message(rig, "t", "124.7");
    assert_null(problem(rig));
}

int main(void)
{
    setenv("TZ", "Europe/Berlin", true);
    tzset();
    const struct CMUnitTest tests[] = {
        rig_test(until_falls_with_no_message_and_ends_unknown),
        rig_test(until_follows_a_step_of_the_clock_either_way),
        rig_test(until_and_since_count_real_time_across_daylight_saving),
        rig_test(since_allows_for_a_device_s_clock_that_is_a_little_ahead),
        rig_test(a_time_is_shown_as_local_time_or_in_the_page_s_zone),
        rig_test(a_text_stays_as_it_was_written),
        rig_test(a_colon_may_serve_as_the_point),
        rig_test(a_value_that_is_too_wide_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
