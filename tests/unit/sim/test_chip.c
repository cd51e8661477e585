/* The emulated chips against their datasheets. */
#include "host.h"

static void test_zero_on_common_cathode(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "tt1629");
    host_clear_ram(&host, 16);
    host_send(&host, BYTES(0xC0, 0x3F));
    assert_ram(&host.chip, BYTES(0x3F));
    assert_no_breach(&host);
}

static void test_zero_on_common_anode_by_fixed_address(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1629f");
    host_clear_ram(&host, 16);
    host_send(&host, BYTES(0x44));
    for (uint8_t command = 0xC0; command <= 0xCA; command += 2)
        host_send(&host, BYTES(command, 0x01));
    assert_ram(&host.chip, BYTES(1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1));
    assert_no_breach(&host);
}

static void test_ram_is_random_and_dark_at_power_on(void **state)
{
    (void)state;
    struct sim_chip one;
    struct sim_chip other;
    assert_true(sim_chip_init(&one, "tt1629", 1));
    assert_true(sim_chip_init(&other, "tt1629", 2));
    struct sim_display first = sim_chip_display(&one);
    struct sim_display second = sim_chip_display(&other);
    assert_memory_not_equal(first.ram, second.ram, sizeof(first.ram));
    assert_false(first.on);
    assert_false(sim_chip_init(&one, "htm1629", 1));
    assert_false(sim_chip_init(&one, "tm16200", 1));
    assert_false(sim_chip_init(&one, "m1638", 1));
    assert_false(sim_chip_init(&one, "", 1));
}

static void test_outputs_of_each_chip_and_mode(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        int mode;
        uint8_t ram_bytes, grids;
        uint16_t segments;
    } cases[] = {
        {"tt1629", -1, 16, 0xFF, 0xFFFF},   {"htm1629a", -1, 16, 0xFF, 0xFFFF},
        {"htm1629b", -1, 16, 0xFF, 0x3FFF}, {"htm1629c", -1, 16, 0xFF, 0x7FFF},
        {"htm1629d", -1, 16, 0xFF, 0x0FFF}, {"htm1629e", -1, 16, 0xFF, 0xFFFF},
        {"htm1629f", -1, 16, 0xFF, 0xFFFF}, {"htm1638", -1, 16, 0xFF, 0x03FF},
        {"htm1639", -1, 16, 0xFF, 0x0F0F},  {"ct1628", 0, 14, 0x0F, 0x3BFF},
        {"ct1628", 1, 14, 0x1F, 0x1BFF},    {"ct1628", 2, 14, 0x3F, 0x0BFF},
        {"ct1628", 3, 14, 0x7F, 0x03FF},    {"ttr380a1f", 0, 14, 0x07, 0x38FF},
        {"ttr380a1f", 3, 14, 0x77, 0x00FF}, {"tm1618", 0, 14, 0x0F, 0x381F},
        {"tm1618", 3, 14, 0x7F, 0x001F},    {"tm1620", 0, 12, 0x0F, 0x30FF},
        {"tm1620", 1, 12, 0x1F, 0x10FF},    {"tm1620", 2, 12, 0x3F, 0x00FF},
        {"fd620", -1, 10, 0x0F, 0x207F},    {"fd620", 1, 10, 0x1F, 0x007F},
        {"pt6961", 2, 14, 0x3F, 0x0FFF},    {"pt6961", -1, 14, 0x7F, 0x07FF},
        {"tm1616", 0, 8, 0x0F, 0x007F},     {"tm1624", 0, 14, 0x0F, 0x3FFF},
        {"tm1624", 3, 14, 0x7F, 0x07FF},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        uint8_t ones[17];
        uint8_t expected[16] = {0};
        memset(ones, 0xFF, sizeof(ones));
        ones[0] = 0xC0;
        for (unsigned address = 0; address < 16; address++)
            if (cases[i].grids >> (address / 2) & 1)
                expected[address] = cases[i].segments >> (address % 2 * 8);

        host_start(&host, cases[i].chip);
        if (cases[i].mode >= 0)
            host_send(&host, BYTES(cases[i].mode));
        host_clear_ram(&host, cases[i].ram_bytes);
        host_send(&host, BYTES(0x8F));
        assert_no_breach(&host);
        host_send(&host, ones, 1 + cases[i].ram_bytes);
        assert_ram(&host.chip, expected, 16);
    }
}

