/* The shipped files against the boards' published maps, and bare chips against their datasheets. */
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "loading.h"

static struct board *shipped(const char *name, const char *chip, size_t digits, size_t leds,
                             size_t keys)
{
    struct errors errors;
    struct board *board = NULL;
    int result = board_load(&board, name, NULL, NULL, errors_start(&errors));
    assert_string_equal(errors.text, "");
    assert_int_equal(result, 0);
    assert_string_equal(board->name, name);
    assert_ptr_equal(board->chip, chip_find(chip));
    assert_int_equal(board->digit_count, digits);
    assert_int_equal(board->led_count, leds);
    assert_int_equal(board->key_count, keys);
    return board;
}

static void assert_key(const struct board *board, unsigned number, unsigned ks, unsigned k)
{
    char expected[32];
    snprintf(expected, sizeof(expected), "s%u", number);
    assert_string_equal(board->keys[number - 1].name, expected);
    char name[CHIP_KEY_NAME_SIZE];
    chip_key_name(board->chip, board->keys[number - 1].chip_key, name);
    snprintf(expected, sizeof(expected), "ks%uk%u", ks, k);
    assert_string_equal(name, expected);
}

static void assert_unwired_from(const struct board_digit *digit, enum digit_part first)
{
    assert_false(digit->fourteen_segments);
    for (unsigned part = first; part < PART_COLON; part++)
        assert_false(position_is_wired(digit->parts[part]));
}

static struct board *led_key_family(const char *name, unsigned colors)
{
    struct board *board = shipped(name, "tm1638", 8, 8, 8);
    for (unsigned n = 1; n <= 8; n++) {
        for (unsigned part = PART_A; part <= PART_DOT; part++)
            assert_position(board->digits[n - 1].parts[part], n, part + 1);
        assert_unwired_from(&board->digits[n - 1], PART_G2);
        assert_key(board, n, n <= 4 ? 2 * n - 1 : 2 * (n - 4), 3);
        char led[16];
        snprintf(led, sizeof(led), "led%u", n);
        assert_string_equal(board->leds[n - 1].name, led);
        assert_int_equal(board->leds[n - 1].color_count, colors);
    }
    return board;
}

static void led_key(void **state)
{
    (void)state;
    struct board *board = led_key_family("led-key", 1);
    assert_string_equal(board->title, "LED&KEY");
    assert_string_equal(board->chip_name, "tm1638");
    for (unsigned n = 1; n <= 8; n++) {
        assert_string_equal(board->leds[n - 1].colors[0].name, "");
        assert_position(board->leds[n - 1].colors[0].position, n, 9);
    }
    board_free(board);
}

static void assert_lkm1638(const char *name, unsigned red, unsigned green)
{
    struct board *board = led_key_family(name, 2);
    for (unsigned n = 1; n <= 8; n++) {
        const struct board_led_color *colors = board->leds[n - 1].colors;
        assert_string_equal(colors[0].name, "red");
        assert_position(colors[0].position, n, red);
        assert_string_equal(colors[1].name, "green");
        assert_position(colors[1].position, n, green);
    }
    board_free(board);
}

static void lkm1638_in_both_batches(void **state)
{
    (void)state;
    assert_lkm1638("lkm1638", 9, 10);
    assert_lkm1638("lkm1638-green-first", 10, 9);
}

static void assert_qyf(const char *name, const unsigned segments[8])
{
    struct board *board = shipped(name, "tm1638", 8, 0, 16);
    for (unsigned n = 1; n <= 8; n++) {
        for (unsigned part = PART_A; part <= PART_DOT; part++)
            assert_position(board->digits[n - 1].parts[part], part + 1, segments[n - 1]);
        assert_key(board, n, n, 1);
        assert_key(board, n + 8, n, 2);
    }
    board_free(board);
}

static void qyf_in_both_versions(void **state)
{
    (void)state;
    assert_qyf("qyf", (unsigned[]){8, 7, 6, 5, 4, 3, 2, 1});
    assert_qyf("qyf-v1", (unsigned[]){4, 3, 2, 1, 8, 7, 6, 5});
}

static void assert_icon(const struct board *board, const char *name, unsigned grid,
                        unsigned segment)
{
    int led = board_find_led(board, name);
    assert_true(led >= 0);
    assert_position(board->leds[led].colors[0].position, grid, segment);
}

static void assert_clock_face(const struct board *board, unsigned grid, unsigned segment)
{
    assert_int_equal(board->mode, board->chip->mode_count - 1);
    for (unsigned i = 0; i < 4; i++) {
        assert_unwired_from(&board->digits[i], PART_DOT);
        assert_position(board->digits[i].parts[PART_COLON], i == 1 ? grid : 0,
                        i == 1 ? segment : 0);
    }
}

static void tanix_tx3_mini(void **state)
{
    (void)state;
    static const unsigned segments[] = {4, 5, 6, 1, 2, 3, 7};
    struct board *board = shipped("tanix-tx3-mini", "fd628", 4, 6, 0);
    for (unsigned i = 0; i < 4; i++)
        for (unsigned part = PART_A; part <= PART_G; part++)
            assert_position(board->digits[i].parts[part], 4 - i, segments[part]);
    assert_clock_face(board, 5, 5);
    assert_icon(board, "alarm", 5, 1);
    assert_icon(board, "usb", 5, 2);
    assert_icon(board, "play", 5, 3);
    assert_icon(board, "pause", 5, 4);
    assert_icon(board, "lan", 5, 6);
    assert_icon(board, "wlan", 5, 7);
    board_free(board);
}

