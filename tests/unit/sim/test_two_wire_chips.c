/* The commands and keys of the two-wire chips, against their datasheets. */
#include <stdio.h>

#include "two_wire_host.h"

static const int64_t ms = 1000000;

static const struct {
    const char *name;
    unsigned grids;
    uint8_t segments;
} chips[] = {
    {"tm1637", 6, 0xFF},  {"tm1651", 4, 0x7F}, {"hbs658", 5, 0xFF},
    {"tm1640", 16, 0xFF}, {"tm1650", 4, 0xFF}, {"fd650", 4, 0xFF},
    {"aip650", 4, 0xFF},  {"fd655", 5, 0x7F},  {"fd6551", 5, 0x7F},
};

static void test_each_chip_has_one_byte_for_each_grid(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_LENGTH(chips); i++) {
        struct two_wire_host two;
        uint8_t expected[SIM_RAM_BYTES_MAX];
        two_wire_start_lit(&two, chips[i].name, chips[i].grids);
        assert_true(sim_chip_display(&two.host.chip).on);
        assert_ram(&two.host.chip, BYTES(0x3F));

        if (!two.msb_first)
            two_wire_send(&two, BYTES(0x44));
        for (unsigned grid = 0; grid < chips[i].grids; grid++) {
            uint8_t address = two.msb_first ? 0x70 - 2 * (chips[i].grids - grid) : 0xC0 + grid;
            expected[grid] = chips[i].segments - grid;
            assert_int_equal(two_wire_send(&two, BYTES(address, expected[grid])), two.acks);
        }
        assert_ram(&two.host.chip, expected, chips[i].grids);
        assert_no_breach(&two.host);
    }
}

static void test_brightness(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        unsigned grids;
        uint8_t values[8]; /* for the levels 1 to 8; 0 where there is none */
    } cases[] = {
        {"tm1637", 6, {0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x8D, 0x8E, 0x8F}},
        {"tm1650", 4, {0x11, 0x21, 0x31, 0x41, 0x51, 0x61, 0x71, 0x01}},
        {"fd655", 5, {0, 0, 0x21, 0, 0, 0x41, 0, 0x01}},
        {"fd6551", 5, {0x0F, 0x0D, 0x0B, 0x09, 0x07, 0x05, 0x03, 0x01}},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start_lit(&two, cases[i].chip, cases[i].grids);
        size_t length = two.msb_first ? 2 : 1;
        for (unsigned level = 1; level <= 8; level++) {
            const uint8_t frame[] = {0x48, cases[i].values[level - 1]};
            if (!frame[1])
                continue;
            two_wire_send(&two, frame + 2 - length, length);
            assert_true(sim_chip_display(&two.host.chip).on);
            assert_int_equal(sim_chip_display(&two.host.chip).brightness, level);
        }
        two_wire_send(&two, (const uint8_t[]){two.msb_first ? 0x48 : 0x80, 0}, length);
        assert_false(sim_chip_display(&two.host.chip).on);
        assert_no_breach(&two.host);
    }
}

static void test_forbidden_frames(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        unsigned grids;
        uint8_t bytes[3];
        size_t count;
        const char *breach;
    } cases[] = {
        {"tm1637", 6, {0x03}, 1, "mode command"},
        {"tm1637", 6, {0x48}, 1, "test mode"},
        {"tm1637", 6, {0x40, 0xC0}, 2, "a stop must come first"},
        {"tm1637", 6, {0xC6, 0}, 2, "address past"},
        {"tm1637", 6, {0xC5, 0, 0}, 3, "data past"},
        {"tm1651", 4, {0xC4, 0}, 2, "address past"},
        {"tm1651", 4, {0xC0, 0x80}, 2, "no output"},
        {"hbs658", 5, {0xC5, 0}, 2, "address past"},
        {"tm1640", 16, {0x42}, 1, "has no keys"},
        {"tm1650", 4, {0x66, 0}, 2, "chip lacks"},
        {"tm1650", 4, {0x69, 0}, 2, "chip lacks"},
        {"tm1650", 4, {0x70, 0}, 2, "chip lacks"},
        {"tm1650", 4, {0x68}, 1, "without its value"},
        {"tm1650", 4, {0x68, 0, 0}, 3, "a stop must come first"},
        {"tm1650", 4, {0x48, 0x81}, 2, "no known meaning"},
        {"fd650", 4, {0x49}, 1, "than 4F"},
        {"fd655", 5, {0x48, 0x61}, 2, "current limit"},
        {"fd655", 5, {0x48, 0x11}, 2, "no known meaning"},
        {"fd655", 5, {0x66, 0x80}, 2, "no output"},
        {"fd655", 5, {0x66, 0, 0}, 3, "a stop must come first"},
        {"fd6551", 5, {0x48, 0x11}, 2, "no known meaning"},
        {"fd6551", 5, {0x6E, 0, 0}, 3, "data past"},
        {"fd6551", 5, {0x4F}, 1, "has no keys"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start_lit(&two, cases[i].chip, cases[i].grids);
        two_wire_send(&two, cases[i].bytes, cases[i].count);
        assert_one_breach(&two.host, cases[i].breach);
    }
}

