/* Which message a source holds and for how long, across reloads, reconnects and restarts. */
#include "rig.h"

#define EXPIRING PAGE("a", "topic = s/+\nexpire = 10\n")

static uint64_t serial(const struct rig *rig)
{
    return sources_value(rig->sources, 0)->serial;
}

static void filters_match_as_mqtt_says(void **state)
{
    static const struct {
        const char *filter;
        const char *topic;
        bool matches;
    } cases[] = {
        {"a/b", "a/b", true},     {"a/b", "a/bc", false},     {"a/bc", "a/b", false},
        {"a/b", "A/b", false},    {"a/+", "a/b", true},       {"a/+", "a/", true},
        {"a/+", "a", false},      {"a/+", "a/b/c", false},    {"+/+", "/a", true},
        {"a/+/c", "a/b/c", true}, {"a/#", "a", true},         {"a/#", "a/b/c", true},
        {"a/#", "ab", false},     {"a/+/#", "a/b", true},     {"+/up", "$SYS/up", false},
        {"+", "a/b", false},      {"$SYS/#", "$SYS/a", true},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char ini[64];
        snprintf(ini, sizeof(ini), PAGE("a", "topic = %s\n"), cases[i].filter);
        struct rig *rig = rig_start(state, ini);
        assert_string_equal(sources_filter(rig->sources, 0), cases[i].filter);
        if (rig_send(rig, cases[i].topic, "1") != cases[i].matches)
            fail_msg("%s and %s", cases[i].filter, cases[i].topic);
    }
}

static void a_value_expires_unless_it_is_sent_again(void **state)
{
    struct rig *rig = rig_start(state, EXPIRING);
    assert_true(rig_wait(rig, 0) == INT64_MAX);
    rig_send(rig, "s/a", "7");
    rig_wait(rig, 6000);
    rig_send(rig, "s/a", "7");
    assert_true(rig_wait(rig, 9999) == 16000);
    assert_value(rig, "7");
    uint64_t before = serial(rig);
    assert_true(rig_wait(rig, 1) == INT64_MAX);
    assert_value(rig, UNKNOWN);
    assert_true(serial(rig) != before);
}

static void a_retained_value_does_not_replace_a_younger_one(void **state)
{
    struct rig *rig = rig_start(state, EXPIRING);
    rig_send(rig, "s/a", "11");
    rig_send(rig, "s/a", "77");
    assert_false(rig_replay(rig, "s/a", "11", 0));
    rig_wait(rig, 5);
    rig_send(rig, "s/a", "78");
    rig_reload(rig, EXPIRING);
    assert_false(rig_replay(rig, "s/a", "11", 0));
    assert_value(rig, "78");
}

static void expired_values_stay_so_after_a_reload_or_a_restart(void **state)
{
    struct rig *rig = rig_start(state, EXPIRING);
    rig_send(rig, "s/a", "1");
    rig_wait(rig, 1);
    rig_send(rig, "s/b", "2");
    rig_wait(rig, 10000);
    for (int restart = 0; restart < 2; restart++) {
        if (restart)
            rig_start(state, EXPIRING);
        else
            rig_reload(rig, EXPIRING);
        rig_replay(rig, "s/a", "1", 0);
        assert_value(rig, UNKNOWN);
        rig_replay(rig, "s/b", "2", 1);
        assert_value(rig, UNKNOWN);
    }
}

static void after_a_restart_the_youngest_wins_and_keeps_its_age(void **state)
{
    struct rig *rig = rig_start(state, EXPIRING);
    rig_replay(rig, "s/a", "1", -4000);
    rig_replay(rig, "s/b", "2", -4000);
    rig_replay(rig, "s/c", "3", -5000);
    assert_value(rig, "2");
    assert_true(rig_wait(rig, 0) == 6000);

    uint64_t before = serial(rig);
    assert_false(rig_replay(rig, "s/b", "2", -4000));
    assert_true(serial(rig) == before);
}

static void a_reload_goes_by_what_is_followed(void **state)
{
    struct rig *rig =
        rig_start(state, PAGE("a", "topic = t\nfield = x\n") PAGE("b", "topic = t\nfield = y\n"));
    rig_send(rig, "t", "{\"x\":1,\"y\":2}");
    uint64_t before = sources_value(rig->sources, 1)->serial;
    rig_reload(rig, PAGE("a", "topic = t\nfield = y\n") PAGE("b", "topic = u\nfield = y\n")
                        PAGE("c", "topic = t\nfield = x\n") PAGE("d", "topic = t\nfield = z\n"));
    const char *const expected[] = {"2", UNKNOWN, "1", UNKNOWN};
    for (size_t i = 0; i < ARRAY_LENGTH(expected); i++)
        assert_string_equal(rig_text(rig, i), expected[i]);
    assert_true(serial(rig) == before);
}

