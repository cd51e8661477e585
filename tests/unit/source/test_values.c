/* The steps from a payload to a value: where, pattern, missing, scale, offset and map. */
#include "rig.h"

#include <inttypes.h>
#include <math.h>

struct value_case {
    const char *settings;
    const char *payload;
    const char *value;
};

static struct rig *follow(void **state, const char *settings)
{
    AUTO_FREE char *ini = NULL;
    assert_true(asprintf(&ini, PAGE("a", "topic = t\n%s\n"), settings) > 0);
    return rig_start(state, ini);
}

static void check_values(void **state, const struct value_case *cases, size_t count)
{
    for (const struct value_case *c = cases; c < cases + count; c++) {
        struct rig *rig = follow(state, c->settings);
        rig_send(rig, "t", c->payload);
        if (strcmp(rig_text(rig, 0), c->value) != 0)
            fail_msg("%s gives %s for %s, not %s", c->settings, rig_text(rig, 0), c->payload,
                     c->value);
    }
}

static void numbers_are_told_from_text(void **state)
{
    static const struct {
        const char *payload;
        double number;
    } cases[] = {
        {"21.46", 21.46}, {" -3\r\n", -3},      {"\"21.46\"", 21.46},   {"21,46", 21.46},
        {"-0,5", -0.5},   {"0,123", 0.123},     {"1234,567", 1234.567}, {"\"21,5\"", 21.5},
        {"1,234", NAN},   {"-12,345", NAN},     {"1,234,567", NAN},     {"1,234.5", NAN},
        {"1.234,5", NAN}, {"1, 2", NAN},        {"12:34", NAN},         {"0x10", NAN},
        {"21.5C", NAN},   {"\"1\",\"2\"", NAN}, {"1e999", NAN},         {"{hello}", NAN},
        {"[1,2]", NAN},   {"true", NAN},        {"\"Hi\"", NAN},        {"{to do: eat}", NAN},
    };
    struct rig *rig = follow(state, "");
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        rig_send(rig, "t", cases[i].payload);
        double number = sources_value(rig->sources, 0)->number;
        if (isnan(cases[i].number) ? !isnan(number) : number != cases[i].number)
            fail_msg("%s is read as %g", cases[i].payload, number);
        if (isnan(number))
            assert_value(rig, cases[i].payload);
    }
}

static void an_array_of_objects_needs_a_field(void **state)
{
    struct rig *rig = follow(state, "");
    rig_send(rig, "t", "[{\"t\":1}]");
    assert_value(rig, UNKNOWN);
    assert_problem(rig, "set field to one of: [0].t");
}

static void words_for_no_value_are_unknown(void **state)
{
    static const char *const words[] = {"",     "null",     "None",        "NULL\n",
                                        "-nan", "NaN",      "inf",         "-Inf",
                                        "nil",  "\"null\"", "unavailable", "undefined"};
    struct rig *rig = follow(state, "");
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++) {
        rig_send(rig, "t", "1");
        assert_true(rig_send(rig, "t", words[i]));
        assert_value(rig, UNKNOWN);
        assert_null(sources_value(rig->sources, 0)->problem);
    }
}

static void a_nul_is_dropped_only_at_the_end(void **state)
{
    struct rig *rig = follow(state, "");
    rig_deliver(rig, (struct source_message){"t", "21.5\n\0\0", 7, 0, true, false});
    assert_value(rig, "21.5");
    rig_deliver(rig,
                (struct source_message){"t", "2\0001\0", 4, 0, true, false}); /* 21 in UTF-16 */
    assert_value(rig, UNKNOWN);
    assert_problem(rig, "not UTF-8");
}

