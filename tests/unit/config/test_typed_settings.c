/* What people type: other ways to write a value, and valid lines that were probably not meant. */
#include "loading.h"

#define SIM "[panel a]\ngpiochip = sim\n"
#define ACTION DESK "on.s1.click = "
#define DIAL DESK "[dial d]\n"
#define INDICATOR DESK "[indicator i]\nled = led1\ntopic = a\n" /* six lines */
#define KEYPAD DESK "[keypad k]\nkeys = s1:1\nlength = 4\n"     /* six lines */
#define PAGE DESK "[page p]\ntopic = a\n"                       /* five lines */

static void a_comment_that_cuts_a_text_gets_a_warning(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {DESK "text = Room #1\n", 4, "so text is \"Room\""},
        {DESK "text = Room # 12\n", 4, "double quotes"},
        {DESK "text = #1\n", 4, "so text is \"\""},
        {DESK "exit_text = bye ;-)\n", 4, "so exit_text is \"bye\""},
        {PAGE "prefix = #\n", 6, "double quotes"},
        {DESK "[page p]\nclock = %H ;%M\n", 5, "so clock is \"%H\""},
        {DESK "on.s1.press = publish lamp/color #ff0000\n", 4, "double quotes"},
        {DESK "text = \"Room #1\" #2\n", 0, NULL},
        {DESK "text = Room#1\n", 0, NULL},
        {DESK "text = HI # 2 letters\n", 0, NULL},
        {DESK "text = HI ## a greeting\n", 0, NULL},
        {DESK "text = HI ;\n", 0, NULL},
        {DESK "brightness = 2 #dim\n", 0, NULL},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

static void two_actions_on_one_line_get_a_warning(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {DESK "on.s1.click = publish a/b ON; toggle led1\n", 4, "use two on.s1.click lines"},
        {DESK "on.s1.click = publish a/b ON, next_page\n", 4, "use two"},
        {DESK "on.s1.click = publish a/b {\"a\":1} && Publish c d\n", 4, "use two"},
        {DESK "on.s1.click = next_page ; toggle led1\n", 4, "use two"},
        {DIAL "publish = a/b {value}; toggle led1\n", 5, "no other action can follow"},
        {KEYPAD "publish = a/b {value} ; publish c {value}\n", 7, "no other action can follow"},
        {DESK "on.s1.click = publish a/b 1;2;3\n", 0, NULL},
        {DESK "on.s1.click = publish a/b {\"say\":\"on; toggle it\"}\n", 0, NULL},
        {DESK "on.s1.click = toggle led1 # toggle the first\n", 0, NULL},
        {DESK "on.s1.click = publish a/b ON\non.s1.click = toggle led1\n", 0, NULL},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

static void a_flood_of_warnings_leaves_the_file_valid(void **state)
{
    (void)state;
    AUTO_FREE char *text = repeated(DESK, "[page p%u]\ntext = Room #%u\n", 256, "");
    config_free(good_config(text));
}

static void times_take_units(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int64_t ms;
    } cases[] = {
        {"90", 90000},      {"0.25", 250},           {"500ms", 500},   {"5s", 5000},
        {"10m", 600000},    {"2h", 7200000},         {"1d", 86400000}, {"1.5 Hours", 5400000},
        {"1h30m", 5400000}, {"1 h 30 min", 5400000}, {"1:30", 90000},  {"0s", 0},
        {"Never", 0},       {"365d", 31536000000}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        AUTO_FREE char *text = repeated(PAGE "expire = ", "", 0, cases[i].text);
        struct config *config = good_config(text);
        assert_int_equal(config->sources[0].expire_ms, cases[i].ms);
        config_free(config);
    }

    struct config *config =
        good_config("[mqtt]\nkeepalive = 2m\n" DESK "scan_ms = 20ms\nlong_press_ms = 1.5s\n"
                    "double_click_ms = +250\nrepeat_ms = 1s\n[page p]\ntext = x\nseconds = "
                    "5s\nscroll_ms = 0.5s\n");
    assert_int_equal(config->broker.keepalive_s, 120);
    assert_int_equal(config->panels[0].wiring.scan_ms, 20);
    assert_int_equal(config->panels[0].long_press_ms, 1500);
    assert_int_equal(config->panels[0].double_click_ms, 250);
    assert_int_equal(config->panels[0].repeat_ms, 1000);
    assert_int_equal(config->pages[0].turn_ms, 5000);
    assert_int_equal(config->pages[0].scroll_ms, 500);
    config_free(config);
}

static void unclear_times_are_refused(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {PAGE "expire = 1 30\n", 6, "a time with a unit"},
        {PAGE "expire = 1h30\n", 6, "a time with a unit"},
        {PAGE "expire = 5s5s\n", 6, "a time with a unit"},
        {PAGE "expire = 2 months\n", 6, "a time with a unit"},
        {PAGE "expire = -5s\n", 6, "a time with a unit"},
        {PAGE "expire = 366d\n", 6, "from 0 to 31536000 seconds"},
        {PAGE "expire = 99999999999999999999999h\n", 6, "from 0 to 31536000 seconds"},
        {PAGE "expire = 0.0001\n", 6, "0 or at least 1ms"},
        {DESK "long_press_ms = 0.8\n", 4, "whole milliseconds"},
        {DESK "scan_ms = off\n", 4, "whole milliseconds"},
        {DESK "scan_ms = 2s\n", 4, "from 1 to 1000 ms"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void a_section_without_a_name_may_come_again(void **state)
{
    (void)state;
    struct config *config =
        good_config("[mqtt]\nport = 7\n[daemon]\n[homeassistant]\n" DESK
                    "[MQTT]\nhost = b\n[daemon]\ncpu = 1\n[homeassistant]\ndiscovery = no\n");
    assert_int_equal(config->broker.port, 7);
    assert_string_equal(config->broker.host, "b");
    assert_int_equal(config->cpu, 1);
    assert_false(config->discovery);
    config_free(config);

    struct board *board =
        good_board("[board]\nchip = tm1638\n[leds]\na = 1.1\n[keys]\n[leds]\nb = 1.2\n");
    assert_int_equal(board_find_led(board, "b"), 1);
    board_free(board);

    static const struct refusal refusals[] = {
        {"[mqtt]\n[mqtt]\nprot = 1\n", 3, "did you mean \"port\"?"},
        {"[mqtt]\n[mqtt other]\n", 2, "takes no name"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void other_programs_words_get_ours_as_a_hint(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {DESK "clock = 27\n", 4, "did you mean \"clk\"? If not, it belongs in [page]"},
        {DESK "SCL = 27\n", 4, "did you mean \"clk\"?"},
        {DESK "data = 22\n", 4, "did you mean \"dio\"?"},
        {DESK "cs = 17\n", 4, "did you mean \"stb\"?"},
        {DESK "stb_pin = 17\n", 4, "did you mean \"stb\"?"},
        {DESK "pin_strobe = 17\n", 4, "did you mean \"stb\"?"},
        {DESK "clock_pin = 27\n", 4, "did you mean \"clk\"?"},
        {DESK "clock_hz = 500\n", 4, "did you mean \"clock_khz\"?"},
        {DESK "long_press = 1s\n", 4, "did you mean \"long_press_ms\"?"},
        {DESK "on_s1_click = next_page\n", 4, "did you mean \"on.KEY.EVENT\"?"},
        {PAGE "unit_of_measurement = W\n", 6, "did you mean \"suffix\"?"},
        {PAGE "value_template = a\n", 6, "did you mean \"field\"?"},
        {"[mqtt]\nbroker = a\n", 2, "did you mean \"host\"?"},
        {"[mqtt]\nmqtt_user = a\n", 2, "did you mean \"username\"?"},
        {"[mqtt]\non.s1.click = next_page\n", 2, "it belongs in [panel]"},
        {"[broker]\n", 1, "did you mean \"mqtt\"?"},
        {"[Home Assistant]\n", 1, "did you mean \"homeassistant\"?"},
        {"[panel.desk]\n", 1, "[panel desk]"},
        {"[page:time]\n", 1, "[page time]"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void a_board_by_its_title_or_chip_gets_its_name_as_a_hint(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {SIM "board = QYF-TM1638\n", 3, "did you mean \"qyf\"?"},
        {SIM "board = QYF-TM1638 Ver 1.0\n", 3, "did you mean \"qyf-v1\"?"},
        {SIM "board = TM1638 LED & KEY module\n", 3, "did you mean \"led-key\"?"},
        {SIM "board = JY-LKM1638\n", 3, "did you mean \"lkm1638\"?"},
        {SIM "board = Tanix TX3 Mini\n", 3, "did you mean \"tanix-tx3-mini\"?"},
        {SIM "board = tx3mini\n", 3, "did you mean \"tanix-tx3-mini\"?"},
        {SIM "board = TM1638\n", 3, "led-key, lkm1638, lkm1638-green-first, qyf, qyf-v1."},
        {SIM "board = fd628\n", 3, "boards that have it: tanix-tx3-mini, x96-max."},
        {SIM "board = tm1629\n", 3, "not a board: write chip = tm1629"},
        {SIM "chip = led-key\n", 3, "write board = led-key"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void mistaken_words_in_values_and_actions_get_a_hint(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {ACTION "prev_page\n", 4, "did you mean \"previous_page\"?"},
        {ACTION "next page\n", 4, "did you mean \"next_page\"?"},
        {ACTION "text HI\n", 4, "did you mean \"show\"?"},
        {ACTION "timer 5m\n", 4, "did you mean \"countdown\"?"},
        {"[panel a]\nboard = led-key\ngpiochip = sim\nchord.up-left = s1+s2\nchord.sup = "
         "s1+s3\non.up.click = clear\n",
         6, "did you mean \"up-left\"?"},
        {ACTION "toggle desk:led1\n", 4, "did you mean \"led1\"?"},
        {DESK "on.s1.hold = clear\n", 4, "did you mean \"long_press\"?"},
        {DESK "on.timer.finished = clear\n", 4, "write on.countdown.finished"},
        {DESK "on.countdown_finished = clear\n", 4, "write on.countdown.finished"},
        {DESK "s1.click = clear\n", 4, "did you mean \"on.KEY.EVENT\"?"},
        {DESK "debounce_ms = 20\n", 4, "did you mean \"min_press_ms\"?"},
        {DESK "[page p]\nsystem = ip\n", 5, "did you mean \"address\"?"},
        {DESK "[page p]\nsystem = temp\n", 5, "did you mean \"temperature\"?"},
        {DESK "[indicator i]\ntopic = a\nbrightness = 5\n", 6,
         "unknown panel \"5\"; expected desk"},
        {"[panel a]\nboard = qyf\ngpiochip = simulator\n", 3, "write gpiochip = sim"},
        {"[mqtt]\nprotocol = MQTTv311\n", 2, "did you mean \"3.1.1\"?"},
        {"[mqtt]\nprotocol = 3.1\n", 2, "did you mean \"3.1.1\"?"},
        {"[mqtt]\nprotocol = 5.0\n", 2, "did you mean \"5\"?"},
        {"[mqtt]\nprotocol = v5\n", 2, "did you mean \"5\"?"},
        {"[mqtt]\nprotocol_version = 5\n", 2, "did you mean \"protocol\"?"},
        {DIAL "minimum = 5\n", 5, "did you mean \"min\"?"},
        {DIAL "panel = desk\n", 5, "did you mean \"display\"?"},
        {KEYPAD "submit = s2\n", 7, "did you mean \"enter\"?"},
        {"[homeassistant]\nenabled = no\n", 2, "did you mean \"discovery\"?"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void other_programs_habits_in_actions_get_a_warning(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {ACTION "publish a/b 'ON'\n", 4, "the quotes around 'ON' are part of it"},
        {ACTION "show “HI”\n", 4, "are part of it"},
        {ACTION "publish 'a b/c' ON\n", 4, "the topic is 'a, with that quote"},
        {ACTION "publish a/b {“state”:“ON”}\n", 4, "plain double quotes"},
        {ACTION "publish a/b {'state':'ON'}\n", 4, "plain double quotes"},
        {ACTION "publish a/b {\"a\":{\"b\":1}\n", 4, "do not pair up"},
        {ACTION "publish a/b {\"a\":1, }\n", 4, "remove the comma"},
        {ACTION "publish a/b, ON\n", 4, "the topic is \"a/b,\""},
        {ACTION "publish a/b=ON\n", 4, "a blank and the payload"},
        {ACTION "publish -t a/b -m ON\n", 4, "the topic is \"-t\""},
        {ACTION "publish a/b ON and toggle led1\n", 4, "use two"},
        {ACTION "show desk HI\n", 4, "write @desk"},
        {ACTION "show HI @Desk\n", 4, "write @desk"},
        {DIAL "publish = publish a/b {value}\n", 5, "the topic is \"publish\""},
        {DIAL "publish = a/b {{value}}\n", 5, "only {value} is replaced"},
        {DIAL "publish = a/b ${value}\n", 5, "only {value} is replaced"},
        {DIAL "publish = a/b {\"a\":{value}\n", 5, "do not pair up"},
        {KEYPAD "publish = a/b {\"code\": {value}}\n", 7, "in quotes"},
        {ACTION "publish a/b {\"say\":\"it's “ok” \\\"}\"}\n", 0, NULL},
        {ACTION "publish a/b 'tis\n", 0, NULL},
        {ACTION "show desk\n", 0, NULL},
        {ACTION "show \"desk HI\"\n", 0, NULL},
        {ACTION "show @desk desk HI\n", 0, NULL},
        {DIAL "publish = a/b {\"a\":{value}}\n", 0, NULL},
        {KEYPAD "publish = a/b {\"code\":\"{value}\"}\n", 0, NULL},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

static void rules_and_times_that_would_never_do_as_meant_get_a_warning(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {INDICATOR "map = false: on ; true: off\n", 7, "put commas between the parts of map"},
        {INDICATOR "where = a = 1 ; b = 2\n", 7, "put commas between the parts of where"},
        {INDICATOR "map = 'ON': on\n", 7, "use double quotes"},
        {INDICATOR "map = open: on, else: off\n", 7, "write *"},
        {INDICATOR "map = 10-20: on\n", 7, "no ranges"},
        {INDICATOR "map = 1..5: on\n", 7, "no ranges"},
        {INDICATOR "pattern = /(\\d+)/\n", 7, "the slashes"},
        {KEYPAD "secret = yes\n[page p]\ntopic = ledkey/+/+/event\n", 7,
         "[page p] gets the entries"},
        {KEYPAD "secret = yes\npublish = a/b {value}\n[dial d]\ntopic = a/#\n", 7, "through a/#"},
        {KEYPAD "secret = yes\n[page p]\ntopic = ledkey/+/+/stats\n", 0, NULL},
        {KEYPAD "[page p]\ntopic = ledkey/+/+/event\n", 0, NULL},
        {PAGE "scale = 0\n", 6, "write decimals = 0"},
        {DIAL "step = 250\n", 5, "whole range, 0 to 100"},
        {DIAL "step = 100\n", 0, NULL},
        {DESK "night = 10:30-7:00\n", 4, "24-hour clock"},
        {DESK "long_press_ms = 2\n", 4, "write 2s"},
        {INDICATOR "map = \"default\": on, 2026-01-02: blink, -5: off # as in: the manual\n", 0,
         NULL},
        {DESK "night = 1:00-7:00\n", 0, NULL},
        {DESK "night = 18:00-8:00\n", 0, NULL},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_comment_that_cuts_a_text_gets_a_warning),
        cmocka_unit_test(two_actions_on_one_line_get_a_warning),
        cmocka_unit_test(a_flood_of_warnings_leaves_the_file_valid),
        cmocka_unit_test(times_take_units),
        cmocka_unit_test(unclear_times_are_refused),
        cmocka_unit_test(a_section_without_a_name_may_come_again),
        cmocka_unit_test(other_programs_words_get_ours_as_a_hint),
        cmocka_unit_test(a_board_by_its_title_or_chip_gets_its_name_as_a_hint),
        cmocka_unit_test(mistaken_words_in_values_and_actions_get_a_hint),
        cmocka_unit_test(other_programs_habits_in_actions_get_a_warning),
        cmocka_unit_test(rules_and_times_that_would_never_do_as_meant_get_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