static void test_the_order_of_ram_and_display_on(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        /* the chip, the breach with the display first, and with RAM first */
        {"tm1650", NULL, NULL},
        {"fd650", NULL, NULL},
        {"aip650", "before all RAM", NULL},
        {"fd6551", "before all RAM", NULL},
        {"fd655", NULL, "before the display"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        for (int ram_first = 0; ram_first <= 1; ram_first++) {
            struct two_wire_host two;
            two_wire_start(&two, cases[i][0]);
            two_wire_send(&two, BYTES(ram_first ? 0x68 : 0x48, 0x01));
            if (cases[i][1 + ram_first])
                assert_one_breach(&two.host, cases[i][1 + ram_first]);
            else
                assert_no_breach(&two.host);
        }
    }
}

static void test_an_fd6551_takes_five_bytes_in_one_frame(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start_lit(&two, "fd6551", 5);
    assert_true(two_wire_send(&two, BYTES(0x66, 1, 2, 3, 4, 5)));
    assert_ram(&two.host.chip, BYTES(1, 2, 3, 4, 5));
    assert_int_equal(sim_chip_account(&two.host.chip).changes, 2);
    assert_no_breach(&two.host);
}

static void test_seven_segment_mode_and_standby(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start_lit(&two, "tm1650", 4);
    two_wire_send(&two, BYTES(0x68, 0xFF));
    two_wire_send(&two, BYTES(0x48, 0x09));
    assert_ram(&two.host.chip, BYTES(0x7F));
    two_wire_send(&two, BYTES(0x48, 0x05));
    assert_false(sim_chip_display(&two.host.chip).on);
    assert_no_breach(&two.host);
}

static uint8_t code_of(struct two_wire_host *two, const char *key)
{
    host_set_key(&two->host, key, true);
    uint8_t code = two_wire_read_key(two);
    host_set_key(&two->host, key, false);
    return code;
}

static void test_tm1637_key_codes(void **state)
{
    (void)state;
    static const uint8_t codes[2][8] = {{0xF7, 0xF6, 0xF5, 0xF4, 0xF3, 0xF2, 0xF1, 0xF0},
                                        {0xEF, 0xEE, 0xED, 0xEC, 0xEB, 0xEA, 0xE9, 0xE8}};
    static const struct {
        const char *chip;
        unsigned ks_lines, k_lines;
    } cases[] = {{"tm1637", 8, 2}, {"tm1651", 7, 1}, {"hbs658", 8, 1}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start(&two, cases[i].chip);
        for (unsigned key = 0; key < 16; key++) {
            char name[16];
            snprintf(name, sizeof(name), "ks%uk%u", key % 8 + 1, key / 8 + 1);
            if (key % 8 < cases[i].ks_lines && key / 8 < cases[i].k_lines)
                assert_int_equal(code_of(&two, name), codes[key / 8][key % 8]);
            else
                assert_int_equal(sim_chip_key_find(&two.host.chip, name), -1);
            assert_int_equal(two_wire_read_key(&two), 0xFF);
        }
        assert_no_breach(&two.host);
    }
}

static void test_tm1650_key_codes(void **state)
{
    (void)state;
    static const uint8_t on_dig1[] = {0x44, 0x4C, 0x54, 0x5C, 0x64, 0x6C, 0x74};
    struct two_wire_host two;
    two_wire_start_lit(&two, "tm1650", 4);
    assert_int_equal(two_wire_read_key(&two), 0x2E);
    for (unsigned key = 0; key < 28; key++) {
        char name[16];
        snprintf(name, sizeof(name), "ki%udig%u", key / 4 + 1, key % 4 + 1);
        assert_int_equal(code_of(&two, name), on_dig1[key / 4] + key % 4);
        assert_int_equal(two_wire_read_key(&two), on_dig1[key / 4] + key % 4 - 0x40);
    }
    assert_int_equal(sim_chip_key_find(&two.host.chip, "ki8dig1"), -1);
    assert_int_equal(sim_chip_key_find(&two.host.chip, "ki1dig5"), -1);
    assert_int_equal(sim_chip_key_find(&two.host.chip, "ks1k1"), -1);
    assert_no_breach(&two.host);
}