static void test_brightness_and_off(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_clear_ram(&host, 16);
    for (uint8_t level = 1; level <= 8; level++) {
        host_send(&host, BYTES(0x87 + level));
        assert_true(sim_chip_display(&host.chip).on);
        assert_int_equal(sim_chip_display(&host.chip).brightness, level);
    }
    host_send(&host, BYTES(0x80));
    assert_false(sim_chip_display(&host.chip).on);
}

static void test_only_a_new_mode_turns_the_display_off(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "ct1628");
    host_send(&host, BYTES(0x03));
    host_clear_ram(&host, 14);
    host_send(&host, BYTES(0xC0, 0x3F));
    host_send(&host, BYTES(0x88));
    host_send(&host, BYTES(0x03));
    assert_true(sim_chip_display(&host.chip).on);
    host_send(&host, BYTES(0x02));
    assert_false(sim_chip_display(&host.chip).on);
    assert_ram(&host.chip, BYTES(0x3F));
}

static void test_chips_that_any_mode_command_turns_off(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        uint8_t ram_bytes;
        bool stays_on;
    } cases[] = {{"tm1668", 14, false}, {"tm1620", 12, false}, {"tm1628", 14, false},
                 {"pt6964", 14, true},  {"fd628", 14, true},   {"ttr380a1f", 14, true}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        host_start(&host, cases[i].chip);
        host_send(&host, BYTES(0x02));
        host_clear_ram(&host, cases[i].ram_bytes);
        host_send(&host, BYTES(0xC0, 0x3F));
        host_send(&host, BYTES(0x88));
        host_send(&host, BYTES(0x02));
        assert_int_equal(sim_chip_display(&host.chip).on, cases[i].stays_on);
        host_send(&host, BYTES(0x88));
        assert_int_equal(sim_chip_account(&host.chip).changes, cases[i].stays_on ? 1 : 3);
        assert_ram(&host.chip, BYTES(0x3F));
    }
}

static void test_a_new_mode_stops_the_scan_of_an_fd620(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "fd620");
    host_send(&host, BYTES(0x01));
    host_clear_ram(&host, 10);
    host_set_key(&host, "ks1k1", true);
    assert_int_equal(host_read_keys(&host, 4), 0);
    host_send(&host, BYTES(0x88));
    host_send(&host, BYTES(0x01));
    assert_int_equal(host_read_keys(&host, 4), 0x01);
    assert_no_breach(&host);
}

static void test_a_tm1616_is_dark_until_its_mode_is_sent(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "tm1616");
    host_clear_ram(&host, 8);
    host_send(&host, BYTES(0xC0, 0x3F));
    host_send(&host, BYTES(0x88));
    assert_one_breach(&host, "before the mode");
    assert_ram(&host.chip, BYTES(0));
    host_send(&host, BYTES(0x00));
    assert_ram(&host.chip, BYTES(0x3F));
}

static void test_only_visible_changes_count(void **state)
{
    (void)state;
    static const struct {
        uint8_t bytes[4];
        size_t count;
        uint64_t changes;
    } steps[] = {
        {{0x88}, 1, 0},                   /* on, with nothing to show */
        {{0xC0, 0x06, 0x00, 0x5B}, 4, 1}, /* two digits at once */
        {{0xC0, 0x06, 0x00, 0x5B}, 4, 1},
        {{0x88}, 1, 1},
        {{0x89}, 1, 2},
        {{0x80}, 1, 3},
        {{0xC0, 0x7F}, 2, 3}, /* while off */
        {{0x89}, 1, 4},
    };
    struct host host;
    host_start(&host, "htm1638");
    host_clear_ram(&host, 16);
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        host_send(&host, steps[i].bytes, steps[i].count);
        assert_int_equal(sim_chip_account(&host.chip).changes, steps[i].changes);
    }
}

