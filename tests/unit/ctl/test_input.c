/* What users type: times, lines on standard input, and keys in the view. */
#include "unit.h"

#include <errno.h>

#include "arguments.h"
#include "lines.h"
#include "view/key_presses.h"

static void times_in_every_form(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int64_t ms;
    } cases[] = {{"2", 2000},     {".5", 500},     {"250ms", 250},       {"1.5m", 90000},
                 {"2h", 7200000}, {"1:30", 90000}, {"1:02:03", 3723000}, {"8760h", 31536000000}};
    int64_t ms;
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        assert_int_equal(value_time("it", cases[i].text, 1, &ms, NULL), 0);
        assert_int_equal(ms, cases[i].ms);
    }

    static const char *const wrong[] = {"",    "0",     "-1",    "1,5", "1e3",       "0x10",
                                        "inf", "nan",   "1:5",   "1:",  ":30",       "1:60",
                                        "5 m", "1.2.3", "8761h", "ms",  "1:00:00:00"};
    for (size_t i = 0; i < ARRAY_LENGTH(wrong); i++)
        assert_int_equal(value_time("it", wrong[i], 1, &ms, NULL), -EINVAL);
}

/* expected has a | after each line. */
static void assert_lines(const char *input, size_t size, const char *expected)
{
    struct line_splitter splitter = {0};
    struct line line;
    char found[256] = "";
    char *end = found;
    for (size_t i = 0; i <= size; i++)
        if (i < size ? line_splitter_add(&splitter, input[i], &line)
                     : line_splitter_finish(&splitter, &line))
            end = stpcpy(stpcpy(end, line.text), "|");
    assert_string_equal(found, expected);
}

static void lines_end_in_any_way(void **state)
{
    (void)state;
    assert_lines("a\nb\r\nc\rd", 8, "a|b|c|d|");
    assert_lines("\r\n\r\n\n", 5, "|||");
    assert_lines("", 0, "");
}

static void lines_lose_what_is_not_text(void **state)
{
    (void)state;
    assert_lines("\033[1;31mred\033[m\n", 14, "red|");
    assert_lines("a\tb\0c\a\033[", 8, "a bc|");
    assert_lines("\xC3\n\xED\xA0\x80", 5, "?|???|");
}

static void a_tap_ends_only_once_it_is_reported(void **state)
{
    (void)state;
    struct key_presses presses = {0};
    assert_true(key_presses_due_ms(&presses, 3) == INT64_MAX);
    key_presses_tap(&presses, 3);
    assert_true(key_presses_due_ms(&presses, 3) <= 1000);
    key_presses_note_sent(&presses, 3, 1000);
    assert_true(presses.keys[3].down);

    key_presses_confirm(&presses, 3, false);
    assert_in_range(key_presses_due_ms(&presses, 3), 2000, 5000);
    key_presses_confirm(&presses, 3, true);
    assert_in_range(key_presses_due_ms(&presses, 3), 1030, 1200);
    key_presses_note_sent(&presses, 3, 1200);
    assert_false(presses.keys[3].down);
    assert_true(key_presses_due_ms(&presses, 3) == INT64_MAX);
}

static void auto_repeat_does_not_pile_up_taps(void **state)
{
    (void)state;
    struct key_presses presses = {0};
    for (int i = 0; i < 100; i++)
        key_presses_tap(&presses, 0);
    int moves = 0;
    while (key_presses_due_ms(&presses, 0) != INT64_MAX)
        key_presses_note_sent(&presses, 0, ++moves);
    assert_in_range(moves, 4, 8);
    assert_false(presses.keys[0].down);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(times_in_every_form),
        cmocka_unit_test(lines_end_in_any_way),
        cmocka_unit_test(lines_lose_what_is_not_text),
        cmocka_unit_test(a_tap_ends_only_once_it_is_reported),
        cmocka_unit_test(auto_repeat_does_not_pile_up_taps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
