/* Reading times, and writing them in other zones. */
#include "unit.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "base/time_format.h"
#include "base/timestamp.h"

#define EXAMPLE_MS INT64_C(1797847412000) /* 2026-12-21T10:03:32Z */
#define HOUR_MS INT64_C(3600000)

static void use_zone(const char *zone)
{
    setenv("TZ", zone, true);
    tzset();
}

static void assert_reads(const char *text, const char *zone, int64_t near_ms, int64_t expected_ms)
{
    int64_t wall_ms = 0;
    if (!timestamp_parse(text, zone, near_ms, &wall_ms) || wall_ms != expected_ms)
        fail_msg("\"%s\" gives %" PRId64 ", not %" PRId64, text, wall_ms, expected_ms);
}

static void reads_what_devices_send(void **state)
{
    (void)state;
    use_zone("Europe/Berlin");
    const struct {
        const char *text;
        int64_t after_example_ms;
    } examples[] = {
        {"2026-12-21T10:03:32+00:00", 0},
        {"2026-12-21t10:03:32z", 0},
        {"2026-12-21T10:03:32.120Z", 120},
        {"2026-12-21T10:03:32,9Z", 900},
        {"2026-12-21T11:03:32.123456789+01:00", 123},
        {"2026-12-21 11:03:32 +0100", 0},
        {"2026-12-21 11:03:32+01", 0},
        {"2026-12-21 10:03:32 UTC", 0},
        {"2026-12-21T06:33:32-03:30", 0},
        {"20261221T100332Z", 0},
        {"2026-12-21T11:03:32", 0},
        {"2026-12-21 11:03", -32000},
        {"2026-12-21", -11 * HOUR_MS - 212000},
        {"2026-12-20T24:00:00Z", -10 * HOUR_MS - 212000},
        {"2026-12-21T10:02:60Z", -32000},
        {"1797847412", 0},
        {"1797847412.25", 250},
        {"1.797847412e9", 0},
        {"1797847412007", 7},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(examples); i++)
        assert_reads(examples[i].text, NULL, 0, EXAMPLE_MS + examples[i].after_example_ms);
    assert_reads("2026-12-21T19:03:32", "Asia/Tokyo", 0, EXAMPLE_MS);
}

static void refuses_anything_else(void **state)
{
    (void)state;
    const char *const texts[] = {"",
                                 "0",
                                 "-1",
                                 "21.5",
                                 "20261221",
                                 "20261221100332",
                                 "17978474120",
                                 "1797847412000000",
                                 "nan",
                                 "10:03",
                                 "21.12.2026 10:03",
                                 "12/21/2026",
                                 "2026-1221",
                                 "2026-2-3",
                                 "2026-02-29",
                                 "2026-00-10",
                                 "2026-13-01",
                                 "2026-12-00",
                                 "2026-12-21T",
                                 "2026-12-21T10",
                                 "2026-12-21Z",
                                 "2026-12-21T24:01",
                                 "2026-12-21T10:60",
                                 "2026-12-21T10:03:",
                                 "2026-12-21T10:03:61",
                                 "2026-12-21T10:03:32.",
                                 "2026-12-21T10:03.5",
                                 "2026-12-21 10:03 PM",
                                 "2026-12-21 10:03 CET",
                                 "2026-12-21T10:03+1",
                                 "2026-12-21T10:03+01:",
                                 "2026-12-21T10:03+24:00",
                                 "2026-12-21T10:03Zx",
                                 "2026-12-21T10:03+01:00:00",
                                 "0001-01-01T00:00:00Z"};
    int64_t wall_ms;
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++)
        if (timestamp_parse(texts[i], NULL, 0, &wall_ms))
            fail_msg("took \"%s\"", texts[i]);
}

