/* Files as people save them. */
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <uchar.h>
#include <unistd.h>

#include "loading.h"

#define NBSP "\xC2\xA0"
#define BOM "\xEF\xBB\xBF"
#define LOGIN "[mqtt]\nusername = u\n"

static void assert_usual_panel(const void *bytes, size_t size)
{
    struct errors errors;
    struct config *config = NULL;
    int result = config_parse(&config, "test.ini", bytes, size, errors_start(&errors));
    assert_string_equal(errors.text, "");
    assert_int_equal(result, 0);
    assert_int_equal(config->panel_count, 1);
    assert_string_equal(config->panels[0].name, "desk");
    assert_string_equal(config->panels[0].board->name, "led-key");
    assert_true(config->panels[0].wiring.simulated);
    assert_string_equal(config->displays[0].text, "5 °C 🌡");
    config_free(config);
}

static void layout_does_not_matter(void **state)
{
    (void)state;
    static const char *const texts[] = {
        DESK "text = 5 °C 🌡",
        DESK "\vtext = 5 °C 🌡\n\f\n",
        BOM DESK "text = 5 °C 🌡\n",
        "[panel desk]\r\nboard = led-key\r\ngpiochip = sim\r\ntext = 5 °C 🌡\r\n\x1A",
        "[panel desk]\rboard = led-key\rgpiochip = sim\rtext = 5 °C 🌡\r",
        "  [ panel \t desk ]\n\n    board = led-key\n\tgpiochip\t=\tsim\t\n  text=5 °C 🌡  \n",
        "[PANEL desk]\nBoard = LED-KEY\nGPIOCHIP = Sim\nText: 5 °C 🌡\n",
        "[panel \"desk\"]\nboard = \"led-key\"\ngpiochip = 'sim'\ntext = “5 °C 🌡”\n",
        NBSP "[panel" NBSP "desk]\n" NBSP "board" NBSP "=" NBSP "led-key" NBSP "\n" BOM
             "gpiochip = sim\xE2\x80\x8B\ntext = 5" NBSP "°C 🌡" NBSP "# c\n",
        "[panel desk] ; a\nboard = led-key # b\ngpiochip = sim\t; c\ntext = \"5 °C 🌡\" # "
        "\"d\"\n",
        "# caf\xE9, in a code page\n" DESK "text = 5 °C 🌡 ; \xB0\n",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++)
        assert_usual_panel(texts[i], strlen(texts[i]));
}

static void swap_bytes(void *units, size_t size, size_t unit_size)
{
    uint8_t *bytes = units;
    for (size_t at = 0; at < size; at += unit_size) {
        for (size_t i = 0; i < unit_size / 2; i++) {
            uint8_t byte = bytes[at + i];
            bytes[at + i] = bytes[at + unit_size - 1 - i];
            bytes[at + unit_size - 1 - i] = byte;
        }
    }
}

static void utf16_and_utf32_in_both_orders_with_and_without_a_mark(void **state)
{
    (void)state;
    char16_t utf16[] = u"\uFEFF" DESK "text = 5 °C 🌡\r\n";
    char32_t utf32[] = U"\uFEFF" DESK "text = 5 °C 🌡\r\n";
    for (int order = 0; order < 2; order++) {
        assert_usual_panel(utf16, sizeof(utf16) - 2);
        assert_usual_panel(utf16 + 1, sizeof(utf16) - 4);
        assert_usual_panel(utf32, sizeof(utf32) - 4);
        swap_bytes(utf16, sizeof(utf16), 2);
        swap_bytes(utf32, sizeof(utf32), 4);
    }
}

static void damaged_bytes_are_named_by_line(void **state)
{
    (void)state;
    struct errors errors;
    struct config *config;
    static const char16_t lone[] = u"[mqtt]\nnode = a\xD800z\n";
    assert_int_equal(
        config_parse(&config, "test.ini", lone, sizeof(lone) - 2, errors_start(&errors)), -EINVAL);
    assert_contains(errors.text, "test.ini:2: the value is not UTF-8");
    static const char nul[] = "[mqtt]\n\nnode = a\0b\n";
    assert_int_equal(config_parse(&config, "test.ini", nul, sizeof(nul) - 1, errors_start(&errors)),
                     -EINVAL);
    assert_contains(errors.text, "test.ini:3: a NUL byte");
}

