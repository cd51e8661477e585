/* Pages that are left out of the turns. */
#include "rig.h"

#define KEYS DESK "on.s1.press = next_page\non.s2.press = previous_page\non.s3.press = page b\n"
#define A "[page a]\ntext = A\n"
#define C "[page c]\ntext = C\n"
#define WHILE_KNOWN "[page b]\ntopic = t\nmap = <=0: unknown\nskip = unknown\n"
#define ON_REQUEST "[page b]\ntext = b\nskip = always\n"

static void a_page_comes_and_goes_with_its_value(void **state)
{
    struct rig *rig = rig_start(state, KEYS WHILE_KNOWN A);
    rig_message(rig, "t", "0");
    assert_shows(rig, "A       ");
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
    rig_wait(rig, 1000);
    rig_message(rig, "t", "42");
    rig_wait(rig, 3999);
    assert_shows(rig, "A       ");
    rig_wait(rig, 1);
    assert_shows(rig, "      42");
    rig_wait(rig, 100);
    rig_message(rig, "t", "0");
    assert_shows(rig, "A       ");
}

static void with_every_page_left_out_the_display_is_blank(void **state)
{
    struct rig *rig = rig_start(state, KEYS WHILE_KNOWN "expire = 60\n" C "skip = always\n");
    assert_shows(rig, "        ");
    rig_tap(rig, 1);
    assert_shows(rig, "        ");
    rig_message(rig, "t", "7");
    rig_wait(rig, 59999);
    assert_shows(rig, "       7");
    rig_wait(rig, 1);
    assert_shows(rig, "        ");
    assert_true(rig->deadline_ms == DEADLINE_NEVER);

    rig_show(rig, text("HELd"));
    rig_tap(rig, 1);
    assert_shows(rig, "HELd    ");
}

static void keys_and_turns_pass_over_pages_that_are_left_out(void **state)
{
    const char *const files[] = {KEYS A WHILE_KNOWN C, KEYS A ON_REQUEST C};
    for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
        struct rig *rig = rig_start(state, files[i]);
        rig_tap(rig, 1);
        assert_shows(rig, "C       ");
        rig_tap(rig, 2);
        assert_shows(rig, "A       ");
        rig_wait(rig, 5000);
        assert_shows(rig, "C       ");

        rig_tap(rig, 3);
        rig_wait(rig, 2000);
        rig_reload(rig, files[i]);
        assert_shows(rig, i == 0 ? "--------" : "b       ");
        rig_wait(rig, 3000);
        assert_shows(rig, "C       ");
    }
}

static void a_lone_page_that_was_asked_for_has_one_turn(void **state)
{
    struct rig *rig = rig_start(state, KEYS ON_REQUEST);
    assert_shows(rig, "        ");
    rig_tap(rig, 3);
    assert_shows(rig, "b       ");
    rig_wait(rig, 5000);
    assert_shows(rig, "        ");
}

static void a_page_that_was_asked_for_still_goes_with_its_value(void **state)
{
    struct rig *rig = rig_start(state, KEYS A WHILE_KNOWN "seconds = 0\n");
    rig_tap(rig, 3);
    rig_message(rig, "t", "7");
    assert_shows(rig, "       7");
    rig_message(rig, "t", "0");
    assert_shows(rig, "A       ");
}

static void a_reload_may_leave_out_the_page_that_is_shown(void **state)
{
    struct rig *rig = rig_start(state, KEYS A "[page b]\ntext = b\n");
    rig_tap(rig, 3);
    rig_reload(rig, KEYS A ON_REQUEST);
    assert_shows(rig, "A       ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_page_comes_and_goes_with_its_value),
        rig_test(with_every_page_left_out_the_display_is_blank),
        rig_test(keys_and_turns_pass_over_pages_that_are_left_out),
        rig_test(a_lone_page_that_was_asked_for_has_one_turn),
        rig_test(a_page_that_was_asked_for_still_goes_with_its_value),
        rig_test(a_reload_may_leave_out_the_page_that_is_shown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
