/* Pages, and the keys that turn them. */
#include "rig.h"

#define KEYS "on.s1.press = previous_page\non.s2.press = next_page\n"
#define PAGE(name, settings) "[page " name "]\ndisplay = desk\n" settings
#define THREE_PAGES                                                                                \
    PAGE("a", "text = A\nseconds = 2\n")                                                           \
    PAGE("b", "text = b\nseconds = 3\n") PAGE("c", "text = C\nseconds = 0\n")

static void assert_shows_for(struct rig *rig, const char *picture, int64_t ms)
{
    assert_shows(rig, picture);
    rig_wait(rig, ms - 1);
    assert_shows(rig, picture);
    rig_wait(rig, 1);
    assert_string_not_equal(rig_picture(rig), picture);
}

static void pages_take_turns_until_one_stays(void **state)
{
    struct rig *rig = rig_start(state, DESK THREE_PAGES);
    assert_shows_for(rig, "A       ", 2000);
    assert_shows_for(rig, "b       ", 3000);
    assert_shows(rig, "C       ");
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
    assert_int_equal(rig->state_changes[0], 3); /* `state` names the page */
}

static void a_late_advance_skips_no_page(void **state)
{
    struct rig *rig = rig_start(state, DESK THREE_PAGES);
    rig_sleep(rig, 3600000);
    rig_advance(rig);
    assert_shows_for(rig, "b       ", 3000);
}

static void keys_turn_pages_both_ways_round(void **state)
{
    struct rig *rig = rig_start(state, DESK KEYS "double_click_ms = 0\n" THREE_PAGES);
    rig_wait(rig, 1500);
    rig_tap(rig, 1);
    assert_shows(rig, "C       ");
    rig_tap(rig, 2);
    assert_shows_for(rig, "A       ", 2000);
}

static void a_page_key_turns_only_the_display_that_it_names(void **state)
{
    struct rig *rig = rig_start(state, DESK "on.s1.press = next_page desk\n"
                                            "on.s2.press = next_page\n" THREE_PAGES
                                            "[display end]\ndigits = desk:8\n"
                                            "[page one]\ndisplay = end\ntext = 1\n"
                                            "[page two]\ndisplay = end\ntext = 2\n");
    rig_tap(rig, 1);
    assert_shows(rig, "1");
    rig_tap(rig, 2);
    assert_shows(rig, "2");
    rig->display = 0;
    assert_shows(rig, "C      ");
}

static void the_turn_stands_still_beneath_other_content(void **state)
{
    struct rig *rig = rig_start(state, DESK THREE_PAGES);
    rig_wait(rig, 500);
    rig_show(rig, text("1"));
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
    rig_wait(rig, 60000);
    rig_show(rig, (struct content){.type = CONTENT_CLEAR});
    assert_shows_for(rig, "A       ", 1500);
}

static void a_page_key_gives_a_glance_past_other_content(void **state)
{
    struct rig *rig = rig_start(state, DESK KEYS THREE_PAGES);
    rig_show(rig, text("1"));
    rig_tap(rig, 2);
    assert_string_equal(rig_text(rig), "");
    assert_shows_for(rig, "b       ", 3000);
    assert_shows(rig, "1       ");
    rig_tap(rig, 2);
    assert_shows_for(rig, "C       ", 5000);
    assert_string_equal(rig_text(rig), "1");
}

static void pages_replace_the_first_text_once_it_is_read(void **state)
{
    struct rig *rig = rig_start(state, DESK "text = 1\n" THREE_PAGES);
    assert_shows_for(rig, "1       ", 3000);
    assert_shows_for(rig, "A       ", 2000);
    AUTO_SNAPSHOT struct snapshot *snapshot = panels_save(rig->panels);
    assert_false(snapshot->displays[0].layers.commanded);

    rig = rig_start(state, DESK "text = 0123456789AbCdEF\n" THREE_PAGES);
    rig_wait(rig, 3900);
    assert_shows_for(rig, "bCdEF   ", 300);
    assert_shows(rig, "A       ");

    rig = rig_start(state, DESK KEYS "text = 1\n" THREE_PAGES);
    rig_tap(rig, 2);
    assert_shows_for(rig, "A       ", 2000);
}

