#include "unit.h"

#include <stdio.h>

#include "chip/family.h"

/* As hexadecimal bytes, with a bar wherever STB rises. */
static void assert_commands(const struct transfer_list *list, const char *expected)
{
    char text[256] = "";
    size_t used = 0;

    for (unsigned i = 0; i < list->count; i++) {
        for (unsigned at = 0; at < list->transfers[i].length; at++) {
            const char *gap = at > 0 ? " " : "|";
            used += (size_t)snprintf(text + used, sizeof(text) - used, "%s%02X", used ? gap : "",
                                     list->transfers[i].bytes[at]);
        }
    }
    assert_string_equal(text, expected);
}

static void assert_whole(struct chip_setup setup, struct frame frame, const char *expected)
{
    struct transfer_list list = {0};
    frame = chip_fit_frame(&setup, &frame);
    chip_encode(&setup, (struct frame_update){.to = &frame}, &list);
    assert_commands(&list, expected);
}

static void assert_change(bool fixed, struct frame from, struct frame to, const char *expected)
{
    struct chip_setup setup = {chip_find("tm1638"), 0, fixed};
    struct transfer_list list = {0};
    chip_encode(&setup, (struct frame_update){&from, &to, false}, &list);
    assert_commands(&list, expected);
}

static void the_datasheets_zero_on_common_cathode(void **state)
{
    (void)state;
    struct frame zero = {.brightness = 8, .on = true};
    for (uint8_t segment = 1; segment <= 6; segment++)
        frame_light(&zero, chip_find("tt1629"), (struct position){1, segment});

    assert_whole((struct chip_setup){chip_find("tt1629"), 0, false}, zero,
                 "40|C0 3F 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00|8F");
    assert_whole((struct chip_setup){chip_find("ttr380a1f"), 3, false}, zero,
                 "03|40|C0 3F 00 00 00 00 00 00 00 00 00 00 00 00 00|8F");
}

static void the_datasheets_zero_on_common_anode(void **state)
{
    (void)state;
    struct frame zero = {.brightness = 1, .on = true};
    for (uint8_t grid = 1; grid <= 6; grid++)
        frame_light(&zero, chip_find("tt1629"), (struct position){grid, 1});

    assert_whole((struct chip_setup){chip_find("htm1629f"), 0, false}, zero,
                 "40|C0 01 00 01 00 01 00 01 00 01 00 01 00 00 00 00 00|88");
    assert_whole(
        (struct chip_setup){chip_find("tm1620"), 2, true}, zero,
        "02|44|C0 01|C1 00|C2 01|C3 00|C4 01|C5 00|C6 01|C7 00|C8 01|C9 00|CA 01|CB 00|88");
}

static void outputs_that_the_mode_lacks_are_sent_as_zero(void **state)
{
    (void)state;
    struct frame all = {.brightness = 3};
    memset(all.ram, 0xFF, sizeof(all.ram));

    assert_whole((struct chip_setup){chip_find("htm1639"), 0, false}, all,
                 "40|C0 0F 0F 0F 0F 0F 0F 0F 0F 0F 0F 0F 0F 0F 0F 0F 0F|82");
    assert_whole((struct chip_setup){chip_find("ct1628"), 0, false}, all,
                 "00|40|C0 FF 3B FF 3B FF 3B FF 3B 00 00 00 00 00 00|82");
    assert_whole((struct chip_setup){chip_find("ttr380a1f"), 1, false}, all,
                 "01|40|C0 FF 18 FF 18 FF 18 00 00 FF 18 00 00 00 00|82");
}

static void brightness_never_spills_into_other_bits(void **state)
{
    (void)state;
    struct chip_setup setup = {chip_find("tm1638"), 0, false};
    assert_int_equal(chip_fit_frame(&setup, &(struct frame){.brightness = 0}).brightness, 1);
    assert_int_equal(chip_fit_frame(&setup, &(struct frame){.brightness = 9}).brightness, 8);
}

static void only_changes_are_sent(void **state)
{
    (void)state;
    struct frame from = {.ram = {[3] = 0x01}, .brightness = 1, .on = true};
    struct frame to = from;
    assert_change(false, from, to, "");

    to.ram[2] = 0x5B;
    assert_change(false, from, to, "40|C2 5B");
    to.ram[15] = 0x02;
    assert_change(false, from, to, "40|C2 5B|CF 02");

    /* A gap of one byte costs less to fill than to skip. */
    to.ram[4] = 0x4F;
    assert_change(false, from, to, "40|C2 5B 01 4F|CF 02");
    assert_change(true, from, to, "44|C2 5B|C4 4F|CF 02");
}

static void each_level_has_its_command(void **state)
{
    (void)state;
    static const char *const commands[] = {"88", "89", "8A", "8B", "8C", "8D", "8E", "8F"};
    struct frame off = {.brightness = 1};

    for (uint8_t level = 1; level <= 8; level++)
        assert_change(false, off, (struct frame){.brightness = level, .on = true},
                      commands[level - 1]);
}