static void values_keep_what_belongs_to_them(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"a#b;c", "a#b;c"},
        {"a=b: c", "a=b: c"},
        {"\"  a # b ; c  \"", "  a # b ; c  "},
        {"\"say \"hi\" now\" # c", "say \"hi\" now"},
        {"\"a\"# c", "a"},
        {"\"back\\slash\\\"", "back\\slash\\"},
        {"\"a" NBSP "b\"", "a" NBSP "b"},
        {"\"\"\"", "\""},
        {"'tis", "'tis"},
        {"5\"", "5\""},
        {"[x]", "[x]"},
        {"# nothing", ""},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        AUTO_FREE char *text = repeated(DESK "text = ", "", 0, cases[i][0]);
        struct config *config = good_config(text);
        assert_string_equal(config->displays[0].text, cases[i][1]);
        config_free(config);
    }
}

static void long_lines_stay_whole(void **state)
{
    (void)state;
    AUTO_FREE char *expected = repeated("", "🌡", 255, "");
    AUTO_FREE char *longest = repeated(DESK "text = ", "🌡", 255, "\nbrightness = 2\n");
    struct config *config = good_config(longest);
    assert_string_equal(config->displays[0].text, expected);
    assert_int_equal(config->panels[0].brightness, 2);
    config_free(config);

    /* Wherever a buffer might end, the rest of a comment must not come alive or shift the count. */
    for (unsigned length = 180; length < 410; length++) {
        AUTO_FREE char *text = repeated("[mqtt]\n#", "-", length, "port = 1\nport = x\n");
        assert_configs_refused(&(struct refusal){text, 3, "port must be"}, 1);
    }
    AUTO_FREE char *comment = repeated(DESK "text = 5 °C 🌡 # ", "comment ", 20000, "\n");
    assert_usual_panel(comment, strlen(comment));
}