/* The reference counts through the calendar day by day, and uses nothing of the C library's. */
static int64_t days_since_1970(unsigned year, unsigned month, unsigned day, bool *exists)
{
    int64_t days = day - 1;
    for (unsigned y = 1970; y <= year; y++) {
        bool is_leap = y % 4 == 0 && (y % 100 != 0 || y % 400 == 0);
        const unsigned lengths[] = {31, is_leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
        for (unsigned m = 1; m < (y < year ? 13 : month); m++)
            days += lengths[m - 1];
        *exists = day <= lengths[month - 1];
    }
    return days;
}

static void any_time_with_an_offset_agrees_with_the_calendar(void **state)
{
    (void)state;
    uint32_t seed = test_seed(1);
    for (int i = 0; i < 20000; i++) {
        unsigned year = 1970 + test_random(&seed, sizeof(time_t) > 4 ? 300 : 68);
        unsigned month = 1 + test_random(&seed, 12);
        unsigned day = 1 + test_random(&seed, 31);
        unsigned second = test_random(&seed, 86400);
        unsigned micros = test_random(&seed, 2) ? test_random(&seed, 1000000) : 0;
        int offset = 15 * ((int)test_random(&seed, 105) - 48);
        char fraction[16] = "";
        if (micros)
            snprintf(fraction, sizeof(fraction), ".%06u", micros);
        char text[96];
        snprintf(text, sizeof(text), "%u-%02u-%02u%s%02u:%02u:%02u%s%s%02d%s%02d", year, month, day,
                 test_random(&seed, 2) ? "T" : " ", second / 3600, second / 60 % 60, second % 60,
                 fraction, offset < 0 ? "-" : "+", abs(offset) / 60,
                 test_random(&seed, 2) ? ":" : "", abs(offset) % 60);
        bool exists = false;
        int64_t days = days_since_1970(year, month, day, &exists);
        int64_t ms = (days * 86400 + second - 60LL * offset) * 1000 + micros / 1000;
        if (!exists) {
            assert_false(timestamp_parse(text, NULL, 0, &ms));
            continue;
        }
        assert_reads(text, NULL, 0, ms);
        if (year < 1974)
            continue;
        snprintf(text, sizeof(text), "%" PRId64, ms);
        assert_reads(text, NULL, 0, ms);
        snprintf(text, sizeof(text), "%" PRId64, ms / 1000);
        assert_reads(text, NULL, 0, ms / 1000 * 1000);
    }
}

/* A device writes its own clock every 20 minutes or so for a year, which takes it through each
 * change of daylight saving. The C library plays the device. */
static void any_local_time_reads_back_as_the_moment_that_it_was_written(void **state)
{
    (void)state;
    const char *const zones[] = {"Europe/Berlin", "America/New_York", "Australia/Lord_Howe",
                                 "Africa/Casablanca"};
    uint32_t seed = test_seed(1);
    for (size_t i = 0; i < ARRAY_LENGTH(zones); i++) {
        use_zone(zones[i]);
        time_t start = 1600000000 + (time_t)test_random(&seed, 400000000);
        for (time_t at = start; at < start + 366L * 86400;
             at += 1 + (time_t)test_random(&seed, 2400)) {
            struct tm local;
            char text[32];
            strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%S", localtime_r(&at, &local));
            assert_reads(text, NULL, (at + 600) * INT64_C(1000), at * INT64_C(1000));
        }
    }
}

static void a_time_that_the_clocks_skip_counts_by_the_old_offset(void **state)
{
    (void)state;
    assert_reads("2026-03-29T02:30", "Europe/Berlin", 0, INT64_C(1774747800000)); /* 01:30Z */
}

static void another_zone_leaves_local_time_as_it_was(void **state)
{
    (void)state;
    char text[TEXT_SIZE];
    use_zone("Europe/Berlin");
    time_format_apply("%H:%M %Z", EXAMPLE_MS, "Asia/Tokyo", text);
    assert_string_equal(text, "19:03 JST");
    time_format_apply("%H:%M %Z", EXAMPLE_MS, NULL, text);
    assert_string_equal(text, "11:03 CET");
    unsetenv("TZ");
    time_format_apply("%H:%M", EXAMPLE_MS, "Asia/Kolkata", text);
    assert_string_equal(text, "15:33");
    assert_null(getenv("TZ"));
}

static void only_installed_zones_pass(void **state)
{
    (void)state;
    assert_int_equal(time_zone_check("America/Argentina/Buenos_Aires", NULL), 0);
    assert_int_equal(time_zone_check("Etc/GMT+5", NULL), 0);
    const char *const names[] = {"Tokyo",           "Asia",       "UTC+2", "/UTC",
                                 "../zoneinfo/UTC", "leapseconds"};
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++)
        assert_true(time_zone_check(names[i], NULL) < 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_what_devices_send),
        cmocka_unit_test(refuses_anything_else),
        cmocka_unit_test(any_time_with_an_offset_agrees_with_the_calendar),
        cmocka_unit_test(any_local_time_reads_back_as_the_moment_that_it_was_written),
        cmocka_unit_test(a_time_that_the_clocks_skip_counts_by_the_old_offset),
        cmocka_unit_test(another_zone_leaves_local_time_as_it_was),
        cmocka_unit_test(only_installed_zones_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