static void x96_max(void **state)
{
    (void)state;
    struct board *board = shipped("x96-max", "fd628", 4, 6, 0);
    for (unsigned i = 0; i < 4; i++)
        for (unsigned part = PART_A; part <= PART_G; part++)
            assert_position(board->digits[i].parts[part], part + 1, 8 - i);
    assert_clock_face(board, 5, 4);
    assert_icon(board, "apps", 1, 4);
    assert_icon(board, "setup", 2, 4);
    assert_icon(board, "usb", 3, 4);
    assert_icon(board, "sd", 4, 4);
    assert_icon(board, "hdmi", 6, 4);
    assert_icon(board, "video", 7, 4);
    board_free(board);
}

static void two_wire_modules(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        const char *chip;
        size_t digits;
        size_t keys;
        const char *grids; /* NULL if they are in order */
    } modules[] = {
        {"tm1637-clock", "tm1637", 4, 0, NULL}, {"tm1637-4", "tm1637", 4, 0, NULL},
        {"tm1637-6", "tm1637", 6, 0, "321654"}, {"tm1637-6-keys", "tm1637", 6, 6, NULL},
        {"tm1650-4", "tm1650", 4, 0, NULL},     {"tm1640-16", "tm1640", 16, 0, NULL},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(modules); i++) {
        struct board *board =
            shipped(modules[i].name, modules[i].chip, modules[i].digits, 0, modules[i].keys);
        bool is_clock = i == 0;
        for (unsigned digit = 0; digit < board->digit_count; digit++) {
            unsigned grid = modules[i].grids ? (unsigned)modules[i].grids[digit] - '0' : digit + 1;
            for (unsigned part = PART_A; part <= (is_clock ? PART_G : PART_DOT); part++)
                assert_position(board->digits[digit].parts[part], grid, part + 1);
        }
        if (is_clock)
            assert_clock_face(board, 2, 8);
        for (unsigned key = 1; key <= board->key_count; key++)
            assert_key(board, key, key, 1);
        board_free(board);
    }
}

static void a_bare_chip_gets_the_plain_layout(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        const char *grids;
        unsigned segments[8];
        size_t keys;
        const char *a_key;
    } chips[] = {
        {"TM1638", "12345678", {1, 2, 3, 4, 5, 6, 7, 8}, 24, "ks1k3"},
        {"htm1639", "12345678", {1, 2, 3, 4, 9, 10, 11, 12}, 8, NULL},
        {"ct1628", "1234567", {1, 2, 3, 4, 5, 6, 7, 8}, 20, "ks10k2"},
        {"ttr380a1f", "123567", {1, 2, 3, 4, 5, 6, 7, 8}, 7, "tp0"},
        {"tm1618", "1234567", {1, 2, 3, 4, 5}, 5, "ks5k2"},
        {"htm1629a", "12345678", {1, 2, 3, 4, 5, 6, 7, 8}, 0, NULL},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(chips); i++) {
        struct board *board;
        assert_int_equal(board_new_plain(&board, chips[i].chip), 0);
        assert_null(board->name);
        assert_int_equal(board->mode, board->chip->mode_count - 1);
        assert_int_equal(board->digit_count, strlen(chips[i].grids));
        for (size_t digit = 0; digit < board->digit_count; digit++) {
            for (unsigned part = PART_A; part <= PART_DOT; part++) {
                unsigned segment = chips[i].segments[part];
                assert_position(board->digits[digit].parts[part],
                                segment ? chips[i].grids[digit] - '0' : 0, segment);
            }
        }
        assert_int_equal(board->led_count, 0);
        assert_int_equal(board->key_count, chips[i].keys);
        assert_true(!chips[i].a_key || board_find_key(board, chips[i].a_key) >= 0);
        board_free(board);
    }
    assert_int_equal(board_new_plain(&(struct board *){NULL}, "ht16k33"), -ENOENT);
}

static void a_board_beside_the_configuration_comes_first(void **state)
{
    (void)state;
    assert_int_equal(mkdir("etc", 0700), 0);
    assert_int_equal(mkdir("etc/boards", 0700), 0);
    write_file("etc/boards/QYF.INI", "[board]\ntitle = mine\nchip = tm1628\n");
    write_file("etc/boards/notes.txt", "");

    static const char *const ways[] = {"Qyf", "boards/QYF.INI"};
    for (size_t i = 0; i < ARRAY_LENGTH(ways); i++) {
        struct board *board;
        assert_int_equal(board_load(&board, ways[i], "etc/ledkeyd.ini", NULL, NULL), 0);
        assert_string_equal(board->title, "mine");
        assert_string_equal(board->name, "qyf");
        board_free(board);
    }

    struct board_list list;
    board_list_known(&list, "etc/ledkeyd.ini");
    assert_true(list.count >= 7);
    for (size_t i = 0; i < list.count; i++) {
        assert_true(i == 0 || strcmp(list.entries[i - 1].name, list.entries[i].name) < 0);
        assert_null(strstr(list.entries[i].path, "notes"));
        if (strcmp(list.entries[i].name, "qyf") == 0)
            assert_string_equal(list.entries[i].path, "etc/boards/QYF.INI");
    }
    board_list_clear(&list);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(led_key),
        cmocka_unit_test(lkm1638_in_both_batches),
        cmocka_unit_test(qyf_in_both_versions),
        cmocka_unit_test(tanix_tx3_mini),
        cmocka_unit_test(x96_max),
        cmocka_unit_test(two_wire_modules),
        cmocka_unit_test(a_bare_chip_gets_the_plain_layout),
        test_in_folder(a_board_beside_the_configuration_comes_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