static void test_a_tm1650_scans_only_while_it_is_on(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start_lit(&two, "tm1650", 4);
    two_wire_send(&two, BYTES(0x48, 0x00));
    host_set_key(&two.host, "ki1dig1", true);
    assert_int_equal(two_wire_read_key(&two), 0x2E);
    two_wire_send(&two, BYTES(0x48, 0x11));
    assert_int_equal(two_wire_read_key(&two), 0x44);
}

static void test_a_tm1650_waits_for_two_scans_that_agree(void **state)
{
    (void)state;
    struct two_wire_host two;
    struct host *host = &two.host;
    two_wire_start_lit(&two, "tm1650", 4);
    host_inject(host, SIM_REQUEST_KEY_SCAN_MS, 40);
    for (int phase = 0; phase < 10; phase++) {
        sim_chip_latch_false_key(&host->chip, 0, host->now_ns);
        for (int read = 0; read < 10; read++, host->now_ns += 10 * ms)
            assert_true(two_wire_read_key(&two) < 0x40);

        /* Of two keys that come in the same scan, the lower code wins. */
        host_set_key(host, "ki7dig1", true);
        host_set_key(host, "ki3dig2", true);
        host->now_ns += 39 * ms;
        assert_true(two_wire_read_key(&two) < 0x40);
        host->now_ns += 41 * ms;
        assert_int_equal(two_wire_read_key(&two), 0x55);
        host_set_key(host, "ki7dig1", false);
        host_set_key(host, "ki3dig2", false);
        host->now_ns += 1021 * ms;
    }
}

/* Each function below shows one uncertain behaviour as a number. */

static unsigned ack_for_an_unknown_command(struct two_wire_host *two)
{
    return two_wire_send(two, BYTES(0x00));
}

static unsigned on_after_power_loss(struct two_wire_host *two)
{
    host_inject(&two->host, SIM_REQUEST_POWER_LOSS, 0);
    return sim_chip_display(&two->host.chip).on;
}

static unsigned first_grid_after_writing_past_the_last(struct two_wire_host *two)
{
    two_wire_send(two, BYTES(0xC3, 0x01, 0x02));
    return sim_chip_display(&two->host.chip).ram[0];
}

static unsigned first_grid_with_all_lit(struct two_wire_host *two)
{
    two_wire_send(two, BYTES(0xC0, 0xFF));
    return sim_chip_display(&two->host.chip).ram[0];
}

static unsigned one_key(struct two_wire_host *two)
{
    return code_of(two, two->msb_first ? "ki1dig2" : "ks2k1");
}

static unsigned three_reads_with_a_command_before_the_last(struct two_wire_host *two)
{
    unsigned codes = one_key(two) << 16;
    codes |= one_key(two) << 8;
    two_wire_send(two, BYTES(0x40));
    return codes | one_key(two);
}

static unsigned one_key_while_off(struct two_wire_host *two)
{
    two_wire_send(two, BYTES(0x80));
    return one_key(two);
}

static unsigned two_keys(struct two_wire_host *two)
{
    host_set_key(&two->host, two->msb_first ? "ki2dig2" : "ks3k2", true);
    return one_key(two);
}

static unsigned code_after_release(struct two_wire_host *two)
{
    one_key(two);
    return two_wire_read_key(two);
}

static unsigned level_while_the_ninth_clock_is_high(struct two_wire_host *two)
{
    two_wire_begin(two);
    assert_true(two_wire_write_byte(two, 0x68));
    bool level = sim_wire_read(&two->host.wire, LINE_DIO, two->host.now_ns);
    assert_true(two_wire_write_byte(two, 0x06));
    two_wire_end(two);
    assert_ram(&two->host.chip, BYTES(0x06));
    assert_no_breach(&two->host);
    return level;
}

