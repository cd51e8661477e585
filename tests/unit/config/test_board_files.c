#include <errno.h>

#include "loading.h"

#define TM1628 "[board]\nchip = tm1628\n"
#define TM1638 "[board]\nchip = tm1638\n"
#define DIGIT "1.1 1.2 1.3 1.4 1.5 1.6 1.7"
#define FOURTEEN                                                                                   \
    "[board]\nchip = tm1629\n[digits]\n"                                                           \
    "1 = 1.1 1.2 1.3 1.4 1.5 1.6 1.7 1.8 1.9 1.10 1.11 1.12 1.13 1.14 1.15\n"

static void the_mode_follows_from_the_positions(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        unsigned mode;
    } cases[] = {
        {TM1628, 3},
        {TM1628 "[leds]\na = 1.10\n", 3},
        {TM1628 "[leds]\na = 7.10\n", 3},
        {TM1628 "[leds]\na = 1.12\n", 2},
        {TM1628 "[leds]\na = 1.13\nb = 5.1\n", 1},
        {TM1628 "[leds]\na = 4.14\n", 0},
        {"[board]\nchip = tm1620\n[leds]\na = 6.8\n", 2},
        {TM1638 "[leds]\na = 8.10\n", 0},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct board *board = good_board(cases[i].text);
        assert_int_equal(board->mode, cases[i].mode);
        board_free(board);
    }
}

static void sections_and_digits_come_in_any_order(void **state)
{
    (void)state;
    struct board *board = good_board("[COLONS]\n2 = 3.1\n[Keys]\nPlay = KS2K1\n[digits]\n"
                                     "2 = " DIGIT "\n1 = 2.1, –, -, -, -, -, -, 2.8\n"
                                     "[leds]\nRun = Red: 4.1, green:4.2\n" TM1638);
    assert_string_equal(board->title, "test");
    assert_position(board->digits[0].parts[PART_A], 2, 1);
    assert_position(board->digits[0].parts[PART_B], 0, 0);
    assert_position(board->digits[0].parts[PART_DOT], 2, 8);
    assert_position(board->digits[1].parts[PART_COLON], 3, 1);
    assert_string_equal(board->keys[0].name, "play");
    assert_int_equal(board_chip_keys(board), 1U << chip_key_find(board->chip, "ks2k1"));
    assert_string_equal(board->leds[0].colors[0].name, "red");
    assert_int_equal(board_find_led(board, "RUN"), 0);
    assert_int_equal(board_find_key(board, "run"), -ENOENT);
    board_free(board);
}

static void assert_fourteen(const struct board_digit *digit, const unsigned segments[14])
{
    static const enum digit_part listed[] = {PART_A, PART_B, PART_C,  PART_D, PART_E,
                                             PART_F, PART_G, PART_G2, PART_H, PART_J,
                                             PART_K, PART_L, PART_M,  PART_N};
    assert_true(digit->fourteen_segments);
    for (size_t i = 0; i < ARRAY_LENGTH(listed); i++)
        assert_position(digit->parts[listed[i]], 1, segments[i]);
}

