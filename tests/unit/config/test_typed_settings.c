/* What people type: other ways to write a value, and valid lines that were probably not meant. */
#include "loading.h"

#define PAGE DESK "[page p]\ntopic = a\n" /* five lines */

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_comment_that_cuts_a_text_gets_a_warning),
        cmocka_unit_test(two_actions_on_one_line_get_a_warning),
        cmocka_unit_test(a_flood_of_warnings_leaves_the_file_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
