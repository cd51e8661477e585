/* Numbers: reading, rounding and fitting them. */
#include <math.h>
#include <stdio.h>

#include "base/number.h"
#include "rig.h"

#define FOUR "[panel four]\nboard = tm1637-4\ngpiochip = sim\n"

enum { AS_IT_HAS = -1 };

struct example {
    struct number number;
    const char *shown;
};

static void show_number(struct rig *rig, struct number number)
{
    rig_show(rig, (struct content){.type = CONTENT_NUMBER, .number = number});
}

static void assert_examples(struct rig *rig, const struct example *examples)
{
    for (; examples->shown; examples++) {
        show_number(rig, examples->number);
        assert_shows(rig, examples->shown);
        assert_true(rig->deadline_ms == DEADLINE_NEVER);
    }
}

static struct number plain(double value, int decimals)
{
    return (struct number){.value = value, .decimals = decimals};
}

static void a_fraction_keeps_its_zero_and_its_sign(void **state)
{
    assert_examples(rig_start(state, DESK), (struct example[]){{plain(-0.7, 1), "     -0.7"},
                                                               {plain(0.7, 1), "      0.7"},
                                                               {plain(-0.05, 2), "    -0.05"},
                                                               {plain(1.05, 3), "    1.050"},
                                                               {plain(0, 0), "       0"},
                                                               {.shown = NULL}});
}

static void there_is_no_minus_zero(void **state)
{
    assert_examples(rig_start(state, DESK), (struct example[]){{plain(-0.04, 1), "      0.0"},
                                                               {plain(-0.4, 0), "       0"},
                                                               {plain(-0.0, 2), "     0.00"},
                                                               {plain(-1e-300, -1), "       0"},
                                                               {plain(-0.05, 1), "     -0.1"},
                                                               {.shown = NULL}});
}

static void rounding_is_decimal_and_carries(void **state)
{
    assert_examples(rig_start(state, DESK), (struct example[]){{plain(99.97, 1), "    100.0"},
                                                               {plain(-9.96, 1), "    -10.0"},
                                                               {plain(1.005, 2), "     1.01"},
                                                               {plain(2.675, 2), "     2.68"},
                                                               {plain(2.5, 0), "       3"},
                                                               {plain(-2.5, 0), "      -3"},
                                                               {plain(0.5, 0), "       1"},
                                                               {plain(1.4449, 2), "     1.44"},
                                                               {.shown = NULL}});
}

/* Against whole-number arithmetic on thousandths. */
static void any_number_rounds_as_on_paper(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    uint32_t seed = test_seed(1);
    for (int i = 0; i < 3000; i++) {
        int thousandths = (int)test_random(&seed, i % 2 ? 2000000 : 2000) - 1000;
        int hundredths = (abs(thousandths) + 5) / 10;
        char expected[32];
        snprintf(expected, sizeof(expected), "%s%d.%02d", thousandths <= -5 ? "-" : "",
                 hundredths / 100, hundredths % 100);
        show_number(rig, plain(thousandths / 1000.0, 2));
        assert_string_equal(rig_text(rig), expected);
    }
}

static void decimals_default_to_those_that_the_value_has(void **state)
{
    assert_examples(rig_start(state, DESK),
                    (struct example[]){{plain(21, AS_IT_HAS), "      21"},
                                       {plain(21.5, AS_IT_HAS), "     21.5"},
                                       {plain(1200, AS_IT_HAS), "    1200"},
                                       {plain(0.1 + 0.2, AS_IT_HAS), "      0.3"},
                                       {plain(2.0 / 3, AS_IT_HAS), "0.6666667"},
                                       {.shown = NULL}});
}

static void zeros_go_between_the_minus_and_the_figures(void **state)
{
    assert_examples(rig_start(state, DESK), (struct example[]){
                                                {{-12, AS_IT_HAS, true, false, "", ""}, "-0000012"},
                                                {{1.5, 1, true, false, "", ""}, "0000001.5"},
                                                {{-1.5, 1, true, false, "t", "°"}, "t-0001.5*"},
                                                {{-0.2, 0, true, false, "", ""}, "00000000"},
                                                {{-1234567, 0, true, false, "", ""}, "-1234567"},
                                                {.shown = NULL},
                                            });
}

