#include "unit.h"

#include <time.h>

#include "base/hash.h"
#include "base/pattern.h"
#include "base/rate_limit.h"
#include "base/spelling.h"
#include "base/time_format.h"
#include "base/utf8.h"

static void test_every_character_survives_encoding(void **state)
{
    (void)state;
    for (uint32_t character = 1; character <= 0x10FFFF; character++) {
        char bytes[5] = "";
        size_t length = utf8_encode(character, bytes);
        const char *at = bytes;
        bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
        assert_int_equal(utf8_next(&at), is_surrogate ? UTF8_INVALID : character);
        assert_int_equal(at - bytes, is_surrogate ? 1 : length);
    }
    const char *degree = "\xC2\xB0";
    assert_int_equal(utf8_next(&degree), 0xB0);
}

static void test_bad_sequences_are_invalid(void **state)
{
    (void)state;
    static const char *const bad[] = {
        "\xB0", "\xC2", "\xC0\x80", "\xE0\x80\xAF", "\xE2\x82", "\xF4\x90\x80\x80", "\xFF"};
    for (size_t i = 0; i < ARRAY_LENGTH(bad); i++)
        assert_false(utf8_is_valid(bad[i]));
    assert_int_equal(utf8_length("23.5°C"), 6);
}

static void test_a_copy_is_cut_between_characters(void **state)
{
    (void)state;
    char out[4];
    assert_false(utf8_copy(out, sizeof(out), "21°C"));
    assert_string_equal(out, "21");
    assert_true(utf8_copy(out, sizeof(out), "1°"));
    assert_string_equal(out, "1°");
}

static void test_escaping_disarms_control_characters(void **state)
{
    (void)state;
    char out[64];
    utf8_escape(out, sizeof(out), "\x1b[2J°\n\xC2\x9B\xFF");
    assert_string_equal(out, "\\x1b[2J°\\x0a\\xc2\\x9b\\xff");
    utf8_escape(out, 6, "ab\ncd");
    assert_string_equal(out, "ab");
}

static const char *nearest_to(const char *typed)
{
    struct spelling spelling = {.typed = typed};
    spelling_consider(&spelling, "text");
    spelling_consider(&spelling, "brightness");
    spelling_consider(&spelling, "blink");
    return spelling.nearest;
}

static void test_only_near_names_are_suggested(void **state)
{
    (void)state;
    assert_string_equal(nearest_to("txet"), "text");
    assert_string_equal(nearest_to("BRIGHTNES"), "brightness");
    assert_null(nearest_to("volume"));
}

static void test_clock_formats_are_bounded(void **state)
{
    (void)state;
    struct error error;
    assert_int_equal(time_format_check("%-H.%M %%", &error), 0);
    assert_true(time_format_check("%999999999Y", &error) < 0);
    assert_contains(error.text, "width");
    assert_true(time_format_check("%c%c%c%c%c%c%c%c%c%c%c", &error) < 0);
    assert_contains(error.text, "255");
    assert_true(time_format_check("%Q", &error) < 0);
    assert_contains(error.text, "%Q");
    assert_true(time_format_check("100%", &error) < 0);
    assert_true(time_format_check("", &error) < 0);
}

static void test_a_clock_shows_local_time(void **state)
{
    (void)state;
    char text[TEXT_SIZE];
    setenv("TZ", "EAST-2", 1);
    tzset();
    time_format_apply("%H:%M:%S", INT64_C(86400000) + 61999, NULL, text);
    assert_string_equal(text, "02:01:01");

    /* 2^31 s, one past what a 32-bit time_t holds. */
    time_format_apply("%Y-%m-%d %H:%M:%S", INT64_C(2147483648000), NULL, text);
    assert_string_equal(text, "2038-01-19 05:14:08");
}

static void test_a_rate_limit_gives_a_burst_and_then_a_trickle(void **state)
{
    (void)state;
    struct rate_limit limit = {.burst = 3, .interval_ms = 50};
    for (int i = 0; i < 3; i++)
        assert_true(rate_limit_take(&limit, 1000));
    assert_int_equal(rate_limit_next_ms(&limit), 1050);
    assert_false(rate_limit_take(&limit, 1049));
    assert_true(rate_limit_take(&limit, 1050));
    assert_false(rate_limit_take(&limit, 1050));
}

static void test_the_hash_is_fnv_1a(void **state)
{
    (void)state;
    assert_true(hash_bytes("foobar", 6) == UINT64_C(0x85944171f73967e8));
}

static bool is_accepted(const char *expression)
{
    struct pattern *pattern = NULL;
    bool accepted = pattern_new(&pattern, expression, NULL) == 0;
    pattern_free(pattern);
    return accepted;
}

static void test_only_real_unbounded_items_are_refused_in_a_pattern(void **state)
{
    (void)state;
    assert_true(is_accepted("([a-ząćęłńóśźż]+)"));
    assert_true(is_accepted("\\\\X \\Q\\X(*sr:\\E [(*asr:] (?#\\X)"));
    assert_true(is_accepted("(?x) a # (*script_run: \\X"));

    assert_false(is_accepted("[a-ząćęłńóśźż]\\X"));
    assert_false(is_accepted("\\\\\\X"));
    assert_false(is_accepted("\\Q\\X\\E\\X"));
    assert_false(is_accepted("(*asr:a)"));
    assert_false(is_accepted("(*script_run:a)"));
    assert_false(is_accepted("(*atomic_script_run:a)"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_character_survives_encoding),
        cmocka_unit_test(test_bad_sequences_are_invalid),
        cmocka_unit_test(test_a_copy_is_cut_between_characters),
        cmocka_unit_test(test_escaping_disarms_control_characters),
        cmocka_unit_test(test_only_near_names_are_suggested),
        cmocka_unit_test(test_clock_formats_are_bounded),
        cmocka_unit_test(test_a_clock_shows_local_time),
        cmocka_unit_test(test_a_rate_limit_gives_a_burst_and_then_a_trickle),
        cmocka_unit_test(test_the_hash_is_fnv_1a),
        cmocka_unit_test(test_only_real_unbounded_items_are_refused_in_a_pattern),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
