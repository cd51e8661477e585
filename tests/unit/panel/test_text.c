/* Fonts, and how text is laid out and scrolled. */
#include "base/utf8.h"
#include "rig.h"

#define MIXED DESK BOX "[display all]\ndigits = desk:7-8 box\n"

struct example {
    const char *sent;
    const char *shown;
};

static void assert_still(struct rig *rig, enum align align, const struct example *examples)
{
    for (; examples->sent; examples++) {
        struct content content = text(examples->sent);
        content.align = align;
        rig_show(rig, content);
        assert_shows(rig, examples->shown);
        assert_true(rig->deadline_ms == DEADLINE_NEVER);
    }
}

static void assert_scrolls(struct rig *rig, const char *sent, const char *const *pictures)
{
    rig_show(rig, text(sent));
    for (; *pictures; pictures++) {
        assert_shows(rig, *pictures);
        rig_wait(rig, rig->deadline_ms - rig->now.monotonic_ms);
    }
}

static uint16_t pattern_of(struct rig *rig, char character)
{
    rig_show(rig, text((char[]){character, '\0'}));
    assert_int_equal(rig_pattern(rig, 1), 0);
    return rig_pattern(rig, 0);
}

static void figures_and_letters_have_their_usual_shapes(void **state)
{
    assert_still(rig_start(state, DESK), ALIGN_DEFAULT,
                 (struct example[]){{"01234567", "01234567"},
                                    {"89-_°", "89-_*   "},
                                    {"AbCdEFHL", "AbCdEFHL"},
                                    {"hnoPrtUy", "hnoPrtUy"},
                                    {"", "        "},
                                    {0}});
}

static void every_printable_character_lights_one_digit(void **state)
{
    const char *const boards[] = {DESK, BOX, FOURTEEN};
    for (size_t i = 0; i < ARRAY_LENGTH(boards); i++) {
        struct rig *rig = rig_start(state, boards[i]);
        for (int character = '!'; character <= '~'; character++) {
            assert_int_not_equal(pattern_of(rig, (char)character), 0);
            assert_int_not_equal(rig_picture(rig)[0], '#');
        }
    }
}

static void fourteen_segments_use_the_diagonals_and_uprights(void **state)
{
    struct rig *rig = rig_start(state, FOURTEEN);
    /* The board file's order is a b c d e f g1 g2 | h j k l m n dot. */
    rig_show(rig, text("XT-N."));
    assert_memory_equal(rig->frames[0].ram,
                        ((uint8_t[]){0x00, 0x2D, 0x01, 0x12, 0xC0, 0x00, 0x36, 0x61}), 8);
    assert_still(rig, ALIGN_DEFAULT,
                 (struct example[]){{"0123", "0123"}, {"4567", "4567"}, {"89°C", "89*C"}, {0}});

    uint16_t capitals[26];
    for (size_t i = 0; i < ARRAY_LENGTH(capitals); i++) {
        capitals[i] = pattern_of(rig, (char)('A' + i));
        for (size_t j = 0; j < i; j++)
            assert_int_not_equal(capitals[i], capitals[j]);
    }
}

static void dots_join_the_digit_before_them(void **state)
{
    assert_still(rig_start(state, DESK), ALIGN_DEFAULT,
                 (struct example[]){{"12.0 -33.5", "12.0 -33.5"},
                                    {"8.8.8.8.8.8.8.8.", "8.8.8.8.8.8.8.8."},
                                    {"1.2..3", "1.2. .3    "},
                                    {".5", " .5      "},
                                    {"1...", "1. . .     "},
                                    {"1 .2", "1 .2     "},
                                    {"21,5", "21.5     "},
                                    {"12:30:59", "12.30.59  "},
                                    {"1.:2", "1. .2     "},
                                    {0}});
}

static void width_is_counted_in_digits(void **state)
{
    assert_still(rig_start(state, DESK), ALIGN_RIGHT,
                 (struct example[]){{"23.5°C", "   23.5*C"},
                                    {"°°°°°°°°", "********"},
                                    {"ÉÉÉÉÉÉÉ1", "EEEEEEE1"},
                                    {"1日😀2", "    1##2"},
                                    {"1❤\uFE0F2", "     1#2"},
                                    {0}});
}

