/* What reading the file says about actions, dials, keypads and night. */
#include <stdio.h>

#include "api_rig.h"

#define DIAL DESK "[dial d]\n"              /* four lines */
#define PAD DESK "[keypad k]\nenter = s8\n" /* five */
#define TAKEN "[display all]\ndigits = desk\n"

static char said[2048];

static void note(void *userdata, const char *line)
{
    (void)userdata;
    snprintf(said + strlen(said), sizeof(said) - strlen(said), "%s\n", line);
}

static int parse(const char *ini)
{
    const struct config_reporter reporter = {
        .report = note, .warn = note, .read_command = command_read_action};
    struct config *config = NULL;
    said[0] = '\0';
    int result = config_parse(&config, "t.ini", ini, strlen(ini), &reporter);
    config_free(config);
    return result;
}

static void assert_says(const char *const row[3], bool is_valid)
{
    if ((parse(row[0]) == 0) != is_valid || strncmp(said, row[1], strlen(row[1])) != 0 ||
        !strstr(said, row[2]) || strchr(said, '\n')[1])
        fail_msg("for\n%s\nexpected only %s %s\nbut got\n%s", row[0], row[1], row[2], said);
}

static void each_mistake_is_one_error_with_its_line(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {DESK "on.s1.press = show {\"txet\":1}", "t.ini:4:", "did you mean \"text\""},
        {DESK "on.s1.press = show {\"segments\":[256]}", "t.ini:4:", "seven segments"},
        {DESK "on.s1.press = show", "t.ini:4:", "needs a text"},
        {DESK "on.s1.press = show @dsek 1", "t.ini:4:", "did you mean \"desk\""},
        {DESK "on.s1.press = show 1\n" TAKEN, "t.ini:4:", "@NAME"},
        {DESK "on.s1.press = clear desk", "t.ini:4:", "clear @desk"},
        {DESK "on.s1.press = page a", "t.ini:4:", "no [page a]"},
        {DESK "on.s1.press = led led9 on", "t.ini:4:", "unknown LED \"led9\""},
        {DESK "on.s1.press = led led1 green", "t.ini:4:", "not \"green\""},
        {DESK "on.s1.press = led led1", "t.ini:4:", "and a value"},
        {DESK "on.s1.press = countdown soon", "t.ini:4:", "not \"soon\""},
        {DESK "on.s1.press = countdown 500ms", "t.ini:4:", "whole seconds"},
        {DESK "on.s1.press = countdown 1 30", "t.ini:4:", "whole seconds"},
        {DESK "on.s1.press = dial e +1\n[dial d]", "t.ini:4:", "no [dial e]"},
        {DESK "on.s1.press = dial d 1\n[dial d]", "t.ini:4:", "dial target +1"},
        {DESK "on.s1.press = dial d +0.5\n[dial d]", "t.ini:4:", "number of steps"},
        {DESK "on.countdown.done = clear", "t.ini:4:", "on.countdown.finished"},
        {DESK "on.countdown.finished = clear\n" TAKEN, "t.ini:4:", "[display]"},
        {DESK TAKEN "on.s1.press = clear", "t.ini:6:", "[panel]"},
        {DESK "night = 10pm-7am", "t.ini:4:", "24-hour clock"},
        {DESK "night = 22:60-07:00", "t.ini:4:", "24-hour clock"},
        {DESK "night = 22.5-7", "t.ini:4:", "24-hour clock"},
        {DESK "night = 22:30", "t.ini:4:", "24-hour clock"},
        {DESK "night = 0:00-24:00", "t.ini:4:", "another time"},
        {DESK "night_brightness = 1", "t.ini:4:", "needs the hours"},
        {DIAL "min = 100", "t.ini:4:", "above its min"},
        {DIAL "step = 0", "t.ini:5:", "above 0"},
        {DIAL "step = half", "t.ini:5:", "must be a number"},
        {DIAL "step = 0.0625", "t.ini:5:", "three decimals"},
        {DIAL "start = 101", "t.ini:5:", "0 to 100"},
        {DIAL "publish = t/{value}", "t.ini:5:", "in the payload"},
        {DIAL "[dial D]", "t.ini:5:", "already a dial"},
        {DIAL "[page p]\ndial = e", "t.ini:6:", "no [dial e]"},
        {DESK "[dial id]", "t.ini:4:", "\"id\""},
        {PAD, "t.ini:4:", "needs keys"},
        {PAD "keys = s1:10", "t.ini:6:", "not \"s1:10\""},
        {PAD "keys = s1:\"x", "t.ini:6:", "s1:7"},
        {PAD "keys = s9:1", "t.ini:6:", "no key \"s9\""},
        {PAD "keys = s1:1 s1:2", "t.ini:6:", "already used"},
        {PAD "keys = s1:1\n[keypad l]\nlength = 1\nkeys = s8:1", "t.ini:9:", "in keypad k"},
        {DESK "[keypad k]\nkeys = s1:1", "t.ini:4:", "enter key or a length"},
        {BOX PAD "keys = s1:1", "t.ini:7:", "panel = NAME"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        assert_says(cases[i], false);
}

static void doubts_are_warnings(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {DIAL "publish = t {Value}", "t.ini:5:", "write {value}"},
        {DESK "on.s1.press = show 1; clear", "t.ini:4:", "one action"},
        {DESK "on.s1.press = publish t {value}", "t.ini:4:", "sent as it is"},
        {PAD "keys = s1:1\n" TAKEN, "t.ini:6:", "display = NAME"},
        {DESK "on.s1.press = publish l/n/desk/event 1\n[mqtt]\nprefix = l\nnode = n",
         "t.ini:4:", "also carries entries"},
        {DESK "on.s1.press = clear\n[keypad k]\nkeys = s1:1\nlength = 4\nsecret = yes",
         "t.ini:4:", "never runs"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        assert_says(cases[i], true);
}

static void a_bad_payload_is_listed_with_the_other_errors(void **state)
{
    (void)state;
    assert_true(parse(DESK "on.s1.press = show {\nbrightness = 9\n") < 0);
    assert_contains(said, "t.ini:4: invalid JSON: it ends too early\nt.ini:5: brightness");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_mistake_is_one_error_with_its_line),
        cmocka_unit_test(doubts_are_warnings),
        cmocka_unit_test(a_bad_payload_is_listed_with_the_other_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