static void only_messages_with_all_of_where_count(void **state)
{
    static const struct value_case cases[] = {
        {"where = idx = 42\nfield = v", "{\"idx\":42,\"v\":1}", "1"},
        {"where = idx = 42\nfield = v", "{\"idx\":\"42\",\"v\":1}", "1"},
        {"where = idx == 42,\nfield = v", "{\"idx\":42.0,\"v\":1}", "1"},
        {"where = idx = 42\nfield = v", "{\"idx\":420,\"v\":1}", UNKNOWN},
        {"where = idx = 42\nfield = v", "{\"idx\":[42],\"v\":1}", UNKNOWN},
        {"where = idx = 42\nfield = v", "{\"v\":1,\"idx\":42", UNKNOWN},
        {"where = id=7, channel=3\nfield = v", "{\"channel\":3,\"id\":7,\"v\":1}", "1"},
        {"where = id=7, channel=3\nfield = v", "{\"channel\":2,\"id\":7,\"v\":1}", UNKNOWN},
        {"where = id=7, channel=3\nfield = v", "{\"id\":7,\"v\":1}", UNKNOWN},
        {"where = a.ok = TRUE\nfield = v", "{\"a\":{\"ok\":true},\"v\":1}", "1"},
        {"where = n = \"A, #1\" # a comment\nfield = v", "{\"n\":\"A, #1\",\"v\":1}", "1"},
        {"where = n = \"A\"\nfield = v", "{\"n\":\"a\",\"v\":1}", UNKNOWN},
        {"where = n = \"07\"\nfield = v", "{\"n\":7,\"v\":1}", UNKNOWN},
        {"where = n = 00E1\nfield = v", "{\"n\":\"00e1\",\"v\":1}", "1"},
        {"where = n = 00E1\nfield = v", "{\"n\":\"00E2\",\"v\":1}", UNKNOWN},
        {"where = n = 1000\nfield = v", "{\"n\":1e3,\"v\":1}", "1"},
        {"where = n = 9007199254740993\nfield = v", "{\"n\":9007199254740993,\"v\":1}", "1"},
        {"where = n = 9007199254740993\nfield = v", "{\"n\":9007199254740992,\"v\":1}", UNKNOWN},
    };
    check_values(state, cases, ARRAY_LENGTH(cases));
}

static void another_device_changes_nothing(void **state)
{
    struct rig *rig = follow(state, "where = idx = 12\nfield = v\nmissing = unknown\nexpire = 10");
    assert_problem(rig, "nothing has arrived");
    assert_false(rig_send(rig, "t", "{\"idx\":31,\"v\":75}"));
    assert_problem(rig, "no message has had idx = 12");
    rig_send(rig, "t", "{\"idx\":12,\"v\":20.6}");
    rig_wait(rig, 9999);
    assert_false(rig_send(rig, "t", "{\"idx\":31}"));
    assert_false(rig_send(rig, "t", "offline"));
    assert_value(rig, "20.6");
    assert_null(sources_value(rig->sources, 0)->problem);
    rig_wait(rig, 1);
    assert_problem(rig, "expired");
}

static void a_pattern_gives_its_first_group_or_its_match(void **state)
{
    static const struct value_case cases[] = {
        {"pattern = \\d+", "about 42 W", "42"},
        {"pattern = \\d*", "about 42 W", "42"},
        {"pattern = (\\w+)=(\\d+)", "a=1", "a"},
        {"pattern = a=(\\d)|b=(\\d)", "b=2", "2"},
        {"pattern = ^Free: +(\\d+)$", "NotFree: 1\r\nFree:  2\r\nUsed: 3\r\n", "2"},
        {"pattern = ^(.)", "°C", "°"},
        {"pattern = ^(\\d{2}) \\1\\x{2103}", "21 21℃", "21"},
        {"pattern = (?<=C:\\\\X)\\d", "C:\\X7", "7"},
        {"pattern = \\w+", "Küche 2", "Küche"},
        {"pattern = t=(\\d+)", "\xB0\xFF t=5", "5"},
        {"pattern = '\"t\":(\\d+)'", "RESULT = {\"t\":6}", "6"},
        {"field = Data\npattern = ([\\d.]+) C", "{\"Data\":\"20.6 C, 40 %\"}", "20.6"},
    };
    check_values(state, cases, ARRAY_LENGTH(cases));
}