static void fourteen_segments_both_ways_up(void **state)
{
    (void)state;
    struct board *board = good_board(FOURTEEN);
    assert_fourteen(board->digits, (unsigned[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14});
    assert_position(board->digits[0].parts[PART_DOT], 1, 15);
    board_turn_upside_down(board);
    assert_fourteen(board->digits, (unsigned[]){4, 5, 6, 1, 2, 3, 8, 7, 14, 13, 12, 11, 10, 9});
    board_free(board);
}

static void upside_down_turns_digits_dots_and_leds(void **state)
{
    (void)state;
    static const unsigned turned[] = {4, 5, 6, 1, 2, 3, 7};
    struct config *config = good_config(DESK "upside_down = yes\n");
    const struct board *board = config->panels[0].board;
    for (unsigned i = 0; i < 8; i++) {
        for (unsigned part = PART_A; part <= PART_G; part++)
            assert_position(board->digits[i].parts[part], 8 - i, turned[part]);
        /* The dot of the next digit to the right sits between the two. */
        assert_position(board->digits[i].parts[PART_DOT], 7 - i, i < 7 ? 8 : 0);
        assert_position(board->leds[i].colors[0].position, 8 - i, 9);
    }
    assert_string_equal(board->leds[0].name, "led8");
    assert_string_equal(board->keys[0].name, "s1");
    config_free(config);
}

static void a_turned_colon_stays_between_its_digits(void **state)
{
    (void)state;
    struct board *board =
        good_board(TM1638 "[digits]\n1 = " DIGIT "\n2 = 2.1 - - - - - -\n3 = 3.1 - - - - - -\n"
                          "[colons]\n1 = 8.8\n");
    board_turn_upside_down(board);
    assert_position(board->digits[1].parts[PART_D], 2, 1);
    assert_position(board->digits[2].parts[PART_D], 1, 1);
    for (unsigned i = 0; i < 3; i++)
        assert_int_equal(position_is_wired(board->digits[i].parts[PART_COLON]), i == 1);
    board_free(board);
}

static void positions_are_checked_against_the_chip(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {TM1638 "[leds]\na = 1.11\n", 4, "the tm1638 has no SEG11"},
        {TM1638 "[leds]\na = 9.1\n", 4, "the tm1638 has no GRID9"},
        {TM1638 "[leds]\na = 1.257\n", 4, "has no SEG257"},
        {TM1638 "[leds]\na = 4294967297.1\n", 4, "has no GRID"},
        {TM1628 "[leds]\na = 1.11\n", 4, "has no SEG11"},
        {TM1628 "[leds]\na = 8.1\n", 4, "has no GRID8"},
        {"[board]\nchip = ttr380a1f\n[leds]\na = 4.1\n", 4, "has no GRID4"},
        {"[board]\nchip = tm1639\n[leds]\na = 1.5\n", 4, "has no SEG5"},
        {TM1638 "[leds]\na = 0.1\n", 4, "each from 1"},
        {TM1638 "[leds]\na = 1.2.3\n", 4, "not a position"},
        {TM1638 "[digits]\n1 = " DIGIT "\n[leds]\na = 1.3\n", 6,
         "1.3 is used twice: also on line 4"},
        {TM1638 "[digits]\n1 = " DIGIT " 1.7\n", 4, "1.7 is used twice"},
        {TM1628 "[leds]\na = 7.12\n", 4, "GRID7 and SEG12, but grids and segments share a pin"},
        {TM1628 "[leds]\na = 5.1\nb = 1.14\n", 5, "5.1 (line 4) need GRID5 and SEG14"},
        {TM1628 "[leds]\na = 1.13\nb = 6.1\n", 5, "1.13 (line 4) need GRID6 and SEG13"},
    };
    assert_boards_refused(refusals, ARRAY_LENGTH(refusals));
}