static unsigned ninth_bit_of_a_read(struct two_wire_host *two)
{
    two_wire_begin(two);
    two_wire_write_byte(two, two->msb_first ? 0x49 : 0x42);
    for (int bit = 0; bit < 8; bit++)
        two_wire_read_bit(two);
    return two_wire_read_bit(two);
}

static void test_each_uncertain_behaviour_both_ways(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        unsigned grids;
        enum sim_variant variant;
        unsigned (*observe)(struct two_wire_host *two);
        unsigned without, with;
    } cases[] = {
        {"tm1637", 6, SIM_VARIANT_NO_ACK_IF_REJECTED, ack_for_an_unknown_command, 1, 0},
        {"tm1650", 4, SIM_VARIANT_NO_ACK_IF_REJECTED, ack_for_an_unknown_command, 1, 0},
        {"tm1640", 16, SIM_VARIANT_STARTS_ON, on_after_power_loss, 0, 1},
        {"tm1651", 4, SIM_VARIANT_ADDRESS_WRAPS, first_grid_after_writing_past_the_last, 0x3F, 2},
        {"tm1637", 6, SIM_VARIANT_SECOND_READ_IS_EMPTY, three_reads_with_a_command_before_the_last,
         0xF6F6F6, 0xF6FFF6},
        {"tm1637", 6, SIM_VARIANT_NO_SCAN_WHILE_OFF, one_key_while_off, 0xF6, 0xFF},
        {"tm1637", 6, SIM_VARIANT_TWO_KEYS_READ_AS_NONE, two_keys, 0xED, 0xFF},
        {"tm1650", 4, SIM_VARIANT_ACK_ENDS_AT_RISE, level_while_the_ninth_clock_is_high, 0, 1},
        {"tm1650", 4, SIM_VARIANT_NO_ACK_AFTER_KEY, ninth_bit_of_a_read, 0, 1},
        {"tm1650", 4, SIM_VARIANT_RELEASE_CLEARS_CODE, code_after_release, 0x05, 0x2E},
        {"tm1650", 4, SIM_VARIANT_NO_KEY_PAIRS, two_keys, 0x7D, 0x4D},
        {"hbs658", 5, SIM_VARIANT_NO_KEYS, one_key, 0xF6, 0xFF},
        {"fd655", 5, SIM_VARIANT_NO_KEYS, one_key, 0x45, 0x2E},
        {"hbs658", 5, SIM_VARIANT_NO_SEG8, first_grid_with_all_lit, 0xFF, 0x7F},
        /* What a datasheet settles stays as it is. */
        {"tm1637", 6, SIM_VARIANTS_ALL, one_key, 0xF6, 0xF6},
        {"tm1637", 6, SIM_VARIANTS_ALL, first_grid_with_all_lit, 0xFF, 0xFF},
        {"tm1637", 6, SIM_VARIANTS_ALL, ninth_bit_of_a_read, 0, 0},
        {"tm1650", 4, SIM_VARIANTS_ALL, one_key, 0x45, 0x45},
        {"tm1650", 4, SIM_VARIANTS_ALL, on_after_power_loss, 0, 0},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        for (int with = 0; with <= 1; with++) {
            struct two_wire_host two;
            two_wire_start_lit(&two, cases[i].chip, cases[i].grids);
            host_inject(&two.host, SIM_REQUEST_VARIANTS, with ? cases[i].variant : 0);
            assert_int_equal(cases[i].observe(&two), with ? cases[i].with : cases[i].without);
        }
    }
}

static void test_an_aip650_does_not_acknowledge_its_own_key_byte(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start(&two, "aip650");
    assert_true(ninth_bit_of_a_read(&two));
    assert_no_breach(&two.host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_each_chip_has_one_byte_for_each_grid),
        cmocka_unit_test(test_brightness),
        cmocka_unit_test(test_forbidden_frames),
        cmocka_unit_test(test_the_order_of_ram_and_display_on),
        cmocka_unit_test(test_an_fd6551_takes_five_bytes_in_one_frame),
        cmocka_unit_test(test_seven_segment_mode_and_standby),
        cmocka_unit_test(test_tm1637_key_codes),
        cmocka_unit_test(test_tm1650_key_codes),
        cmocka_unit_test(test_a_tm1650_scans_only_while_it_is_on),
        cmocka_unit_test(test_a_tm1650_waits_for_two_scans_that_agree),
        cmocka_unit_test(test_each_uncertain_behaviour_both_ways),
        cmocka_unit_test(test_an_aip650_does_not_acknowledge_its_own_key_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
