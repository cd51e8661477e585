/* Clocks and countdowns. */
#include <stdio.h>
#include <time.h>

#include "rig.h"

enum { SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE };

static void show_clock(struct rig *rig, const char *zone, const char *format)
{
    setenv("TZ", zone, 1);
    tzset();
    struct content content = text(format);
    content.type = CONTENT_CLOCK;
    rig_show(rig, content);
}

static struct content countdown(int64_t seconds)
{
    return (struct content){.type = CONTENT_COUNTDOWN, .countdown_s = seconds};
}

static struct rig *start_with_digits(void **state, int digits)
{
    char ini[200];
    snprintf(ini, sizeof(ini), DESK "[display part]\ndigits = desk:1-%d\n", digits);
    return rig_start(state, ini);
}

static void the_minutes_stay_on_their_digits(void **state)
{
    const char *const cases[][4] = {{DESK, "%-H:%M", "     9.59", "    10.00"},
                                    {DESK, "%H:%M", "    09.59", "    10.00"},
                                    {BOX, "%-I:%M", " 9:59", "10:00"},
                                    {BOX, "%k.%M", " 9:59", "10:00"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct rig *rig = rig_start(state, cases[i][0]);
        rig->now.wall_ms += 10 * HOUR - 1750;
        show_clock(rig, "UTC0", cases[i][1]);
        rig_wait(rig, 1749);
        assert_shows(rig, cases[i][2]);
        rig_wait(rig, 1);
        assert_shows(rig, cases[i][3]);
        assert_int_equal(rig->state_changes[0], 2); /* the start, and the command */
    }
}

static void the_minutes_stay_in_any_alignment(void **state)
{
    const struct {
        const char *ini, *format;
        enum align align;
        const char *before, *after;
    } cases[] = {{DESK, "%-H:%M", ALIGN_LEFT, " 9.59    ", "10.00    "},
                 {DESK, "%-I:%M", ALIGN_CENTER, "   9.59  ", "  10.00  "},
                 {DESK, "%-d %-l:%M", ALIGN_LEFT, "1  9.59  ", "1 10.00  "},
                 {BOX, "%-k:%M", ALIGN_LEFT, " 9:59", "10:00"}};
    setenv("TZ", "UTC0", 1);
    tzset();
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct rig *rig = rig_start(state, cases[i].ini);
        struct content content = text(cases[i].format);
        content.type = CONTENT_CLOCK;
        content.align = cases[i].align;
        rig->now.wall_ms = 10 * HOUR - 1;
        rig_show(rig, content);
        assert_shows(rig, cases[i].before);
        rig_wait(rig, 1);
        assert_shows(rig, cases[i].after);
    }
}

static void a_clock_follows_daylight_saving(void **state)
{
    const struct {
        int64_t change_s;
        const char *before;
        const char *after;
    } changes[] = {{1774746000, "  01.59.59", "  03.00.00"},  /* 2026-03-29 01:00 UTC */
                   {1792890000, "  02.59.59", "  02.00.00"}}; /* 2026-10-25 01:00 UTC */
    for (size_t i = 0; i < ARRAY_LENGTH(changes); i++) {
        struct rig *rig = rig_start(state, DESK);
        rig->now.wall_ms = changes[i].change_s * SECOND - 1;
        show_clock(rig, "CET-1CEST,M3.5.0,M10.5.0/3", "%T");
        assert_shows(rig, changes[i].before);
        rig_wait(rig, 1);
        assert_shows(rig, changes[i].after);
    }
}

static void a_clock_follows_a_step_within_a_second(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    show_clock(rig, "UTC0", "%H:%M");
    rig->now.wall_ms += 5 * HOUR + MINUTE - 1300;
    rig_wait(rig, SECOND);
    assert_shows(rig, "    05.00");
    rig_wait(rig, 300);
    assert_shows(rig, "    05.01");
    rig->now.wall_ms -= 2 * HOUR;
    rig_advance(rig);
    assert_shows(rig, "    03.01");
}