static void a_scrolling_page_keeps_its_turn_until_it_is_read(void **state)
{
    struct rig *rig =
        rig_start(state, DESK PAGE("long", "text = 0123456789\nseconds = 1\nscroll_ms = 200\n")
                             PAGE("a", "text = A\nseconds = 1\n"));
    rig_wait(rig, 1400);
    assert_shows_for(rig, "56789   ", 200);
    assert_shows_for(rig, "A       ", 1000);
    assert_shows(rig, "01234567");
}

static void a_topic_page_formats_numbers_and_shows_other_text(void **state)
{
    struct rig *rig = rig_start(state, DESK PAGE("t", "topic = t\ndecimals = 1\nsuffix = °C\n"));
    assert_shows(rig, "--------");
    const char *const cases[][2] = {{"21.46", "   21.5*C"},
                                    {"unknown", "--------"},
                                    {" -3\n", "   -3.0*C"},
                                    {"oFF", "oFF     "},
                                    {NULL, "--------"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        rig_set_page(rig, 0, cases[i][0]);
        assert_shows(rig, cases[i][1]);
        assert_true(rig->deadline_ms == DEADLINE_NEVER);
    }
}

static void without_decimals_a_value_keeps_those_it_came_with(void **state)
{
    struct rig *rig = rig_start(state, DESK PAGE("t", "topic = t\n"));
    const char *const cases[][2] = {{"21.0", "     21.0"},
                                    {"21", "      21"},
                                    {"1.5e-2", "    0.015"},
                                    {"0.30000000000000004", "      0.3"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        rig_set_page(rig, 0, cases[i][0]);
        assert_shows(rig, cases[i][1]);
    }
}

static void a_value_ages_also_while_it_is_not_its_turn(void **state)
{
    struct rig *rig = rig_start(state, DESK PAGE("a", "text = A\nseconds = 2\n")
                                           PAGE("t", "topic = t\nseconds = 9\nexpire = 3\n"));
    rig_set_page(rig, 1, "7");
    assert_shows_for(rig, "A       ", 2000);
    assert_shows_for(rig, "       7", 1000);
    assert_shows(rig, "--------");
    rig_set_page(rig, 1, "7");
    assert_shows_for(rig, "       7", 3000);
}

static void a_covered_page_scrolls_on_from_where_it_was(void **state)
{
    struct rig *rig = rig_start(state, DESK PAGE("long", "text = 0123456789\n"));
    rig_wait(rig, 1000);
    rig_show(rig, passing("1", 1000));
    rig_wait(rig, 1000);
    assert_shows_for(rig, "12345678", 200);
}

static void a_page_key_leaves_other_panels_alone(void **state)
{
    struct rig *rig = rig_start(state, DESK KEYS BOX "[page one]\ndisplay = box\ntext = 1\n"
                                                     "[page two]\ndisplay = box\ntext = 2\n");
    rig_tap(rig, 2);
    assert_shows(rig, "1   ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(pages_take_turns_until_one_stays),
        rig_test(a_late_advance_skips_no_page),
        rig_test(keys_turn_pages_both_ways_round),
        rig_test(a_page_key_turns_only_the_display_that_it_names),
        rig_test(the_turn_stands_still_beneath_other_content),
        rig_test(a_page_key_gives_a_glance_past_other_content),
        rig_test(pages_replace_the_first_text_once_it_is_read),
        rig_test(a_scrolling_page_keeps_its_turn_until_it_is_read),
        rig_test(a_topic_page_formats_numbers_and_shows_other_text),
        rig_test(without_decimals_a_value_keeps_those_it_came_with),
        rig_test(a_value_ages_also_while_it_is_not_its_turn),
        rig_test(a_covered_page_scrolls_on_from_where_it_was),
        rig_test(a_page_key_leaves_other_panels_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