static void content_changes_while_the_display_is_dark(void **state)
{
    (void)state;
    struct frame dark = {.ram = {0x06}, .brightness = 2};
    struct frame lit = {.ram = {0x07}, .brightness = 2, .on = true};

    assert_change(false, dark, lit, "40|C0 07|89");
    assert_change(false, lit, dark, "81|40|C0 06");
}

static void assert_refresh(const char *chip, uint8_t mode, const char *expected)
{
    struct chip_setup setup = {chip_find(chip), mode, false};
    struct frame frame = {.ram = {0x06}, .brightness = 2, .on = true};
    struct transfer_list list = {0};
    chip_encode(&setup, (struct frame_update){&frame, &frame, true}, &list);
    assert_commands(&list, expected);
}

static void a_refresh_spares_a_chip_that_the_mode_turns_off(void **state)
{
    (void)state;
    assert_refresh("pt6964", 3, "03|40|C0 06 00 00 00 00 00 00 00 00 00 00 00 00 00|89");
    assert_refresh("tm1668", 3, "40|C0 06 00 00 00 00 00 00 00 00 00 00 00 00 00|89");
    assert_refresh("tm1620", 2, "40|C0 06 00 00 00 00 00 00 00 00 00 00 00|89");
    /* Not the mode that it would start in after a loss of power. */
    assert_refresh("tm1620", 0, "00|89|40|C0 06 00 00 00 00 00 00 00 00 00 00 00");
}

static void assert_first(const char *chip, uint8_t mode, struct frame frame, const char *expected)
{
    assert_whole((struct chip_setup){chip_find(chip), mode, false}, frame, expected);
}

static void further_three_wire_chips(void **state)
{
    (void)state;
    struct frame frame = {.brightness = 1, .on = true};
    frame_light(&frame, chip_find("fd620"), (struct position){2, 8});
    assert_first("fd620", 0, frame, "00|40|C0 00 00 00 20 00 00 00 00 00 00|88");

    frame = (struct frame){.ram = {0x06}, .brightness = 1, .on = true};
    assert_first("tm1616", 0, frame, "00|40|C0 06 00 00 00 00 00 00 00|88");
    assert_first("pt6961", 0, frame, "02|40|C0 06 00 00 00 00 00 00 00 00 00 00 00 00 00|88");
}

static void two_wire_chips_have_one_byte_for_each_grid(void **state)
{
    (void)state;
    struct frame frame = {.brightness = 2, .on = true};
    frame_light(&frame, chip_find("tm1637"), (struct position){2, 8});
    frame_light(&frame, chip_find("tm1637"), (struct position){4, 1});

    assert_first("tm1637", 0, frame, "40|C0 00 80 00 01 00 00|89");
    assert_first("tm1650", 0, frame, "68 00|6A 80|6C 00|6E 01|48 21");
    assert_first("fd655", 0, frame, "48 21|66 00|68 00|6A 00|6C 01|6E 00");
    assert_first("fd6551", 0, frame, "66 00|68 00|6A 00|6C 01|6E 00|48 0D");

    frame.on = false;
    assert_first("tm1650", 0, frame, "68 00|6A 00|6C 00|6E 00|48 21"); /* dark, but still on */
    assert_first("hbs658", 0, frame, "40|C0 00 80 00 01 00|81");
}

static void brightness_runs_from_dim_to_bright(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        uint8_t controls[8];
    } sheets[] = {
        {"tm1650", {0x11, 0x21, 0x31, 0x41, 0x51, 0x61, 0x71, 0x01}},
        {"fd655", {0x21, 0x21, 0x21, 0x41, 0x41, 0x41, 0x01, 0x01}},
        {"fd6551", {0x0F, 0x0D, 0x0B, 0x09, 0x07, 0x05, 0x03, 0x01}},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(sheets); i++) {
        for (uint8_t level = 1; level <= 8; level++) {
            struct frame from = {.brightness = level > 4 ? 1 : 8, .on = true};
            struct frame to = {.brightness = level, .on = true};
            struct transfer_list list;
            char expected[8];
            chip_encode(&(struct chip_setup){.chip = chip_find(sheets[i].chip)},
                        (struct frame_update){&from, &to, false}, &list);
            snprintf(expected, sizeof(expected), "48 %02X", sheets[i].controls[level - 1]);
            assert_commands(&list, expected);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_datasheets_zero_on_common_cathode),
        cmocka_unit_test(the_datasheets_zero_on_common_anode),
        cmocka_unit_test(outputs_that_the_mode_lacks_are_sent_as_zero),
        cmocka_unit_test(brightness_never_spills_into_other_bits),
        cmocka_unit_test(a_refresh_spares_a_chip_that_the_mode_turns_off),
        cmocka_unit_test(further_three_wire_chips),
        cmocka_unit_test(two_wire_chips_have_one_byte_for_each_grid),
        cmocka_unit_test(brightness_runs_from_dim_to_bright),
        cmocka_unit_test(only_changes_are_sent),
        cmocka_unit_test(each_level_has_its_command),
        cmocka_unit_test(content_changes_while_the_display_is_dark),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
