/* What new panels take over from the old ones. */
#include "rig.h"

#define SENSOR "[page t]\ndisplay = desk\ntopic = t\nexpire = 10\nseconds = 0\n"
#define LETTER(name) "[page " name "]\ndisplay = desk\ntext = " name "\nseconds = 2\n"

static void an_unchanged_panel_goes_on_as_it_was(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_show(rig, text("1"));
    rig_show(rig, passing("0123456789", 2000));
    panels_set_light(rig->panels, 0, true, 2);
    rig_set_leds(rig, &(struct leds_change){.has_bar = true,
                                            .bar = 20,
                                            .given[7] = true,
                                            .states[7] = {.lit = true, .blink = true}});
    rig_wait(rig, 1600);
    struct frame last = rig->frames[0];
    int64_t deadline_ms = rig->deadline_ms;

    rig_reload(rig, BOX DESK);
    assert_memory_equal(&rig->frames[1], &last, sizeof(last));
    assert_true(rig->deadline_ms == deadline_ms);
    rig_wait(rig, 400);
    assert_shows(rig, "1       ");
}

static void content_and_leds_move_to_another_board(void **state)
{
    struct rig *rig = rig_start(state, "[panel desk]\nboard = lkm1638\ngpiochip = sim\n");
    rig_show(rig, text("12"));
    rig_set_leds(rig,
                 &(struct leds_change){.given[1] = true, .states[1] = {.lit = true, .color = 1}});
    rig_reload(rig, DESK "upside_down = no\n");
    assert_shows(rig, "12      ");
    assert_string_equal(rig_leds(rig), ".1......");

    rig_show(rig, (struct content){.type = CONTENT_SEGMENTS, .raw = {{1, 1, 1, 1, 1}, 5}});
    rig_reload(rig, "[panel desk]\nboard = x96-max\ngpiochip = sim\n");
    assert_shows(rig, "    ");
}

static void first_values_change_only_while_they_are_in_force(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_reload(rig, DESK "text = 1\nbrightness = 1\n");
    assert_shows(rig, "1       ");
    rig_reload(rig, DESK "text = 2\nbrightness = 2\n");
    assert_shows(rig, "2       ");
    assert_int_equal(rig->frames[0].brightness, 2);

    rig_show(rig, text("7"));
    panels_set_light(rig->panels, 0, true, 7);
    rig_reload(rig, DESK "text = 3\nbrightness = 3\n");
    assert_shows(rig, "7       ");
    assert_int_equal(rig->frames[0].brightness, 7);
}

static void pages_keep_their_turn_and_no_greeting_returns(void **state)
{
    struct rig *rig = rig_start(state, DESK "text = 1\n" LETTER("A") LETTER("b"));
    rig_wait(rig, 3000 + 2000 + 500);
    rig_reload(rig, DESK "text = 2\n" LETTER("b") LETTER("C") LETTER("A"));
    rig_wait(rig, 1499);
    assert_shows(rig, "b       ");
    rig_wait(rig, 1);
    assert_shows(rig, "C       ");
    rig_reload(rig, DESK LETTER("A"));
    assert_shows(rig, "A       ");
}

static void a_value_is_formatted_anew_but_gets_no_younger(void **state)
{
    struct rig *rig = rig_start(state, DESK SENSOR);
    rig_set_page(rig, 0, "21.46");
    rig_wait(rig, 9999);
    rig_reload(rig, DESK SENSOR "decimals = 1\n");
    assert_shows(rig, "     21.5");
    rig_wait(rig, 1);
    assert_shows(rig, "--------");

    rig_set_page(rig, 0, "5");
    rig_reload(rig, DESK SENSOR "field = other\n");
    assert_shows(rig, "--------");
}

static void a_value_outlasts_the_names_of_its_panel_and_page(void **state)
{
    struct rig *rig = rig_start(state, DESK SENSOR);
    rig_set_page(rig, 0, "21");
    rig_reload(rig, BOX "[page other]\ntopic = t\n");
    assert_shows(rig, "  21");
}

static void a_held_key_stays_held(void **state)
{
    struct rig *rig = rig_start(state, DESK "repeat_ms = 100\n");
    rig_key(rig, 1, true);
    rig_wait(rig, 850);
    rig_reload(rig, DESK);
    rig_key(rig, 1, true); /* as the scanner reports it afresh */
    rig_wait(rig, 1000);
    rig_key(rig, 1, false);
    assert_heard(rig, "s1 press, s1 long_press 800, s1 release 1850");
    assert_int_equal(rig->last_event.seq, 3);
}

static void other_chords_release_a_key_until_it_is_pressed_again(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    rig_key(rig, 1, true);
    rig_reload(rig, DESK "chord.both = s1+s8\n");
    rig_key(rig, 1, true);
    rig_wait(rig, 1000);
    rig_key(rig, 1, false);
    assert_heard(rig, "s1 press, s1 release");
    rig_key(rig, 1, true);
    rig_reload(rig, BOX);
    assert_heard(rig, "s1 press, s1 release");
    assert_int_equal(rig->last_event.seq, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(an_unchanged_panel_goes_on_as_it_was),
        rig_test(content_and_leds_move_to_another_board),
        rig_test(first_values_change_only_while_they_are_in_force),
        rig_test(pages_keep_their_turn_and_no_greeting_returns),
        rig_test(a_value_is_formatted_anew_but_gets_no_younger),
        rig_test(a_value_outlasts_the_names_of_its_panel_and_page),
        rig_test(a_held_key_stays_held),
        rig_test(other_chords_release_a_key_until_it_is_pressed_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