static void missing_keeps_or_forgets(void **state)
{
    struct rig *rig =
        rig_start(state, PAGE("a", "topic = t\npattern = a(\\d*)\n")
                             PAGE("b", "topic = t\npattern = a(\\d*)\nmissing = unknown\n"));
    rig_send(rig, "t", "b");
    assert_problem(rig, "finds nothing in \"b\"");
    const char *const lacking[] = {"b2", "a"};
    for (size_t i = 0; i < ARRAY_LENGTH(lacking); i++) {
        rig_send(rig, "t", "a1");
        assert_string_equal(rig_text(rig, 1), "1");
        rig_send(rig, "t", lacking[i]);
        assert_value(rig, "1");
        assert_string_equal(rig_text(rig, 1), UNKNOWN);
    }
}

static void send_filled(struct rig *rig, char fill, const char *end, size_t size)
{
    AUTO_FREE char *payload = calloc(size + 1, 1);
    assert_non_null(payload);
    memset(payload, fill, size);
    memcpy(payload + size - strlen(end), end, strlen(end) + 1);
    rig_send(rig, "t", payload);
}

static void a_pattern_that_needs_too_much_work_is_stopped(void **state)
{
    /* Exponential; quadratic with and without backtracking; and as deep as the payload is long. */
    static const char *const patterns[] = {"pattern = (a+)+$", "pattern = a.*a\\d",
                                           "pattern = \\w+\\s", "pattern = ^(a|b)*$"};
    for (size_t i = 0; i < ARRAY_LENGTH(patterns); i++) {
        struct rig *rig = follow(state, patterns[i]);
        send_filled(rig, 'a', "!", SOURCE_PAYLOAD_BYTES_MAX);
        assert_problem(rig, "too much work");
    }
    struct rig *rig = follow(state, "pattern = ^.*?t=(\\d+)");
    send_filled(rig, 'a', "t=7", SOURCE_PAYLOAD_BYTES_MAX);
    assert_value(rig, "7");
}

/* Each of these would find the 7, after few steps that each read far and then fail. */
static void work_within_a_step_counts_too(void **state)
{
    static const char *const patterns[] = {"pattern = 7|\\w{20000}", "pattern = 7|(?<=.{20000})",
                                           "pattern = (?i)7|^(a{5000}).*?\\1"};
    for (size_t i = 0; i < ARRAY_LENGTH(patterns); i++) {
        struct rig *rig = follow(state, patterns[i]);
        send_filled(rig, 'a', "!7", 9000);
        assert_problem(rig, "too much work");
    }
}

static void the_patterns_of_one_payload_share_a_limit(void **state)
{
#define COSTLY(name) PAGE(name, "topic = t\npattern = (a+)+$\n")
#define CHEAP(name) PAGE(name, "topic = t\npattern = !(\\d)\n")
    struct rig *rig =
        rig_start(state, COSTLY("a") CHEAP("b") COSTLY("c") COSTLY("d") COSTLY("e") CHEAP("f"));
    send_filled(rig, 'a', "!7", 100);
    assert_string_equal(rig_text(rig, 1), "7");
    assert_contains(sources_value(rig->sources, 5)->problem, "too much work");
    rig_send(rig, "t", "!8");
    assert_string_equal(rig_text(rig, 5), "8");
}

