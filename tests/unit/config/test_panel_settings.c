/* [panel], [display] and [page]. */
#include <errno.h>

#include "loading.h"

#define WIRED(name, chip) "[panel " name "]\nchip = " chip "\ngpiochip = gpiochip0\n"
#define FIRST WIRED("a", "tm1638") "stb = 1\nclk = 2\ndio = 3\n" /* six lines */
#define SHELF "[panel shelf]\nboard = x96-max\ngpiochip = sim\n"
#define OWN_NODE "[mqtt]\nnode = n\n" DESK

static void a_simulated_panel_needs_two_settings(void **state)
{
    (void)state;
    struct config *config = good_config(DESK "[page p]\ntopic = $SYS/#\n[page c]\nclock = Yes\n");
    const struct panel_config *panel = config->panels;
    assert_true(panel->wiring.simulated);
    assert_null(panel->wiring.lines[PIN_STB]);
    assert_int_equal(panel->wiring.clock_khz, 500);
    assert_int_equal(panel->wiring.scan_ms, 10);
    assert_int_equal(panel->wiring.min_press_ms, 0);
    assert_false(panel->wiring.fixed_addressing);
    assert_int_equal(panel->brightness, 4);
    assert_int_equal(panel->long_press_ms, 800);
    assert_int_equal(panel->double_click_ms, 300);
    assert_int_equal(panel->repeat_ms, 0);
    assert_null(panel->exit_text);
    assert_int_equal(config->displays[0].digit_count, 8);
    assert_null(config->displays[0].text);
    assert_int_equal(config->pages[0].style.decimals, -1);
    assert_int_equal(config->pages[0].turn_ms, 5000);
    assert_int_equal(config->sources[0].expire_ms, 0);
    assert_int_equal(config->pages[0].scroll_ms, 300);
    assert_int_equal(config->pages[0].align, ALIGN_DEFAULT);
    assert_string_equal(config->pages[1].clock, "%H:%M");
    config_free(config);
}