static void a_reload_drops_a_reading_that_would_now_be_taken_another_way(void **state)
{
    static const struct {
        const char *setting;
        bool is_kept;
    } changes[] = {
        {"missing = unknown", false}, {"where = a = 7", false}, {"pattern = .", false},
        {"time_field = a", false},    {"rate = yes", false},    {"missing = keep", true},
        {"rate = no", true},          {"scale = 2", true},      {"offset = 2", true},
        {"map = 7: a", true},         {"expire = 5", true},     {"format = text", true},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(changes); i++) {
        struct rig *rig = rig_start(state, PAGE("a", "topic = t\nfield = a\n"));
        rig_send(rig, "t", "{\"a\":7}");
        char ini[128];
        snprintf(ini, sizeof(ini), PAGE("a", "topic = t\nfield = a\n%s\n"), changes[i].setting);
        rig_reload(rig, ini);
        if (text_equal(sources_value(rig->sources, 0)->read, "7") != changes[i].is_kept)
            fail_msg("%s", changes[i].setting);
    }
}

#define STAMPED PAGE("a", "topic = t\nfield = r[0].v\ntime_field = r[0].ms\nexpire = 15m\n")
#define READING "{\"r\":[{\"v\":21,\"ms\":1797847412000}]}"
#define READING_MS INT64_C(1797847412000)
#define YEAR_MS (365 * INT64_C(86400000))

static void set_clock(struct rig *rig, int64_t wall_ms)
{
    rig->wall_offset_ms = wall_ms - rig->now_ms;
    rig_wait(rig, 0);
}

static void the_age_counts_from_the_time_field(void **state)
{
    struct rig *rig = rig_start(state, STAMPED);
    set_clock(rig, READING_MS + 899000);
    rig_send(rig, "t", READING);
    rig_wait(rig, 999);
    assert_value(rig, "21");
    rig_wait(rig, 1);
    rig_send(rig, "t", READING);
    assert_value(rig, UNKNOWN);
    assert_problem(rig, "expired");

    rig_send(rig, "t", "{\"r\":[{\"v\":21,\"ms\":\"soon\"}]}");
    assert_problem(rig, "\"r[0].ms\" is not a time");
    rig_send(rig, "t", "{\"r\":[{\"v\":21}]}");
    assert_problem(rig, "no field \"r[0].ms\"");
    assert_value(rig, UNKNOWN);
}

static void a_wrong_clock_costs_no_reading_for_good(void **state)
{
    for (int side = -1; side <= 1; side += 2) {
        struct rig *rig = rig_start(state, STAMPED);
        set_clock(rig, READING_MS + side * YEAR_MS);
        rig_send(rig, "t", READING);
        assert_value(rig, side < 0 ? "21" : UNKNOWN);
        assert_true(rig_wait(rig, 0) <= rig->now_ms + 1000);
        set_clock(rig, READING_MS + 60000);
        assert_value(rig, "21");
    }
}

static void a_repeated_reading_from_the_future_still_grows_old(void **state)
{
    struct rig *rig = rig_start(state, STAMPED);
    set_clock(rig, READING_MS - YEAR_MS);
    for (int minute = 0; minute <= 15; minute++) {
        rig_send(rig, "t", READING);
        assert_value(rig, minute < 15 ? "21" : UNKNOWN);
        rig_wait(rig, 60000);
    }
}

static void a_changed_expiry_counts_from_the_arrival(void **state)
{
    struct rig *rig = rig_start(state, EXPIRING);
    rig_send(rig, "s/a", "7");
    rig_wait(rig, 15000);
    uint64_t before = serial(rig);
    rig_reload(rig, PAGE("a", "topic = s/+\nexpire = 20\n"));
    assert_value(rig, "7");
    assert_true(serial(rig) != before);
    rig_reload(rig, PAGE("a", "topic = s/+\nexpire = 15\n"));
    assert_value(rig, UNKNOWN);
}

static void a_message_without_the_field_does_not_renew_the_value(void **state)
{
    struct rig *rig = rig_start(state, EXPIRING "field = t\n");
    rig_send(rig, "s/a", "{\"t\":7}");
    rig_wait(rig, 9999);
    assert_false(rig_send(rig, "s/a", "{\"battery\":90}"));
    assert_value(rig, "7");
    rig_wait(rig, 1);
    assert_value(rig, UNKNOWN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(filters_match_as_mqtt_says),
        rig_test(a_value_expires_unless_it_is_sent_again),
        rig_test(a_retained_value_does_not_replace_a_younger_one),
        rig_test(expired_values_stay_so_after_a_reload_or_a_restart),
        rig_test(after_a_restart_the_youngest_wins_and_keeps_its_age),
        rig_test(a_reload_goes_by_what_is_followed),
        rig_test(a_reload_drops_a_reading_that_would_now_be_taken_another_way),
        rig_test(the_age_counts_from_the_time_field),
        rig_test(a_wrong_clock_costs_no_reading_for_good),
        rig_test(a_repeated_reading_from_the_future_still_grows_old),
        rig_test(a_changed_expiry_counts_from_the_arrival),
        rig_test(a_message_without_the_field_does_not_renew_the_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
