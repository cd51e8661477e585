/* What --check says about sources and indicators. */
#include "loading.h"

#define PAGE DESK "[page p]\ntopic = t\n"           /* five lines */
#define INDICATOR DESK "[indicator i]\ntopic = t\n" /* five lines */

static void wrong_sources_are_refused_with_their_line(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {PAGE "file = f\n", 4, "only one of topic, file and system"},
        {DESK "[page p]\nsystem = cpu\ntext = a\n", 4, "may have only one of"},
        {DESK "[page p]\nsystem = temprature\n", 5, "\"temperature\""},
        {DESK "[page p]\nfile = f\npoll = 10ms\n", 6, "from 0.1 to 86400 seconds"},
        {DESK "[page p]\ntext = a\nmap = a: b\n", 6, "only with a topic, file or system"},
        {PAGE "poll = 5\n", 6, "only with file or system"},
        {PAGE "where = idx\n", 6, "FIELD = VALUE"},
        {PAGE "where = idx: 42\n", 6, "not \"idx: 42\""},
        {PAGE "where = a = 1, b >= 2\n", 6, "not \"b >= 2\""},
        {PAGE "where = a != 1\n", 6, "FIELD = VALUE"},
        {PAGE "where = a =\n", 6, "FIELD = VALUE"},
        {PAGE "where = a = \"b\n", 6, "not closed"},
        {PAGE "pattern = t=(\\d+\n", 6, "missing closing parenthesis"},
        {PAGE "pattern = t=\\X+\n", 6, "may not have \\X"},
        {PAGE "pattern = (*sr:\\w+)\n", 6, "or a script run"},
        {PAGE "missing = forget\n", 6, "keep"},
        {PAGE "scale = 1,000\n", 6, "could mark decimals or thousands"},
        {PAGE "format = untill\n", 6, "\"until\""},
        {PAGE "format = %Q\n", 6, "unknown code"},
        {PAGE "format = %H\nzeros = yes\n", 7, "neither decimals nor zeros"},
        {PAGE "format = text\nscale = 2\n", 6, "do not apply"},
        {PAGE "format = since\nrate = yes\n", 6, "a rate is a number"},
        {DESK "[dial d]\nformat = until\n", 5, "duration"},
        {PAGE "timezone = Asia/Tokyo\n", 6, "only to a clock"},
        {DESK "[page p]\nclock = yes\ntimezone = Tokyo\n", 6, "unknown time zone \"Tokyo\""},
        {DESK "[page p]\nclock = yes\nskip = unknown\n", 6, "only with a topic"},
        {DESK "[page p]\nsystem = cpu\ntime_field = a\n", 6, "only with a topic or a file"},
        {PAGE "skip = yes\n", 6, "always"},
        {PAGE "offset = nan\n", 6, "must be a number"},
        {PAGE "map = on\n", 6, "a rule is VALUE: RESULT"},
        {PAGE "map = a: b,, c: d\n", 6, "a rule is VALUE: RESULT"},
        {PAGE "map = a:\n", 6, "a rule is VALUE: RESULT"},
        {PAGE "map = a\"b\": c\n", 6, "a rule is VALUE: RESULT"},
        {PAGE "map = a: b, >hot: c\n", 6, "\">hot: c\": a comparison needs a number"},
        {PAGE "map = =>5: a\n", 6, "the comparisons are"},
        {PAGE "map = !=0: a\n", 6, "the comparisons are"},
        {PAGE "format = time\n", 6, "duration"},
        {PAGE "format = duration\ndecimals = 1\n", 7, "neither decimals nor zeros"},
        {PAGE "blink = colon\n", 6, "only to a clock"},
        {PAGE "blink = dots\n", 6, "yes, no or colon"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void wrong_indicators_are_refused_with_their_line(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {INDICATOR, 4, "needs one of led, bar and brightness"},
        {INDICATOR "led = desk:led1\nbar = desk\n", 4, "may have only one of"},
        {DESK "[indicator i]\nbar = desk\n", 4, "needs one of topic, file and system"},
        {INDICATOR "led = desk:led9\n", 6, "unknown LED \"led9\""},
        {INDICATOR "led = dsek:led1\n", 6, "\"desk\""},
        {INDICATOR "led = desk:led1 desk:led2\n", 6, "PANEL:LED"},
        {INDICATOR "bar = pad\n[panel pad]\nboard = qyf\ngpiochip = sim\n", 6, "has no LEDs"},
        {INDICATOR "brightness = desk\nmap = night: dim\n", 7, "must be a number"},
        {INDICATOR "led = led1\n[indicator I]\nled = led2\ntopic = t\n", 7, "already an indicator"},
    };
    assert_configs_refused(refusals, ARRAY_LENGTH(refusals));
}

static void likely_slips_get_a_warning(void **state)
{
    (void)state;
    static const struct refusal doubts[] = {
        {PAGE "map = false: OPEn true: Shut\n", 6, "put commas between rules"},
        {PAGE "map = *: a, 1: b\n", 6, "never reached"},
        {PAGE "map = >1000: on, >1400: blink\n", 6, "\">1400: blink\" is never reached"},
        {PAGE "map = <=5: a, 5: b\n", 6, "never reached"},
        {PAGE "map = >5: a, 5: b, >=5: c\n", 6, "\">=5: c\" is never reached"},
        {PAGE "map = <9: a, >3: b, <20: c\n", 6, "\"<20: c\" is never reached"},
        {PAGE "map = on: a, ON: b\n", 6, "never reached"},
        {PAGE "map = >9: a, >=9: b, >5: c, <0: d, 3: e, \"on\": f, on: g, *: h\n", 0, NULL},
        {INDICATOR "led = led1\nmap = >1000: on\n", 7, "999 fits no rule"},
        {INDICATOR "led = led1\nmap = <20: blink, >80: off\n", 7, "20 fits no rule"},
        {INDICATOR "led = led1\nmap = 3: on\n", 7, "*: off"},
        {INDICATOR "led = led1\nmap = >1000: on, *: off\n", 0, NULL},
        {INDICATOR "led = led1\nmap = >0: blink\n", 0, NULL},
        {INDICATOR "led = led1\nmap = <5: off\n", 0, NULL},
        {DESK "[page p]\nfile = /tmp/msg\n", 5, "the service cannot see /tmp"},
        {DESK "[page p]\nfile = /home/pi/msg\n", 5, "the service cannot see /home"},
        {DESK "[page p]\nfile = /tmpfs/msg\n", 0, NULL},
        {DESK "on.s1.press = show HI --duration 5\n", 4, "--duration is shown as text"},
        {DESK "on.s1.press = show --blink HI\n", 4, "--blink is shown as text"},
        {DESK "on.s1.press = show \"a --b\"\non.s2.press = show --on--\n", 0, NULL},
        {PAGE "map = *: a, unknown: b,\n", 0, NULL},
        {PAGE "where = id = 7 and channel = 3\n", 6, "put commas between conditions"},
        {PAGE "where = model = 'Nexus'\n", 6, "double quotes around a text"},
        {PAGE "field = {{ value_json.t }}\n", 6, "not a template"},
        {PAGE "pattern = a #(\\d+)\n", 6, "a comment starts"},
        {DESK "[page p]\nfile = /sys/bus/w1/devices/28-*/temperature\n", 5, "path in full"},
        {DESK "[page p]\nsystem = cpu\nexpire = 1\n", 6, "before it is read again"},
        {INDICATOR "led = desk:led1\nmap = 1: blnik\n", 7, "\"blnik\" turns led1 off"},
        {INDICATOR "led = Desk:LED1\nmap = 1: Blink, 2: off, 3: 1, 4: unknown\n", 0, NULL},
    };
    assert_configs_warned(doubts, ARRAY_LENGTH(doubts));
}

static void a_setting_may_have_a_decimal_comma(void **state)
{
    (void)state;
    struct config *config =
        good_config(PAGE "scale = 0,001\nseconds = 2,5 s\n[dial d]\nstep = 0,5\n");
    assert_true(config->sources[0].scale == 0.001);
    assert_int_equal(config->pages[0].turn_ms, 2500);
    assert_int_equal(config->dials[0].step, 500);
    config_free(config);
}

static void there_may_be_256_sources(void **state)
{
    (void)state;
    AUTO_FREE char *most = repeated(DESK, "[page p%u]\ntopic = t\n", 256, "");
    struct config *config = good_config(most);
    assert_int_equal(config->source_count, 256);
    config_free(config);

    AUTO_FREE char *more =
        repeated(DESK, "[page p%u]\ntopic = t\n", 256, "[indicator i]\nled = led1\nfile = f\n");
    assert_configs_refused(&(struct refusal){more, 3 + 2 * 256 + 1, "at most 256 sources"}, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_sources_are_refused_with_their_line),
        cmocka_unit_test(wrong_indicators_are_refused_with_their_line),
        cmocka_unit_test(likely_slips_get_a_warning),
        cmocka_unit_test(a_setting_may_have_a_decimal_comma),
        cmocka_unit_test(there_may_be_256_sources),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