static void test_key_bytes(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        const char *keys[3];
        unsigned bytes;
        uint64_t expected;
    } cases[] = {
        {"tt1629", {"ks8k0"}, 4, 0x80000000},
        {"tt1629", {"ks8k1", "ks8k2", "ks8k3"}, 4, 0x70000000},
        {"tt1629", {"ks1k3"}, 4, 0x01},
        {"tt1629", {"ks1k2", "ks1k0"}, 4, 0x0A},
        {"htm1638", {"ks8k2"}, 4, 0x20000000},
        {"htm1629b", {"ks3k1", "ks4k0"}, 4, 0x8400},
        {"htm1629c", {"ks5k0"}, 4, 0x080000},
        {"htm1639", {"ks1k0", "ks4k1"}, 2, 0x4008},
        {"ct1628", {"ks1k1", "ks2k1", "ks10k2"}, 5, 0x1000000009},
        {"tm1618", {"ks2k2", "ks5k2"}, 3, 0x020010},
        {"fd620", {"ks1k1", "ks2k1", "ks7k1"}, 4, 0x01000009},
        {"pt6961", {"ks1k3", "ks2k1", "ks10k3"}, 5, 0x200000000C},
        {"ttr380a1f", {"tp0"}, 1, 0x01},
        {"ttr380a1f", {"tp2"}, 1, 0x03},
        {"ttr380a1f", {"tp3"}, 1, 0x08},
        {"ttr380a1f", {"tp6"}, 1, 0x0B},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        host_start(&host, cases[i].chip);
        for (size_t k = 0; k < 3 && cases[i].keys[k]; k++)
            host_set_key(&host, cases[i].keys[k], true);
        assert_int_equal(host_read_keys(&host, cases[i].bytes), cases[i].expected);
        assert_no_breach(&host);
    }
}

static void test_keys_that_a_chip_lacks(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"htm1638", "ks1k0"}, {"htm1638", "ks9k1"}, {"htm1638", "ks0k1"},  {"htm1638", "ks1k1x"},
        {"htm1638", "tp0"},   {"htm1638", ""},      {"htm1639", "ks5k0"},  {"htm1629c", "ks1k1"},
        {"ct1628", "ks1k3"},  {"ct1628", "ks11k1"}, {"tm1618", "ks1k1"},   {"tm1620", "ks1k1"},
        {"ttr380a1f", "tp7"}, {"ttr380a1f", "tp"},  {"htm1629a", "ks1k0"}, {"fd620", "ks8k1"},
        {"fd620", "ks1k2"},   {"tm1624", "ks1k1"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct sim_chip chip;
        assert_true(sim_chip_init(&chip, cases[i][0], 1));
        assert_int_equal(sim_chip_key_find(&chip, cases[i][1]), -1);
    }
}

static void test_one_pad_at_a_time_for_fifteen_seconds(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "ttr380a1f");
    host_set_key(&host, "tp5", true);
    host_set_key(&host, "tp1", true);
    assert_int_equal(host_read_keys(&host, 1) & 0x1B, 0x0A);
    host_set_key(&host, "tp5", false);
    host.now_ns += INT64_C(14999000000);
    assert_int_equal(host_read_keys(&host, 1) & 0x1B, 0x02);
    host.now_ns += 1000000;
    assert_int_equal(host_read_keys(&host, 1) & 0x1B, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_zero_on_common_cathode),
        cmocka_unit_test(test_zero_on_common_anode_by_fixed_address),
        cmocka_unit_test(test_ram_is_random_and_dark_at_power_on),
        cmocka_unit_test(test_outputs_of_each_chip_and_mode),
        cmocka_unit_test(test_brightness_and_off),
        cmocka_unit_test(test_only_a_new_mode_turns_the_display_off),
        cmocka_unit_test(test_chips_that_any_mode_command_turns_off),
        cmocka_unit_test(test_a_new_mode_stops_the_scan_of_an_fd620),
        cmocka_unit_test(test_a_tm1616_is_dark_until_its_mode_is_sent),
        cmocka_unit_test(test_only_visible_changes_count),
        cmocka_unit_test(test_key_bytes),
        cmocka_unit_test(test_keys_that_a_chip_lacks),
        cmocka_unit_test(test_one_pad_at_a_time_for_fifteen_seconds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