static void panels_share_clock_and_data_but_nothing_else(void **state)
{
    (void)state;
    config_free(
        good_config(FIRST WIRED("b", "tm1629") "stb = 4\nclk = 2\ndin = 3\ndout = 5\n" WIRED(
            "c",
            "tm1629") "stb = 6\nclk = 2\ndio = 3\n"
                      "[panel d]\nchip = tm1638\ngpiochip = other\nstb = 1\nclk = 3\ndio = 2"));
    static const struct refusal refusals[] = {
        {WIRED("a", "tm1638") "stb = 1\nclk = 01\ndio = 3\n", 5,
         "clashes with stb of panel a (line 4)"},
        {WIRED("a", "tm1638") "stb = A\nclk = B\ndio = B\n", 6, "clashes with clk"},
        {FIRST WIRED("b", "tm1638") "stb = 1\nclk = 2\ndio = 3\n", 10, "an stb of its own"},
        {FIRST WIRED("b", "tm1638") "stb = 4\nclk = 3\ndio = 5\n", 11,
         "clashes with dio of panel a"},
        {FIRST "[panel b]\nchip = tm1638\ngpiochip = /dev/gpiochip0\nstb = 2\nclk = 4\ndio = 3\n",
         10, "clashes with clk"},
        {WIRED("a", "tm1638") "stb = 1\nclk = 2\ndin = 3\ndout = 4\n", 6, "has one data pin"},
        {WIRED("a", "tm1629") "stb = 1\nclk = 2\ndin = 3\n", 6, "din needs dout"},
        {WIRED("a", "tm1629") "stb = 1\nclk = 2\ndio = 3\ndout = 4\n", 7, "not both"},
        {WIRED("a", "tm1638") "stb = 1\ndio = 3\n", 1, "needs clk"},
        {WIRED("a", "tm1638") "stb = -1\nclk = 2\ndio = 3\n", 4, "from 0 to 65535"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void mistakes_in_a_panel(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"[panel a]\ngpiochip = sim\n", 1, "needs a board"},
        {"[panel a]\nboard = qyf\n", 1, "needs gpiochip"},
        {"[panel]\nboard = qyf\ngpiochip = sim\n", 1, "needs a name"},
        {"[panel a b]\nboard = qyf\ngpiochip = sim\n", 1, "may only have letters"},
        {"[panel Status]\nboard = qyf\ngpiochip = sim\n", 1, "cannot be called"},
        {DESK DESK, 4, "already a panel called \"desk\""},
        {DESK "[panel Desk]\nboard = qyf\ngpiochip = sim\n", 4, "letter case"},
        {"[panel a]\nboard = led&key\ngpiochip = sim\n", 2, "did you mean \"led-key\"?"},
        {"[panel a]\nboard = tm1638\ngpiochip = sim\n", 2, "write chip = tm1638"},
        {"[panel a]\nboard = ./none\ngpiochip = sim\n", 2, "No such file"},
        {"[panel a]\nboard = tm1637\ngpiochip = sim\n", 2, "tm1637-clock"},
        {DESK "brightnes = 1\n", 4, "did you mean \"brightness\"?"},
        {DESK "host = a\n", 4, "it belongs in [mqtt]"},
        {DESK "expire = 5\n", 4, "it belongs in [dial] or [page]"},
        {"[daemon]\ntext = a\n", 2, "it belongs in [panel] or [display] or [page]"},
        {DESK "brightness = 9\n", 4, "from 0 to 8"},
        {DESK "clock_khz = 1001\n", 4, "from 1 to 1000"},
        {DESK "scan_ms = 0\n", 4, "from 1 to"},
        {DESK "min_press_ms = 2s\n", 4, "from 0 to 1000"},
        {DESK "addressing = fix\n", 4, "did you mean \"fixed\"?"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void mistakes_in_chords_and_actions(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {DESK "chord.x = s1\n", 4, "two or more keys"},
        {DESK "chord.x = s1+S1\n", 4, "twice"},
        {DESK "chord.x = s1+s9\n", 4, "no key \"s9\""},
        {DESK "chord.s1 = s2+s3\n", 4, "already has a key"},
        {DESK "chord.x = s1+s2\nchord.y = s2 + s1\n", 5, "same keys as chord.x"},
        {DESK "chord.x = s1+s2\nchord.y = x+s3\n", 5, "no key \"x\""},
        {DESK "on.s1 = next_page\n", 4, "on.KEY.EVENT"},
        {DESK "on.s9.press = next_page\n", 4, "no key \"s9\""},
        {DESK "on.s1.longpress = next_page\n", 4, "did you mean \"long_press\"?"},
        {DESK "on.s1.repeat = next_page\n", 4, "repeat_ms is 0"},
        {DESK "double_click_ms = 0\non.s1.double_click = next_page\n", 5, "double_click_ms is 0"},
        {DESK "on.s1.press = nextpage\n", 4, "did you mean \"next_page\"?"},
        {DESK "on.s1.press =\n", 4, "unknown action"},
        {DESK "on.s1.press = next_page dsek\n", 4, "did you mean \"desk\"?"},
        {DESK "on.s1.press = brightness 9\n", 4, "from 0 to 8"},
        {DESK "on.s1.press = brightness\n", 4, "+1 or -1"},
        {DESK "on.s1.press = toggle lamp\n", 4, "no LED \"lamp\""},
        {DESK "on.s1.press = publish\n", 4, "needs a topic"},
        {DESK "on.s1.press = publish a/+/b ON\n", 4, "wildcard"},
        {DESK "on.s1.press = publish $SYS/x ON\n", 4, "may not hold $"},
        {DESK "on.s1.press = publish a {\"text\":\"no #1\"}\n", 4, "cut the payload short"},
        {OWN_NODE "on.s1.press = publish ledkey/n/desk/key/s2 {}\n", 6, "forge"},
        {OWN_NODE "on.s1.press = publish ledkey/n/status offline\n", 6, "forge"},
        {OWN_NODE "on.s1.press = publish ledkey/n/desk/status offline\n", 6, "forge"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void publish_takes_its_topic_and_payload_as_typed(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"publish ledkey/n/desk/display/set a  b # c", "ledkey/n/desk/display/set", "a  b"},
        {"publish ledkey/n2/status x", "ledkey/n2/status", "x"},
        {"PUBLISH \"z/Living room/set\" \"ON\"", "z/Living room/set", "ON"},
        {"\"publish a {\"text\":\"no #1\"}\"", "a", "{\"text\":\"no #1\"}"},
        {"publish bell", "bell", ""},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        AUTO_FREE char *text = repeated(OWN_NODE "on.s1.press = ", "", 0, cases[i][0]);
        struct config *config = good_config(text);
        assert_string_equal(config->panels[0].actions.items[0].publish.topic, cases[i][1]);
        assert_string_equal(config->panels[0].actions.items[0].publish.payload, cases[i][2]);
        config_free(config);
    }
}

/* expected has a panel's index and a digit's for each digit. */
static void assert_digits(const struct config *config, const char *name, const char *expected)
{
    const struct display_config *display = &config->displays[config_find_display(config, name)];
    assert_int_equal(display->digit_count, (strlen(expected) + 1) / 3);
    for (size_t i = 0; i < display->digit_count; i++) {
        assert_int_equal(display->digits[i].panel, expected[3 * i] - '0');
        assert_int_equal(display->digits[i].digit, expected[3 * i + 1] - '0');
    }
}

static void displays_split_and_join_panels(void **state)
{
    (void)state;
    struct config *config = good_config("[display wide]\ndigits = Shelf desk:1-2\n"
                                        "[display back]\ndigits = desk:8–6, desk:4\n" DESK SHELF);
    assert_int_equal(config_find_display(config, "shelf"), 1);
    assert_int_equal(config_find_display(config, "other"), -ENOENT);
    assert_digits(config, "wide", "10 11 12 13 00 01");
    assert_digits(config, "back", "07 06 05 03");
    assert_digits(config, "desk", "02 04");
    assert_digits(config, "shelf", "");
    config_free(config);

    config = good_config(DESK SHELF "[display all]\ndigits = desk shelf\n[page p]\ntext = hi\n");
    assert_int_equal(config->pages[0].display, 2);
    config_free(config);
}

static void mistakes_in_displays_and_pages(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {DESK "[display a]\n", 4, "needs digits"},
        {DESK "[display desk]\ndigits = desk:1\n", 4, "already a panel"},
        {DESK "[display instance]\ndigits = desk:1\n", 4, "cannot be called"},
        {DESK "[display a]\ndigits = dsk\n", 5, "did you mean \"desk\"?"},
        {DESK "[display a]\ndigits = desk:5-9\n", 5, "has digits 1 to 8"},
        {DESK "[display a]\ndigits = desk:0\n", 5, "has digits 1 to 8"},
        {DESK "[display a]\ndigits = desk:1..4\n", 5, "not a range"},
        {DESK "[display a]\ndigits = desk:1-4\n[display b]\ndigits = desk:4-8\n", 7,
         "digit 4 of desk is already in display a"},
        {DESK "text = hi\n[display a]\ndigits = desk\n", 4, "set it in a [display]"},
        {DESK "[display a]\ndigits = desk\n[page p]\ndisplay = desk\ntext = x\n", 7, "no digits"},
        {"[page p]\ntext = x\n", 1, "no display"},
        {DESK SHELF "[page p]\ntext = x\n", 7, "needs display = NAME"},
        {DESK "[page p]\n", 4, "needs one of topic, file, system, dial, clock and text"},
        {DESK "[page p]\ntext = x\nclock = yes\n", 4, "only one of"},
        {DESK "[page p]\ntext = x\n[page P]\ntext = y\n", 6, "already a page"},
        {DESK "[page p]\ntopic = a/#/b\n", 5, "whole level"},
        {DESK "[page p]\ntopic = a+\n", 5, "whole level"},
        {DESK "[page p]\ntopic = #\n", 5, "needs double quotes"},
        {DESK "[page p]\ntopic = a\nfield = a.b.\n", 6, "joined by dots"},
        {DESK "[page p]\ntopic = a\ndecimals = 10\n", 6, "from 0 to 9"},
        {DESK "[page p]\ntopic = a\nsuffix = 12345678901234567\n", 6, "the limit is 16"},
        {DESK "[page p]\nclock = yes\nexpire = 5\n", 6, "only with a topic, file or system"},
        {DESK "[page p]\nclock = %9999Y\n", 5, "field width"},
        {DESK "[page p]\nclock = HH:MM\n", 5, "such as %H.%M"},
        {DESK "[page p]\ntext = x\nseconds = 1,500\n", 6, "such as 5 or 0.25"},
        {DESK "[page p]\ntext = x\nseconds = 31536001\n", 6, "from 0 to 31536000"},
        {DESK "[page p]\ntext = x\nalign = centre\n", 6, "did you mean \"center\"?"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void counts_have_limits(void **state)
{
    (void)state;
    AUTO_FREE char *panels = repeated("", "[panel p%u]\nchip = tm1638\ngpiochip = sim\n", 64, "");
    AUTO_FREE char *head = repeated(panels, "", 0, "[display all]\ndigits =");
    AUTO_FREE char *joined = repeated(head, " p%u", 64, "");
    struct config *config = good_config(joined);
    assert_int_equal(config->displays[64].digit_count, 512);
    config_free(config);

    AUTO_FREE char *one_more = repeated(panels, "", 0, DESK);
    AUTO_FREE char *displays =
        repeated(panels, "[display d%u]\ndigits = p%u:1\n", 64, "[display last]\ndigits = p1:2\n");
    AUTO_FREE char *pages = repeated(DESK, "[page p%u]\ntext = x\n", 257, "");
    AUTO_FREE char *chords =
        repeated("[panel a]\nboard = qyf\ngpiochip = sim\n", "chord.c%u = s16+s%u\n", 15,
                 "chord.x = s1+s2\nchord.y = s1+s3");
    const struct refusal refusals[] = {
        {one_more, 193, "at most 64 panels"},
        {displays, 321, "at most 128"},
        {pages, 516, "at most 256 pages"},
        {chords, 20, "at most 16 chords"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void all_errors_come_at_once_in_line_order(void **state)
{
    (void)state;
    static const char text[] = "[page p]\ntext = x\nblink = 2\n" DESK "oops\n[mqtt]\nport = 0\n";
    struct errors errors;
    assert_int_equal(
        config_parse(&(struct config *){NULL}, "t.ini", text, strlen(text), errors_start(&errors)),
        -EINVAL);
    assert_string_equal(
        errors.text,
        "t.ini:3: blink must be yes, no or colon, not \"2\"\n"
        "t.ini:7: expected NAME = VALUE, a [section], or a comment that starts with #\n"
        "t.ini:9: port must be a whole number from 1 to 65535, not \"0\"\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_simulated_panel_needs_two_settings),
        cmocka_unit_test(panels_share_clock_and_data_but_nothing_else),
        cmocka_unit_test(mistakes_in_a_panel),
        cmocka_unit_test(mistakes_in_chords_and_actions),
        cmocka_unit_test(publish_takes_its_topic_and_payload_as_typed),
        cmocka_unit_test(displays_split_and_join_panels),
        cmocka_unit_test(mistakes_in_displays_and_pages),
        cmocka_unit_test(counts_have_limits),
        cmocka_unit_test(all_errors_come_at_once_in_line_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