static void mistakes_are_named_by_line(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"", 1, "names no chip"},
        {"[board]\nchip = TM1637\n[leds]\na = 1.9\n", 4, "has no SEG9"},
        {"[board]\nchip = tm1683\n", 2, "did you mean \"tm1638\"?"},
        {TM1638 "titel = x\n", 3, "did you mean \"title\"?"},
        {TM1638 "[digit]\n", 3, "did you mean \"digits\"?"},
        {TM1638 "[digits]\n1 = 1.1 1.2\n", 4, "has 2 positions"},
        {TM1638 "[digits]\n2 = " DIGIT "\n", 4, "without gaps"},
        {TM1638 "[digits]\n0 = " DIGIT "\n", 4, "count from 1"},
        {TM1638 "[digits]\n1 = " DIGIT "\n01 = - - - - - - -\n", 5, "digit 1 is repeated"},
        {TM1638 "[digits]\n1 = " DIGIT "\n[colons]\n2 = 2.1\n", 6, "no digit 2"},
        {TM1638 "[leds]\nAll = 1.1\n", 4, "cannot be called \"all\""},
        {TM1638 "[leds]\nbar = 1.1\n", 4, "cannot be called"},
        {TM1638 "[leds]\nid = 1.1\n", 4, "cannot be called"},
        {TM1638 "[leds]\na = 1.1\nA = 1.2\n", 5, "already set on line 4"},
        {TM1638 "[leds]\na/b = 1.1\n", 4, "may only have letters"},
        {TM1638 "[leds]\na =\n", 4, "no position"},
        {TM1638 "[leds]\na = 1.1 1.2\n", 4, "a colour for each"},
        {TM1638 "[leds]\na = red:1.1 1.2\n", 4, "a colour for each"},
        {TM1638 "[leds]\na = red:1.1 RED:1.2\n", 4, "\"red\" is repeated"},
        {TM1638 "[leds]\na = off:1.1\n", 4, "cannot be called \"off\""},
        {TM1638 "[leds]\na = red-blink:1.1\n", 4, "letters"},
        {TM1638 "[leds]\na = r:1.1 g:1.2 b:1.3 w:1.4\n", 4, "at most 3 colours"},
        {TM1638 "[keys]\na = ks9k1\n", 4, "no key \"ks9k1\""},
        {TM1638 "[keys]\na = ks1k1\nb = KS1K1\n", 5, "used twice: also on line 4"},
        {"[board]\nchip = tm1620\n[keys]\na = ks1k1\n", 4, "reads no keys"},
    };
    assert_boards_refused(refusals, ARRAY_LENGTH(refusals));
}

static void digits_have_a_limit(void **state)
{
    (void)state;
    AUTO_FREE char *most = repeated(TM1638 "[digits]\n", "%u = - - - - - - -\n", 32, "");
    board_free(good_board(most));
    AUTO_FREE char *more = repeated(most, "", 0, "33 = - - - - - - -\n");
    assert_boards_refused(&(struct refusal){more, 36, "at most 32 digits"}, 1);
}

static void a_faulty_board_is_reported_once_under_its_own_name(void **state)
{
    (void)state;
    write_file("bad.ini", TM1638 "[leds]\na = 1.11\nb = 9.1\n");
    write_file("main.ini", "[panel a]\nboard = bad.ini\ngpiochip = sim\non.x.press = toggle a\n"
                           "[panel b]\nboard = bad.ini\ngpiochip = sim\ntext = hi\n"
                           "[display both]\ndigits = a b\n[page p]\ndisplay = both\nclock = yes\n");
    struct errors errors;
    assert_int_equal(config_load(&(struct config *){NULL}, "main.ini", errors_start(&errors)),
                     -EINVAL);
    assert_string_equal(errors.text, "bad.ini:4: position 1.11: the tm1638 has no SEG11\n"
                                     "bad.ini:5: position 9.1: the tm1638 has no GRID9\n");
}

static void a_panel_may_override_the_chip(void **state)
{
    (void)state;
    struct config *config =
        good_config("[panel a]\nboard = x96-max\nchip = TM1638\ngpiochip = sim");
    assert_string_equal(config->panels[0].board->chip_name, "tm1638");
    assert_int_equal(config->panels[0].board->mode, 0);
    config_free(config);

    struct errors errors;
    assert_int_equal(
        board_load(&(struct board *){NULL}, "led-key", NULL, "tm1628", errors_start(&errors)),
        -EINVAL);
    assert_contains(errors.text, "the tm1628 has no GRID8");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mode_follows_from_the_positions),
        cmocka_unit_test(sections_and_digits_come_in_any_order),
        cmocka_unit_test(fourteen_segments_both_ways_up),
        cmocka_unit_test(upside_down_turns_digits_dots_and_leds),
        cmocka_unit_test(a_turned_colon_stays_between_its_digits),
        cmocka_unit_test(positions_are_checked_against_the_chip),
        cmocka_unit_test(mistakes_are_named_by_line),
        cmocka_unit_test(digits_have_a_limit),
        test_in_folder(a_faulty_board_is_reported_once_under_its_own_name),
        cmocka_unit_test(a_panel_may_override_the_chip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