static void decimals_are_dropped_to_fit(void **state)
{
    assert_examples(rig_start(state, DESK),
                    (struct example[]){
                        {plain(1234567.89, 2), "1234567.9"},
                        {plain(12345678.449, 3), "12345678"},
                        {plain(9999999.96, 2), "10000000"},
                        {{-123.456, 3, false, false, "t ", "°C"}, "t -123*C"},
                        {.shown = NULL},
                    });
}

static void what_does_not_fit_or_is_not_known_gives_dashes(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    const struct number numbers[] = {
        plain(123456789, 0),
        plain(-12345678, 0),
        plain(99999999.5, 1),
        plain(1.7e308, 9),
        plain(NAN, 1),
        {1234567, 0, false, false, "", "hA"},
        {NAN, 1, true, false, "t", "°C"},
        {1, 0, false, false, "12345678", ""},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(numbers); i++) {
        show_number(rig, numbers[i]);
        assert_shows(rig, "--------");
        assert_string_equal(rig_text(rig), "--------");
        assert_true(rig->deadline_ms == DEADLINE_NEVER);
    }
}

static void without_dots_a_point_takes_a_digit_or_the_decimals_go(void **state)
{
    assert_examples(rig_start(state, BOX),
                    (struct example[]){{plain(21.5, 1), "21_5"},
                                       {plain(-21.5, 1), " -22"},
                                       {{21.5, 1, false, false, "", "°C"}, "22*C"},
                                       {{1.5, 1, true, false, "", ""}, "01_5"},
                                       {.shown = NULL}});
}

static void only_degrees_are_shortened_to_fit(void **state)
{
    assert_examples(rig_start(state, FOUR), (struct example[]){
                                                {{-9.4, 1, false, false, "", "°C"}, "-9*C"},
                                                {{-9.6, 1, false, false, "", "°C"}, "-10*"},
                                                {{101, 1, false, false, "", "℉"}, "101*"},
                                                {{-100, 1, false, false, "", "°C"}, "-100"},
                                                {{21, 0, false, false, "", " °C"}, " 21*"},
                                                {{-12, 0, false, false, "t", "°"}, "t-12"},
                                                {{-1000, 1, false, false, "", "°C"}, "----"},
                                                {{1247, 0, false, false, "", "k"}, "----"},
                                                {{12, 0, false, false, "", "°/h"}, "----"},
                                                {.shown = NULL},
                                            });
}

static void a_digit_that_lacks_segments_never_shows_another_figure(void **state)
{
    assert_examples(rig_start(state, "[panel half]\nboard = ./half-digit.ini\ngpiochip = sim\n"),
                    (struct example[]){{plain(1999, 0), "1999"},
                                       {plain(8000, 0), " ---"},
                                       {plain(-123, 0), " ---"},
                                       {plain(-12.3, 1), " -12"},
                                       {plain(3.142, 3), " 3.14"},
                                       {{7, 0, true, false, "", ""}, " 007"},
                                       {.shown = NULL}});
}

/* The reference works in whole thousandths, and counts digits: a point takes none. */
static void write_fitted(char out[64], int thousandths, int decimals, const char *suffix, int room)
{
    const char *const degrees[] = {"*C", "*", "", NULL};
    const char *const other[] = {suffix, NULL};
    for (const char *const *unit = *suffix == '*' ? degrees : other; *unit; unit++, decimals = 0) {
        for (; decimals >= 0; decimals--) {
            int one = (const int[]){1, 10, 100, 1000}[decimals];
            int units = (abs(thousandths) + 500 / one) / (1000 / one);
            char figures[32];
            snprintf(figures, sizeof(figures), "%s%d%s%.*d%s", thousandths < 0 && units ? "-" : "",
                     units / one, decimals ? "." : "", decimals, units % one, *unit);
            int spare = room - (int)strlen(figures) + (decimals > 0);
            if (spare >= 0) {
                snprintf(out, 64, "%*s%s", spare, "", figures);
                return;
            }
        }
    }
    snprintf(out, 64, "%.*s", room, "--------");
}

