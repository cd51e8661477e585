/* Blinking, passing and expiring content; raw content; LEDs; light; shutting down. */
#include <errno.h>

#include "rig.h"

#define TWO_COLORS "[panel desk]\nboard = lkm1638\ngpiochip = sim\n"

static const struct content clear = {.type = CONTENT_CLEAR};

static struct content raw(enum content_type type, size_t count, uint16_t value)
{
    struct content content = {.type = type, .raw.count = count};
    for (size_t i = 0; i < count; i++)
        content.raw.values[i] = value;
    return content;
}

static void assert_refused(struct rig *rig, struct content content, const char *cause)
{
    struct error error;
    unsigned frames = rig->frame_count;
    assert_int_equal(panels_show(rig->panels, rig->display, &content, rig->now, &error), -EINVAL);
    assert_contains(error.text, cause);
    rig_advance(rig);
    assert_int_equal(rig->frame_count, frames);
}

static void set_led(struct rig *rig, size_t led, struct led_state state)
{
    struct leds_change change = {0};
    change.given[led] = true;
    change.states[led] = state;
    rig_set_leds(rig, &change);
}

static void blinking_is_not_restarted_by_the_same_content(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    struct content content = text("12:34");
    content.blink = true;
    rig_show(rig, content);
    rig_wait(rig, 499);
    rig_show(rig, content);
    assert_shows(rig, "12:34");
    rig_wait(rig, 1);
    assert_shows(rig, "    ");
    rig_wait(rig, 500);
    assert_shows(rig, "12:34");

    content.text[0] = '\0';
    rig_show(rig, content);
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
}

static void content_that_keeps_changing_still_blinks(void **state)
{
    for (int64_t duration_ms = 0; duration_ms <= 5000; duration_ms += 5000) {
        struct rig *rig = rig_start(state, BOX);
        for (int quarter = 0; quarter < 12; quarter++) {
            struct content content = passing(quarter % 2 ? "1111" : "2222", duration_ms);
            content.blink = true;
            rig_show(rig, content);
            assert_shows(rig, quarter % 4 < 2 ? content.text : "    ");
            rig_wait(rig, 250);
        }
    }
}

static void lasting_content_waits_beneath_a_passing_message(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    rig_show(rig, text("1"));
    rig_show(rig, passing("2", 2000));
    rig_show(rig, text("3"));
    rig_wait(rig, 1999);
    assert_shows(rig, "2   ");
    assert_string_equal(rig_text(rig), "2");
    assert_int_equal(rig->state_changes[0], 3);
    rig_wait(rig, 1);
    assert_shows(rig, "3   ");
    assert_string_equal(rig_text(rig), "3");
    assert_int_equal(rig->state_changes[0], 4);
}

static void a_passing_message_returns_if_it_has_time_left(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    rig_show(rig, passing("1", 5000));
    for (int i = 0; i < 10; i++)
        rig_show(rig, passing(i % 2 ? "2" : "3", 1000));
    assert_shows(rig, "2   ");
    rig_wait(rig, 1000);
    assert_shows(rig, "1   ");
    rig_wait(rig, 4000);
    assert_shows(rig, "    ");
}

static void a_passing_message_sent_again_gets_the_new_duration(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    rig_show(rig, passing("0123456789", 60000));
    rig_wait(rig, 900);
    rig_show(rig, passing("0123456789", 500));
    rig_wait(rig, 499);
    assert_shows(rig, "2345");
    rig_wait(rig, 1);
    assert_shows(rig, "    ");
}

static void clear_takes_all_away_unless_it_is_passing_itself(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    rig_show(rig, text("1"));
    rig_show(rig, (struct content){.type = CONTENT_CLEAR, .duration_ms = 100});
    assert_shows(rig, "    ");
    rig_wait(rig, 100);
    assert_shows(rig, "1   ");
    rig_show(rig, passing("2", 1000));
    rig_show(rig, clear);
    assert_shows(rig, "    ");
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
}

static void content_expires_unless_it_is_renewed(void **state)
{
    struct rig *rig = rig_start(state, BOX);
    struct content content = text("21");
    content.expire_ms = 1000;
    for (int i = 0; i < 3; i++) {
        rig_show(rig, content);
        rig_wait(rig, 999);
        assert_shows(rig, "21  ");
    }
    rig_wait(rig, 1);
    assert_shows(rig, "----");
    assert_string_equal(rig_text(rig), "----");
    assert_int_equal(rig->state_changes[0], 3);

    rig_show(rig, content);
    assert_shows(rig, "21  ");
    rig_show(rig, passing("2", 5000));
    rig_wait(rig, 5000);
    assert_shows(rig, "----");
}

static void segments_are_shown_where_the_digits_have_them(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    struct content content = raw(CONTENT_SEGMENTS, 2, 0x86);
    rig_show(rig, content);
    assert_shows(rig, "1.1.      ");
    content.align = ALIGN_RIGHT;
    rig_show(rig, content);
    assert_shows(rig, "      1.1.");
    assert_refused(rig, raw(CONTENT_SEGMENTS, 9, 1), "has 9 values, but the display has 8 digits");
    assert_refused(rig, raw(CONTENT_SEGMENTS, 1, 0x100), "digit 1, which has seven segments");
    rig = rig_start(state, BOX); /* has no dots */
    rig_show(rig, content);
    assert_shows(rig, "  11");

    rig = rig_start(state, FOURTEEN);
    rig_show(rig, raw(CONTENT_SEGMENTS, 1, 0x7FFF));
    assert_memory_equal(rig->frames[0].ram, ((uint8_t[]){0xFF, 0x7F, 0, 0}), 4);
    assert_refused(rig, raw(CONTENT_SEGMENTS, 2, 0x8000), "bit 15");
}