static void timers_ignore_steps_of_the_clock(void **state)
{
    for (int step_ms = -HOUR; step_ms <= HOUR; step_ms += 2 * HOUR) {
        struct rig *rig = rig_start(state, DESK);
        struct content content = countdown(90);
        content.expire_ms = 10 * SECOND;
        rig_show(rig, content);
        rig_show(rig, passing("1", 2 * SECOND));
        rig_key(rig, 1, true);
        rig->now.wall_ms += step_ms;
        rig_advance(rig);
        rig_wait(rig, 2 * SECOND - 1);
        assert_shows(rig, "1       ");
        assert_heard(rig, "s1 press, s1 long_press 800");
        rig_wait(rig, 8 * SECOND);
        assert_shows(rig, "     1.21");
        rig_wait(rig, 1);
        assert_shows(rig, "--------");
    }
}

static void a_clock_that_is_too_wide_scrolls(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    show_clock(rig, "UTC0", "%F");
    assert_shows(rig, "2025-12-");
    rig_wait(rig, 1200);
    assert_shows(rig, "25-12-20");
}

static void a_countdown_runs_to_zero_and_stays(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    rig_show(rig, countdown(600));
    rig_wait(rig, 999);
    assert_shows(rig, "10:00");
    rig_wait(rig, 1);
    assert_shows(rig, " 9:59");
    rig_wait(rig, 599 * SECOND - 1);
    assert_shows(rig, " 0:01");
    rig_wait(rig, 1);
    assert_shows(rig, " 0:00");
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
}

static void a_countdown_takes_the_most_exact_form_that_fits(void **state)
{
    const struct {
        int digits;
        int seconds;
        const char *shown;
    } cases[] = {
        {8, 3599, "    59.59"},
        {8, 3600, "   1.00.00"},
        {8, SECONDS_MAX, "8760.00.00"},
        {4, 5999, "99.59"},
        {4, 7500, "2h05"},
        {4, 26 * 3600, " 26h"},
        {4, SECONDS_MAX, "365d"},
        {3, 599, "9.59"},
        {3, 900, "15'"},
        {2, 59, "59"},
        {2, 60, "1'"},
        {2, 900, "--"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct rig *rig = start_with_digits(state, cases[i].digits);
        rig_show(rig, countdown(cases[i].seconds));
        assert_shows(rig, cases[i].shown);
    }
}

/* Just before each deadline, a new countdown of what is left looks like the running one. */
static void a_coarse_countdown_is_never_stale(void **state)
{
    for (int digits = 1; digits <= 4; digits++) {
        struct rig *rig = start_with_digits(state, digits);
        int64_t left_s = 11 * 3600 + 7;
        while (left_s > 0) {
            rig_show(rig, countdown(left_s));
            unsigned frames = rig->frame_count;
            left_s -= (rig->deadline_ms - rig->now.monotonic_ms) / SECOND;
            rig_show(rig, countdown(left_s + 1));
            assert_int_equal(rig->frame_count, frames);
        }
    }
}

static void a_countdown_sent_again_starts_again(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    rig_show(rig, countdown(300));
    rig_wait(rig, 10 * SECOND);
    assert_shows(rig, " 4:50");
    rig_show(rig, countdown(300));
    assert_shows(rig, " 5:00");
}

static void a_countdown_of_days_turns_to_hours_once_they_fit(void **state)
{
    struct rig *rig = start_with_digits(state, 3);
    rig_show(rig, countdown(101 * 3600));
    rig_wait(rig, HOUR + SECOND - 1);
    assert_shows(rig, " 4d");
    rig_wait(rig, 1);
    assert_shows(rig, "99h");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(the_minutes_stay_on_their_digits),
        rig_test(the_minutes_stay_in_any_alignment),
        rig_test(a_clock_follows_daylight_saving),
        rig_test(a_clock_follows_a_step_within_a_second),
        rig_test(timers_ignore_steps_of_the_clock),
        rig_test(a_clock_that_is_too_wide_scrolls),
        rig_test(a_countdown_runs_to_zero_and_stays),
        rig_test(a_countdown_takes_the_most_exact_form_that_fits),
        rig_test(a_coarse_countdown_is_never_stale),
        rig_test(a_countdown_sent_again_starts_again),
        rig_test(a_countdown_of_days_turns_to_hours_once_they_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