static void any_number_is_fitted_as_on_paper(void **state)
{
    const char *const suffixes[][2] = {{"", ""}, {"°C", "*C"}, {"h", "h"}, {"hPA", "hPA"}};
    uint32_t seed = test_seed(1);
    for (int room = 2; room <= 8; room++) {
        char ini[128];
        snprintf(ini, sizeof(ini), DESK "[display part]\ndigits = desk:1-%d\n", room);
        struct rig *rig = rig_start(state, ini);
        for (int i = 0; i < 1500; i++) {
            uint32_t limit = 10;
            for (uint32_t power = test_random(&seed, 9); power > 0; power--)
                limit *= 10;
            /* Half of them lie just below a power of ten, where rounding adds a figure. */
            uint32_t size =
                i % 2 ? test_random(&seed, limit) : limit - test_random(&seed, 600) % limit;
            int thousandths = test_random(&seed, 2) ? (int)size : -(int)size;
            const char *const *suffix = suffixes[test_random(&seed, ARRAY_LENGTH(suffixes))];
            struct number number = plain(thousandths / 1000.0, (int)test_random(&seed, 4));
            snprintf(number.suffix, sizeof(number.suffix), "%s", suffix[0]);
            char expected[64];
            write_fitted(expected, thousandths, number.decimals, suffix[1], room);
            show_number(rig, number);
            assert_shows(rig, expected);
        }
    }
}

static void a_number_can_be_aligned_left(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_show(rig, (struct content){
                      .type = CONTENT_NUMBER, .number = plain(-1.5, 1), .align = ALIGN_LEFT});
    assert_shows(rig, "-1.5     ");
}

static void a_wide_display_shows_all_figures(void **state)
{
    struct rig *rig = rig_start(state, DESK "[panel b]\nboard = qyf\ngpiochip = sim\n"
                                            "[display all]\ndigits = desk b\n");
    show_number(rig, plain(9007199254740991.0, 0));
    assert_shows(rig, "9007199254740991");
}

static void numeric_strings_are_read_strictly(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double value;
    } good[] = {{"21.5", 21.5}, {" -3\r\n", -3}, {"+4", 4},  {".5", 0.5},         {"5.", 5},
                {"1e3", 1000},  {"25E-2", 0.25}, {"007", 7}, {"−2.5\u00A0", -2.5}};
    double value;
    for (size_t i = 0; i < ARRAY_LENGTH(good); i++)
        assert_true(number_parse(good[i].text, &value) && value == good[i].value);

    const char *const not_known[] = {"unknown", "Unavailable", " NaN\n"};
    for (size_t i = 0; i < ARRAY_LENGTH(not_known); i++)
        assert_true(number_parse(not_known[i], &value) && isnan(value));

    const char *const bad[] = {"",   " ",     ".",   "-",   "--1", "- 1",   "0x10",     "inf",
                               "1e", "1.2.3", "1,5", "12C", "1 2", "1e999", "unknown1", "e5"};
    for (size_t i = 0; i < ARRAY_LENGTH(bad); i++)
        if (number_parse(bad[i], &value))
            fail_msg("took \"%s\"", bad[i]);
}

static void only_the_very_same_number_keeps_its_blink(void **state)
{
    const struct number others[] = {{2, 0, false, false, "", ""},
                                    {1, 1, false, false, "", ""},
                                    {1, 0, true, false, "", ""},
                                    {1, 0, false, false, "t", ""},
                                    {1, 0, false, false, "", "t"}};
    for (size_t i = 0; i < ARRAY_LENGTH(others); i++) {
        struct rig *rig = rig_start(state, DESK);
        struct content content = {.type = CONTENT_NUMBER, .number = plain(1, 0), .blink = true};
        rig_show(rig, content);
        rig_wait(rig, 1500);
        rig_show(rig, content);
        assert_shows(rig, "        ");
        content.number = others[i];
        rig_show(rig, content);
        assert_int_not_equal(rig_pattern(rig, 7), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_fraction_keeps_its_zero_and_its_sign),
        rig_test(there_is_no_minus_zero),
        rig_test(rounding_is_decimal_and_carries),
        rig_test(any_number_rounds_as_on_paper),
        rig_test(decimals_default_to_those_that_the_value_has),
        rig_test(zeros_go_between_the_minus_and_the_figures),
        rig_test(decimals_are_dropped_to_fit),
        rig_test(what_does_not_fit_or_is_not_known_gives_dashes),
        rig_test(without_dots_a_point_takes_a_digit_or_the_decimals_go),
        rig_test(only_degrees_are_shortened_to_fit),
        rig_test(a_digit_that_lacks_segments_never_shows_another_figure),
        rig_test(any_number_is_fitted_as_on_paper),
        rig_test(a_number_can_be_aligned_left),
        rig_test(a_wide_display_shows_all_figures),
        rig_test(numeric_strings_are_read_strictly),
        rig_test(only_the_very_same_number_keeps_its_blink),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