static void scaling_shows_no_binary_noise(void **state)
{
    static const struct value_case cases[] = {
        {"scale = 1000", "1.005", "1005"},
        {"scale = 100", "0.07", "7"},
        {"scale = 0.001", "48312", "48.312"},
        {"scale = 0.1", "3", "0.3"},
        {"offset = -273.15", "273.25", "0.1"},
        {"scale = 0.1\noffset = -0.3", "3", "0"},
        {"scale = 1.8\noffset = 32", "-40", "-40"},
        {"scale = -1", "0", "0"},
        {"scale = 0.001", "-0.02", "-0.00002"},
        {"scale = 1e-20", "-1.5", "-0.000000000000000000015"},
        {"scale = 1000", "1e15", "1e+18"},
        {"scale = 1e300", "1e300", UNKNOWN},
        {"scale = 2", "idle", "idle"},
    };
    check_values(state, cases, ARRAY_LENGTH(cases));
}

/* Against arithmetic in whole numbers, which is exact. */
static void scaling_is_exact_for_random_decimals(void **state)
{
    uint32_t seed = test_seed(11);
    for (int round = 0; round < 20; round++) {
        int64_t scale = (int64_t)test_random(&seed, 20001) - 10000;
        int64_t offset = (int64_t)test_random(&seed, 200001) - 100000;
        char text[64];
        snprintf(text, sizeof(text), "scale = %de-3\noffset = %de-2", (int)scale, (int)offset);
        struct rig *rig = follow(state, text);
        for (int i = 0; i < 200; i++) {
            int64_t value = test_random(&seed, 1000000);
            snprintf(text, sizeof(text), "%de-3", (int)value);
            rig_send(rig, "t", text);
            snprintf(text, sizeof(text), "%" PRId64 "e-6", value * scale + offset * 10000);
            double exact = strtod(text, NULL);
            if (sources_value(rig->sources, 0)->number != exact ||
                strtod(rig_text(rig, 0), NULL) != exact)
                fail_msg("%s, not %s", rig_text(rig, 0), text);
        }
    }
}

static void the_first_rule_that_fits_wins(void **state)
{
#define LEVELS "map = >1400: blink, >=1000: on, <-5: cold, <=0: none, *: off"
    static const struct value_case cases[] = {
        {LEVELS, "1401", "blink"},
        {LEVELS, "1400", "on"},
        {LEVELS, "1000", "on"},
        {LEVELS, "999.9", "off"},
        {LEVELS, "0", "none"},
        {LEVELS, "-5", "none"},
        {LEVELS, "-6", "cold"},
        {LEVELS, "warming up", "off"},
        {LEVELS, "null", UNKNOWN},
        {"map = 1: A, 1: b", "1.0", "A"},
        {"map = 1: A", "2", "2"},
        {"scale = 1000\nmap = 1005: A", "1.005", "A"},
        {"map = Heat: H", " hEAT\n", "H"},
        {"map = on: 1", "\"ON\"", "1"},
        {"field = c\nmap = false: OPEn", "{\"c\":false}", "OPEn"},
        {"field = c\nmap = on: Shut", "{\"c\":true}", "Shut"},
        {"field = c\nmap = true: Shut", "{\"c\":\"True\"}", "Shut"},
        {"map = 999: Unknown", "999", UNKNOWN},
        {"map = unknown: oFF", "", "oFF"},
        {"map = none: CLEAr, unknown: ?", "None", "CLEAr"},
        {"map = none: CLEAr, unknown: ?", "nan", "?"},
        {"map = a: 12:30", "a", "12:30"},
        {"map = \"a, b: c\": \"d, #e\"", "a, b: c", "d, #e"},
        {"map = \"Heat\": H", "heat", "heat"},
        {"map = \"*\": A, \">1\": b", ">1", "b"},
        {"map = 1: \"unknown\"", "1", "unknown"},
        {"map = 1: \"\"", "1", ""},
        {"map = “a b”: “ c”", "a b", " c"},
        {"map = \"1: A, 2: b\"", "2", "b"},
    };
    check_values(state, cases, ARRAY_LENGTH(cases));
}