static void ram_spares_unwired_bits_lent_digits_and_lit_leds(void **state)
{
    struct rig *rig = rig_start(state, DESK "[display lent]\ndigits = desk:2-8\n");
    rig_show(rig, text("1"));
    assert_refused(rig, raw(CONTENT_RAM, 1, 0), "is for a panel");
    set_led(rig, 2, (struct led_state){.lit = true});
    rig->display = 0;
    rig_show(rig, raw(CONTENT_RAM, 4, 0xFF));
    assert_memory_equal(rig->frames[0].ram, ((uint8_t[16]){0xFF, 0x03, 0x06, 0x03, 0, 0x01}), 16);
    rig_show(rig, clear);
    assert_memory_equal(rig->frames[0].ram, ((uint8_t[16]){0, 0, 0x06, 0, 0, 0x01}), 16);
    assert_refused(rig_start(state, BOX), raw(CONTENT_RAM, 15, 0), "15 bytes, but the chip has 14");
}

static void a_panel_with_no_digits_left_refuses_text(void **state)
{
    struct rig *rig = rig_start(state, DESK "[display all]\ndigits = desk\n");
    rig->display = 0;
    assert_refused(rig, text("1"), "no digits of its own");
    rig_show(rig, raw(CONTENT_RAM, 2, 0x01));
    assert_string_equal(rig_leds(rig), "1.......");
}

static void leds_have_colors_and_blink_together(void **state)
{
    struct rig *rig = rig_start(state, TWO_COLORS);
    set_led(rig, 0, (struct led_state){.lit = true, .color = 1});
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
    set_led(rig, 1, (struct led_state){.lit = true, .blink = true});
    rig_wait(rig, 499);
    set_led(rig, 2, (struct led_state){.lit = true, .blink = true, .color = 1});
    assert_string_equal(rig_leds(rig), "212.....");
    unsigned state_changes = rig->state_changes[0];
    set_led(rig, 1, (struct led_state){.lit = true, .blink = true});
    rig_wait(rig, 1);
    assert_string_equal(rig_leds(rig), "2.......");
    rig_wait(rig, 500);
    assert_string_equal(rig_leds(rig), "212.....");
    assert_int_equal(rig->state_changes[0], state_changes);
}

static void a_bar_lights_the_nearest_count_of_leds(void **state)
{
    struct rig *rig = rig_start(state, DESK);
    const struct {
        double bar;
        const char *leds;
    } cases[] = {{100, "11111111"}, {0, "........"}, {7, "1......."}, {40, "111....."}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        rig_set_leds(rig, &(struct leds_change){.has_bar = true, .bar = cases[i].bar});
        assert_string_equal(rig_leds(rig), cases[i].leds);
        assert_true(panels_panel_state(rig->panels, 0).bar == cases[i].bar);
    }
    set_led(rig, 7, (struct led_state){.lit = true});
    assert_string_equal(rig_leds(rig), "111....1");
    assert_true(panels_panel_state(rig->panels, 0).bar == 50);
}

static void only_frames_that_differ_are_sent(void **state)
{
    struct rig *rig = rig_start(state, DESK "brightness = 3\n" BOX);
    assert_int_equal(rig->frame_count, 2);
    panels_set_light(rig->panels, 0, true, 3);
    rig_show(rig, text(" "));
    assert_int_equal(rig->frame_count, 2);
    assert_int_equal(rig->state_changes[0], 1);
    panels_set_light(rig->panels, 0, false, 3);
    rig_advance(rig);
    assert_int_equal(rig->frame_count, 3);
    assert_int_equal(rig->state_changes[0], 2);
    assert_false(rig->frames[0].on);
}

static void shutting_down_leaves_the_exit_text_and_releases_keys(void **state)
{
    struct rig *rig = rig_start(state, DESK "exit_text = oFF 0123456789\n"
                                            "on.s1.release = toggle led1\n" BOX "text = 1234\n"
                                            "[display all]\ndigits = desk\n");
    rig_show(rig, text("0123456789"));
    set_led(rig, 0, (struct led_state){.lit = true});
    rig_key(rig, 1, true);
    panels_shut_down(rig->panels, rig->now);
    rig_advance(rig);
    assert_true(rig->deadline_ms == DEADLINE_NEVER);
    assert_heard(rig, "s1 press, s1 release");
    assert_shows(rig, "oFF 0123");
    assert_string_equal(rig_leds(rig), "........");
    assert_memory_equal(rig->frames[1].ram, (uint8_t[16]){0}, 16);
    assert_string_equal(rig_text(rig), "0123456789");
    assert_true(panels_panel_state(rig->panels, 0).leds[0].lit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(blinking_is_not_restarted_by_the_same_content),
        rig_test(content_that_keeps_changing_still_blinks),
        rig_test(lasting_content_waits_beneath_a_passing_message),
        rig_test(a_passing_message_returns_if_it_has_time_left),
        rig_test(a_passing_message_sent_again_gets_the_new_duration),
        rig_test(clear_takes_all_away_unless_it_is_passing_itself),
        rig_test(content_expires_unless_it_is_renewed),
        rig_test(segments_are_shown_where_the_digits_have_them),
        rig_test(ram_spares_unwired_bits_lent_digits_and_lit_leds),
        rig_test(a_panel_with_no_digits_left_refuses_text),
        rig_test(leds_have_colors_and_blink_together),
        rig_test(a_bar_lights_the_nearest_count_of_leds),
        rig_test(only_frames_that_differ_are_sent),
        rig_test(shutting_down_leaves_the_exit_text_and_releases_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
