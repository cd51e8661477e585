#include "loading.h"

/* The pins are on lines 3 to 5, or with ON, 4 to 6. */
#define PANEL(name) "[panel " name "]\nchip = tm1638\n"
#define ON(name, gpiochip) PANEL(name) "gpiochip = " gpiochip "\n"
#define PINS(stb, clk, dio) "stb = " stb "\nclk = " clk "\ndio = " dio "\n"

static void lines_need_no_gpiochip_if_they_have_a_name_or_a_chip(void **state)
{
    (void)state;
    struct config *config = good_config(
        PANEL("box") PINS("aobus-banks:10", "periphs-banks:10", "GPIO22") //
        PANEL("pc")
            PINS("INT34C6:00:1", "INT34C6:00:2", "/dev/gpiochip1:a name of thirty-one bytes, all"));
    assert_null(config->panels[0].wiring.gpiochip);
    assert_string_equal(config->panels[0].wiring.lines[PIN_STB], "aobus-banks:10");
    assert_string_equal(config->panels[0].wiring.lines[PIN_DOUT], "GPIO22");
    config_free(config);

    static const struct refusal refusals[] = {
        {PANEL("a") PINS("A", "B", "22"), 5, "dio = 22 needs gpiochip"},
        {PANEL("a") "stb = A\ndio = B\n", 1, "needs clk"},
        {PANEL("a") PINS("x:", "B", "C"), 3, "from 0 to 65535"},
        {PANEL("a") PINS("x:-1", "B", "C"), 3, "from 0 to 65535"},
        {PANEL("a") PINS("x:1", "/dev/x:01", "C"), 4, "clashes with stb"},
        {PANEL("a") PINS("A", "B", "C") PANEL("b") PINS("A", "B", "C"), 8, "an stb of its own"},
        {PANEL("a") PINS("A", "B", "C") ON("b", "x") PINS("1", "2", "B"), 11, "clashes with clk"},
        {PANEL("a") PINS("x:1", "B", "C") ON("b", "x") PINS("1", "B", "C"), 9, "clashes with stb"},
        {ON("a", "x") PINS("y:1", "y:1", "3"), 5, "clashes with stb"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

/* A line's own name may have a colon. */
static void what_could_be_a_name_stays_valid(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {ON("a", "x") PINS("led:red", "led:green", "3"), 0, NULL},
        {ON("a", "x") PINS("out:", "2", "3"), 4, "from 0 to 65535"},
        {ON("a", "x") PINS("1", "x:1", "3"), 5, "clashes with stb"},
        {ON("a", "x") PINS("o:1", "2", "3") ON("b", "y") PINS("o:1", "2", "3"), 10, "clashes"},
        {ON("a", "sim") PINS("A", "B", "C") PANEL("b") PINS("A", "B", "C"), 0, NULL},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

#define TM1637(name, clk, dio)                                                                     \
    "[panel " name "]\nboard = tm1637-clock\nclk = " clk "\ndio = " dio "\n"

static void a_two_wire_chip_shares_only_its_clock(void **state)
{
    (void)state;
    struct config *config =
        good_config(TM1637("a", "B", "C") TM1637("b", "B", "D") PANEL("c") PINS("A", "B", "E"));
    assert_true(config->panels[0].wiring.two_wire);
    assert_int_equal(config->panels[0].wiring.clock_khz, 100);
    config_free(config);

    static const struct refusal refusals[] = {
        {TM1637("a", "B", "C") TM1637("b", "B", "C"), 8, "a two-wire chip needs a dio of its own"},
        {TM1637("a", "B", "C") PANEL("b") PINS("A", "D", "C"), 9, "needs a dio of its own"},
        {TM1637("a", "B", "C") "stb = A\n", 5, "the tm1637 has no STB: give only clk and dio"},
        {TM1637("a", "B", "C") "clock_khz = 250\n", 5, "from 1 to 200"},
        {"[panel a]\nchip = tm1650\n", 1, "or its pins: clk and dio"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

#define STB(text) ON("a", "x") PINS(text, "2", "3"), 4

static void a_mistyped_pin_gets_a_warning_that_says_what_to_write(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {STB("GPIO 17"), "write GPIO17"},
        {STB("BCM17"), "write GPIO17"},
        {STB("BCM GPIO 17"), "write GPIO17"},
        {STB("gpio17"), "write GPIO17"},
        {STB("GPIO pin 17"), "write GPIO17"},
        {STB("GPIO17,"), "write GPIO17"},
        {STB("GPIO17 (pin 11)"), "write GPIO17"},
        {STB("pin 11"), "for pin 11 of a Raspberry Pi, write GPIO17"},
        {STB("Physical Pin 40"), "write GPIO21"},
        {STB("pin 9"), "which gpioinfo lists"}, /* ground */
        {STB("17,"), "write 17"},
        {STB("17 (pin 11)"), "write 17"},
        {STB("y:17."), "write 17"},
        {STB("11 (GPIO17)"), "write GPIO17"},
        {STB("pin 11/BCM 17"), "write GPIO17"},
        {STB("11 (physical)"), "for pin 11 of a Raspberry Pi, write GPIO17"},
        {STB("GPIO0 (BCM17)"), "write just one line's name or offset"},
        {STB("17 or 18"), "write just one line's name or offset"},
        {STB("0,64,0"), "write just one line's name or offset"}, /* from a vfd.conf */
        {STB("gpiochip0 17"), "write gpiochip0:17"},
        {STB("periphs-banks/63"), "write periphs-banks:63"},
        {PANEL("a") PINS("A", "B", "17,"), 5, "write GPIO17"},
        /* Names that real boards have. */
        {STB("GPIO17"), NULL},
        {STB("GPIOAO_10"), NULL},
        {STB("GPIO1_A0"), NULL},
        {STB("GPIO_17"), NULL},
        {STB("PIN_11"), NULL},
        {STB("3V3_EN"), NULL},
        {STB("7J1 Header Pin11"), NULL},
        {STB("P8_03 [mmc1_dat6]"), NULL},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

#define BARE(chip) "[panel a]\nchip = " chip "\ngpiochip = sim\n"

static void a_chord_that_the_chip_cannot_report_gets_a_warning(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {BARE("tm1637") "chord.x = ks1k1+ks2k1\n", 4, "the tm1637 reports one key at a time"},
        {BARE("ttr380a1f") "chord.x = tp0+tp1\n", 4, "can never be pressed"},
        /* The first is the one kind of pair that has a code. */
        {BARE("tm1650") "chord.x = ki1dig2+ki2dig2\nchord.y = ki1dig2+ki2dig3\n", 5, "never"},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

static void ack_no_is_for_two_wires_and_leaves_no_keys(void **state)
{
    (void)state;
#define SIX_KEYS "[panel a]\nboard = tm1637-6-keys\ngpiochip = sim\n"
    struct config *config = good_config(
        SIX_KEYS "ack = no\n[panel b]\nboard = tm1637-6-keys\ngpiochip = sim\nack = yes\n");
    assert_true(config->panels[0].wiring.no_ack);
    assert_int_equal(panel_config_key_count(&config->panels[0]), 0);
    assert_false(config->panels[1].wiring.no_ack);
    assert_int_equal(panel_config_key_count(&config->panels[1]), 6);
    config_free(config);

    static const struct refusal refusals[] = {
        {DESK "ack = no\n", 4, "only for two-wire chips"},
        {SIX_KEYS "ack = maybe\n", 4, "yes or no"},
        {SIX_KEYS "ack = no\non.s1.press = clear\n", 5, "the chip's keys are not read"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_need_no_gpiochip_if_they_have_a_name_or_a_chip),
        cmocka_unit_test(a_mistyped_pin_gets_a_warning_that_says_what_to_write),
        cmocka_unit_test(a_two_wire_chip_shares_only_its_clock),
        cmocka_unit_test(a_chord_that_the_chip_cannot_report_gets_a_warning),
        cmocka_unit_test(ack_no_is_for_two_wires_and_leaves_no_keys),
        cmocka_unit_test(what_could_be_a_name_stays_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