static void an_expired_or_absent_value_goes_through_the_map(void **state)
{
    struct rig *rig = follow(state, "map = 7: A, unknown: 0.50\nexpire = 1");
    assert_true(sources_value(rig->sources, 0)->number == 0.5);
    assert_int_equal(sources_value(rig->sources, 0)->decimals, 2);
    rig_send(rig, "t", "7");
    assert_value(rig, "A");
    rig_wait(rig, 1000);
    assert_value(rig, "0.50");
}

static void a_reload_scales_and_maps_the_same_reading_anew(void **state)
{
    struct rig *rig = follow(state, "scale = 2");
    rig_send(rig, "t", "21");
    rig_reload(rig, PAGE("a", "topic = t\noffset = 1\n"));
    assert_value(rig, "22");
    rig_reload(rig, PAGE("a", "topic = t\nmap = 21: A\n"));
    assert_value(rig, "A");
    rig_reload(rig, PAGE("a", "topic = t\npattern = .\n"));
    assert_value(rig, UNKNOWN);
}

static void poll_file(struct rig *rig, const char *text)
{
    const struct source_poll poll = {SOURCE_FILE, "/f", {text, strlen(text)}, NULL, rig->now_ms, 0};
    sources_handle_poll(rig->sources, &poll);
}

static void a_file_with_only_a_line_break_is_empty(void **state)
{
    struct rig *rig =
        rig_start(state, PAGE("a", "file = /f\n") PAGE("b", "file = /f\npattern = \\d+\n"));
    poll_file(rig, "21\n");
    assert_string_equal(rig_text(rig, 1), "21");
    poll_file(rig, "\n");
    assert_value(rig, UNKNOWN);
    assert_string_equal(rig_text(rig, 1), UNKNOWN);
}

static void the_oldest_line_of_a_log_is_not_shown(void **state)
{
    struct rig *rig = rig_start(state, PAGE("a", "file = /f\nfield = t\n"));
    poll_file(rig, "{\"t\":1,\"a\":[\n{}]}\n");
    assert_value(rig, "1");
    poll_file(rig, "{\"t\":1}\r\n{\"t\":2}\r\n");
    assert_value(rig, UNKNOWN);
    assert_problem(rig, "a JSON object on each line");
}

static void sizes_past_the_limits_are_refused(void **state)
{
    struct rig *rig = follow(state, "");
    send_filled(rig, 'a', "", TEXT_LENGTH_MAX);
    assert_int_equal(strlen(rig_text(rig, 0)), TEXT_LENGTH_MAX);
    send_filled(rig, 'a', "", TEXT_LENGTH_MAX + 1);
    assert_problem(rig, "more than 255 characters");
    const struct source_message huge = {"t", NULL, SOURCE_PAYLOAD_BYTES_MAX + 1, 0, true, false};
    assert_true(sources_handle_message(rig->sources, &huge));
    assert_problem(rig, "65537 bytes; the limit is 65536");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(numbers_are_told_from_text),
        rig_test(an_array_of_objects_needs_a_field),
        rig_test(words_for_no_value_are_unknown),
        rig_test(a_nul_is_dropped_only_at_the_end),
        rig_test(only_messages_with_all_of_where_count),
        rig_test(another_device_changes_nothing),
        rig_test(a_pattern_gives_its_first_group_or_its_match),
        rig_test(missing_keeps_or_forgets),
        rig_test(a_pattern_that_needs_too_much_work_is_stopped),
        rig_test(work_within_a_step_counts_too),
        rig_test(the_patterns_of_one_payload_share_a_limit),
        rig_test(scaling_shows_no_binary_noise),
        rig_test(scaling_is_exact_for_random_decimals),
        rig_test(the_first_rule_that_fits_wins),
        rig_test(an_expired_or_absent_value_goes_through_the_map),
        rig_test(a_reload_scales_and_maps_the_same_reading_anew),
        rig_test(a_file_with_only_a_line_break_is_empty),
        rig_test(the_oldest_line_of_a_log_is_not_shown),
        rig_test(sizes_past_the_limits_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