static void text_is_taken_as_people_type_it(void **state)
{
    struct rig *rig = rig_start(state, FOURTEEN);
    const struct example plain[] = {
        {"ÀÅÇÈ", "AACE"},   {"ñöüÿ", "nouy"},     {"ŁøšŽ", "LosZ"},    {"ếșțđ", "estd"},
        {"ßÆ", "ssAE"},     {"e\u0301E", "eE"},   {"A\u030A.", "A."},  {"−1–—", "-1--"},
        {"“’”‘", "\"'\"'"}, {"1\u00A02", "1 2"},  {"1\u202F2", "1 2"}, {"1\t2\n", "1 2"},
        {"5ºC", "5°C"},     {"5℃", "5°C"},        {"5℉", "5°F"},       {"\uFEFF12", "12"},
        {"1…", "1..."},     {"１２：３", "12:3"}, {"µm³", "um3"},      {"21°С", "21°C"},
        {"ΟΡΤ", "OPT"},     {"ВЕТЁ", "BETE"},     {"соре", "cope"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(plain); i++) {
        rig_show(rig, text(plain[i].shown));
        struct frame expected = rig->frames[0];
        rig_show(rig, text(plain[i].sent));
        assert_memory_equal(&rig->frames[0], &expected, sizeof(expected));
        assert_string_equal(rig_text(rig), plain[i].sent);
    }
}

static void cyrillic_greek_and_currencies_have_glyphs(void **state)
{
    assert_still(rig_start(state, DESK), ALIGN_DEFAULT,
                 (struct example[]){{"ОС 21°С", "0C 21*C "},
                                    {"ΟΡΤ", "0Pt     "},
                                    {"БЗЧУИД", "634yUd  "},
                                    {"0.23€£¥", "0.23ELy  "},
                                    {"ЖШ", "##      "},
                                    {0}});

    /* 14 segments can make every letter of both alphabets. */
    struct rig *rig = rig_start(state, FOURTEEN);
    uint16_t bars = pattern_of(rig, '\x01');
    const char *letters = "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдеёжзийклмнопрстуфхцчшщъыьэюя"
                          "ΑΒΓΔΕΖΗΘΙΚΛΜΝΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνοπρςστυφχψωάέήίόύώ€£¥¢";
    while (*letters) {
        struct content content = text("");
        utf8_encode(utf8_next(&letters), content.text);
        rig_show(rig, content);
        if (rig_pattern(rig, 0) == bars || rig_pattern(rig, 0) == 0)
            fail_msg("%s has no glyph", content.text);
    }
}

static void the_longest_text_of_any_character_is_safe(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    const uint32_t characters[] = {'.',   ':',   0x01,   0x7F,   0xDF,
                                   0x301, 0x42B, 0x2026, 0x2103, 0x10FFFF};
    for (size_t i = 0; i < ARRAY_LENGTH(characters); i++) {
        struct content content = text("");
        char *at = content.text;
        for (int count = 0; count < TEXT_LENGTH_MAX; count++)
            at += utf8_encode(characters[i], at);
        *at = '\0';
        rig_show(rig, content);
        assert_int_equal(rig->deadline_ms != DEADLINE_NEVER, characters[i] != 0x301);
    }
}

static void text_is_aligned(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    assert_still(rig, ALIGN_LEFT, (struct example[]){{"1.2", "1.2      "}, {0}});
    assert_still(rig, ALIGN_RIGHT, (struct example[]){{"1.2.", "      1.2."}, {0}});
    assert_still(rig, ALIGN_CENTER,
                 (struct example[]){
                     {"1.2", "   1.2   "}, {"123", "  123   "}, {"1...", "  1. . .   "}, {0}});
}

static void a_colon_lights_where_there_is_one(void **state)
{
    assert_still(rig_start(state, BOX), ALIGN_RIGHT,
                 (struct example[]){{"12:30", "12:30"}, {"9:59", " 9:59"}, {"12:3", "12:3 "}, {0}});
    assert_still(rig_start(state, FOURTEEN), ALIGN_LEFT,
                 (struct example[]){{"1:2:3:4", "1.2:3.4"}, {"12.:34", "12.:34"}, {0}});
}

static void a_dot_that_no_digit_has_is_never_left_out(void **state)
{
    assert_still(rig_start(state, BOX), ALIGN_DEFAULT,
                 (struct example[]){{"21.5", "21_5"}, {"1.5", "1_5 "}, {"123:", "123="}, {0}});
    struct rig *rig = rig_start(state, MIXED);
    assert_still(rig, ALIGN_LEFT,
                 (struct example[]){{"21.5", "21.5   "}, {"1.2.3.4", "1.2.3_4 "}, {0}});
    assert_still(rig, ALIGN_RIGHT, (struct example[]){{"21.5", "  21_5"}, {0}});
}

static void long_text_scrolls_round(void **state)
{
    assert_scrolls(rig_start(state, DESK "[display four]\ndigits = desk:1-4\n"), "1.234.5",
                   (const char *[]){"1.234.", "234.5", "34.5 ", "4.5  ", "5   ", "   1.", "  1.2",
                                    " 1.23", "1.234.", "234.5", NULL});
}

static void scrolling_rests_at_the_start_and_keeps_its_pace(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    struct content content = text("0123456789");
    content.scroll_ms = 100;
    rig_show(rig, content);
    rig_wait(rig, 299);
    assert_shows(rig, "01234567");
    rig_wait(rig, 1);
    assert_shows(rig, "12345678");
    rig_wait(rig, 99);
    assert_shows(rig, "12345678");
    rig_sleep(rig, 151);
    rig_advance(rig);
    assert_shows(rig, "3456789 ");
    assert_int_equal(rig->deadline_ms - rig->now.monotonic_ms, 50);
}

static void scrolling_is_smooth_across_joins(void **state)
{
    struct rig *rig = rig_start(state, DESK "[panel right]\nboard = qyf\ngpiochip = sim\n"
                                            "[display all]\ndigits = desk:6-8 right:1-3\n");
    assert_scrolls(rig, "1234.5678", (const char *[]){"1234.56", "234.567", "34.5678", NULL});
    /* Were the dot to join on the left panel alone, the 5 would jump as it crossed. */
    assert_scrolls(rig_start(state, MIXED), "1234.5678",
                   (const char *[]){"1234_5", "234_56", "34_567", "4 .5678", " .5678 ", NULL});
}

static void dots_scroll_in_on_a_board_that_is_upside_down(void **state)
{
    assert_scrolls(rig_start(state, DESK "upside_down = yes\n"), "1.2345678.90",
                   (const char *[]){"1.2345678", "2345678.9", "345678.90", NULL});
}

static void the_same_long_text_every_second_keeps_scrolling(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    const char *const pictures[] = {"01234567", "12345678", "456789Ab", "89AbCdEF", "bCdEF   "};
    for (size_t i = 0; i < ARRAY_LENGTH(pictures); i++) {
        rig_show(rig, text("0123456789AbCdEF"));
        assert_shows(rig, pictures[i]);
        rig_wait(rig, 1000);
    }
    assert_int_equal(rig->state_changes[0], 2); /* the start, and the first command */
    rig_show(rig, text("0123456789AbCdE"));
    assert_shows(rig, "01234567");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(figures_and_letters_have_their_usual_shapes),
        rig_test(every_printable_character_lights_one_digit),
        rig_test(fourteen_segments_use_the_diagonals_and_uprights),
        rig_test(dots_join_the_digit_before_them),
        rig_test(width_is_counted_in_digits),
        rig_test(text_is_taken_as_people_type_it),
        rig_test(cyrillic_greek_and_currencies_have_glyphs),
        rig_test(the_longest_text_of_any_character_is_safe),
        rig_test(text_is_aligned),
        rig_test(a_colon_lights_where_there_is_one),
        rig_test(a_dot_that_no_digit_has_is_never_left_out),
        rig_test(long_text_scrolls_round),
        rig_test(scrolling_rests_at_the_start_and_keeps_its_pace),
        rig_test(scrolling_is_smooth_across_joins),
        rig_test(dots_scroll_in_on_a_board_that_is_upside_down),
        rig_test(the_same_long_text_every_second_keeps_scrolling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