static void unclear_lines_are_refused(void **state)
{
    (void)state;
    AUTO_FREE char *text = repeated(DESK "text = ", "x", 256, "");
    AUTO_FREE char *value = repeated(LOGIN "password = ", "x", 4097, "");
    AUTO_FREE char *name = repeated("[panel ", "x", 60, "]\nchip = tm1638\ngpiochip = sim\n");
    const struct refusal refusals[] = {
        {DESK "text = 5 \xB0"
              "C\n",
         4, "legacy code page"},
        {"[panel desk]\nboard = caf\xE9\ngpiochip = sim\n", 2, "save it as UTF-8"},
        {DESK "text = \"open\n", 4, "does not end with one"},
        {DESK "text = \"a\" b\n", 4, "does not end with one"},
        {DESK "text = a\x1B[2J\n", 4, "control character"},
        {DESK "\r\n\r\njust words\n", 6, "expected NAME = VALUE"},
        {DESK "= 5", 4, "expected NAME = VALUE"},
        {DESK "clock khz = 5\n", 4, "has no spaces"},
        {DESK "text = a\nTEXT = b\n", 5, "\"text\" is repeated: it was already set on line 4"},
        {"port = 1\n", 1, "before the first [section]"},
        {"[mqtt\nport = 1\n", 1, "closing ]"},
        {"[mqtt] port = 1\n", 1, "text after the section heading"},
        {"[]\n", 1, "is empty"},
        {"[mqtt]\nport = 1\n[MQTT]\nport = 2\n", 4, "already set on line 2"},
        {"[mqtt home]\n", 1, "takes no name"},
        {"[pannel a]\nboard = qyf\n", 1, "did you mean \"panel\"?"},
        {DESK "\x1B[31m = 1\n", 4, "unknown setting \"\\x1b[31m\""},
        {text, 4, "256 characters; the limit is 255"},
        {value, 3, "limit of 4096 bytes"},
        {name, 1, "longer than 32 characters"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void a_password_is_exact_or_refused_and_never_shown(void **state)
{
    (void)state;
    static const char *const exact[][2] = {
        {"\"a#b ;c=d\"", "a#b ;c=d"}, {"a#b;c=d", "a#b;c=d"}, {"\" a \" # note", " a "}};
    for (size_t i = 0; i < ARRAY_LENGTH(exact); i++) {
        AUTO_FREE char *text = repeated(LOGIN "password = ", "", 0, exact[i][0]);
        struct config *config = good_config(text);
        assert_string_equal(config->broker.password, exact[i][1]);
        config_free(config);
    }

    static const struct refusal refusals[] = {
        {LOGIN "password = hunter2 #hunter2\n", 3, "double quotes"},
        {LOGIN "password = #hunter2\n", 3, "double quotes"},
        {LOGIN "password = 'hunter2'\n", 3, "double quotes"},
        {LOGIN "password = hunter2" NBSP "x\n", 3, "double quotes"},
        {LOGIN "password = \"hunter2\" ;x\"\n", 3, "password_file"},
        {LOGIN "password = \"hunter2\n", 3, "quote"},
        {LOGIN "password = hunter2\xE9\n", 3, "UTF-8"},
        {LOGIN "password hunter2\n", 3, "expected NAME = VALUE"},
        {LOGIN "password hunter2=\n", 3, "expected = after \"password\""},
        {LOGIN "password =\n  hunter2==\n", 3, "has no value"},
        {LOGIN "pasword = hunter2\n", 3, "did you mean \"password\"?"},
        {LOGIN "password = hunter2\npassword = hunter2\n", 4, "repeated"},
        {"[mqtt]\nhost = mqtt://u:hunter2@broker\n", 2, "just a name"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
    for (size_t i = 0; i < ARRAY_LENGTH(refusals); i++) {
        struct errors errors;
        assert_int_equal(config_parse(&(struct config *){NULL}, "test.ini", refusals[i].text,
                                      strlen(refusals[i].text), errors_start(&errors)),
                         -EINVAL);
        assert_null(strstr(errors.text, "hunter"));
    }
}

static void assert_unreadable(const char *path, int errnum, const char *cause)
{
    struct errors errors;
    assert_int_equal(config_load(&(struct config *){NULL}, path, errors_start(&errors)), -errnum);
    assert_contains(errors.text, path);
    assert_contains(errors.text, cause);
    assert_int_equal(board_load(&(struct board *){NULL}, path, NULL, NULL, errors_start(&errors)),
                     -errnum);
    assert_contains(errors.text, cause);
}

static void endless_and_huge_files_are_refused(void **state)
{
    (void)state;
    assert_int_equal(mkfifo("pipe.ini", 0600), 0);
    assert_unreadable("pipe.ini", EMEDIUMTYPE, "not a regular file");
    assert_unreadable("/dev/zero", EMEDIUMTYPE, "not a regular file");
    assert_unreadable("./", EISDIR, "folder");
    assert_unreadable("absent.ini", ENOENT, "No such file");

    AUTO_FREE char *largest = repeated("", "################", 65536, "");
    write_file("big.ini", largest);
    struct config *config;
    assert_int_equal(config_load(&config, "big.ini", NULL), 0);
    config_free(config);
    assert_int_equal(truncate("big.ini", 1024 * 1024 + 1), 0);
    assert_unreadable("big.ini", EFBIG, "limit of 1024 KiB");
    assert_int_equal(truncate("big.ini", 1 << 30), 0);
    assert_unreadable("big.ini", EFBIG, "limit of 1024 KiB");
}

static void a_flood_of_errors_is_cut_short(void **state)
{
    (void)state;
    AUTO_FREE char *text = repeated("", "x\n", 5000, "");
    struct errors errors;
    assert_int_equal(config_parse(&(struct config *){NULL}, "test.ini", text, strlen(text),
                                  errors_start(&errors)),
                     -EINVAL);
    assert_int_equal(errors.count, 201);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layout_does_not_matter),
        cmocka_unit_test(utf16_and_utf32_in_both_orders_with_and_without_a_mark),
        cmocka_unit_test(damaged_bytes_are_named_by_line),
        cmocka_unit_test(values_keep_what_belongs_to_them),
        cmocka_unit_test(long_lines_stay_whole),
        cmocka_unit_test(unclear_lines_are_refused),
        cmocka_unit_test(a_password_is_exact_or_refused_and_never_shown),
        test_in_folder(endless_and_huge_files_are_refused),
        cmocka_unit_test(a_flood_of_errors_is_cut_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
