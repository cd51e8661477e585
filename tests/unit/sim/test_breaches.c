/* Each rule is broken once, by the least that breaks it, and must be reported. */
#include "host.h"

static void test_forbidden_commands(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        uint8_t bytes[4];
        size_t count;
        const char *breach;
    } cases[] = {
        {"htm1638", {0x03}, 1, "mode command"},
        {"tm1620", {0x03}, 1, "mode that the chip lacks"},
        {"ct1628", {0x04}, 1, "mode that the chip lacks"},
        {"pt6961", {0x01}, 1, "mode that the chip lacks"},
        {"fd620", {0x02}, 1, "mode that the chip lacks"},
        {"tm1616", {0x01}, 1, "mode that the chip lacks"},
        {"fd620", {0x44}, 1, "fixed addressing"},
        {"tm1624", {0x42}, 1, "has no keys"},
        {"htm1638", {0x41}, 1, "01 or 11"},
        {"htm1638", {0x43}, 1, "01 or 11"},
        {"htm1638", {0x48}, 1, "test mode"},
        {"htm1638", {0xD0}, 1, "B5 or B4"},
        {"htm1638", {0xA0}, 1, "B5 or B4"},
        {"htm1629a", {0x42}, 1, "has no keys"},
        {"tm1620", {0x42}, 1, "has no keys"},
        {"ct1628", {0xCE, 0}, 2, "address past"},
        {"tm1620", {0xCC}, 1, "address past"},
        {"ct1628", {0xCD, 0, 0}, 3, "data past"},
        {"tt1629", {0xCF, 0, 0}, 3, "data past"},
        {"htm1638", {0xC1, 0x04}, 2, "no output"},
        {"htm1639", {0xC0, 0x10}, 2, "no output"},
        {"ct1628", {0xC1, 0x04}, 2, "no output"},
        {"ttr380a1f", {0xC6, 0x01}, 2, "no output"},
        {"htm1638", {0x40, 0xC0, 0}, 3, "STB must rise"},
        {"htm1638", {0x88}, 1, "before all RAM"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        host_start(&host, cases[i].chip);
        host_send(&host, BYTES(0x40));
        host_send(&host, cases[i].bytes, cases[i].count);
        assert_one_breach(&host, cases[i].breach);
    }
}

static void test_on_with_one_byte_unwritten(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_clear_ram(&host, 15);
    host_send(&host, BYTES(0x88));
    assert_one_breach(&host, "before all RAM");
}

static void test_two_bytes_at_a_fixed_address(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_send(&host, BYTES(0x44));
    host_send(&host, BYTES(0xC0, 1, 2));
    assert_one_breach(&host, "STB must rise");
}

static void test_data_after_a_read_needs_a_write_command(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_clear_ram(&host, 16);
    host_read_keys(&host, 4);
    host_send(&host, BYTES(0xC0, 0x3F));
    assert_one_breach(&host, "without a write command");
    assert_ram(&host.chip, BYTES(0));
}

static void test_one_key_byte_too_many(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        unsigned bytes;
    } cases[] = {{"htm1638", 4}, {"htm1639", 2}, {"ct1628", 5}, {"ttr380a1f", 1}, {"tm1618", 3}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        host_start(&host, cases[i].chip);
        host_read_keys(&host, cases[i].bytes + 1);
        assert_one_breach(&host, "more key bytes");
    }
}

static void test_a_partial_byte_is_lost(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_clear_ram(&host, 16);

    host_drive(&host, LINE_STB, SIM_DRIVE_LOW, 0);
    host_write_bits(&host, 0xFF06C0, 23);
    host_end(&host);
    assert_one_breach(&host, "middle of a byte");
    assert_ram(&host.chip, BYTES(0x06));
}

static void test_a_read_ends_on_a_whole_byte(void **state)
{
    (void)state;
    for (unsigned bits = 0; bits <= 32; bits++) {
        struct host host;
        host_start(&host, "htm1638");
        host_begin_read(&host);
        for (unsigned bit = 0; bit < bits; bit++)
            host_read_bit(&host, 1500);
        host_end(&host);
        if (bits % 8)
            assert_one_breach(&host, "read ended in the middle of a byte");
        else
            assert_no_breach(&host);
    }
}

struct timing {
    int64_t strobe_high, low, setup, hold, high, to_strobe;
};

/* Sends 0x55 as data, so that every bit changes the line; only the last two keep to `timing`. */
static void send_with(struct host *host, struct timing timing)
{
    host_send(host, BYTES(0x40));
    host->now_ns += timing.strobe_high - 1000;
    host_drive(host, LINE_STB, SIM_DRIVE_LOW, 0);
    host_write_bits(host, 0x55C0, 14);
    host_drive(host, LINE_CLK, SIM_DRIVE_LOW, 600 - timing.setup);
    host_drive(host, LINE_DIO, SIM_DRIVE_HIGH, timing.setup);
    host_drive(host, LINE_CLK, SIM_DRIVE_HIGH, timing.hold);
    host_drive(host, LINE_DIO, SIM_DRIVE_LOW, timing.high - timing.hold);
    host_drive(host, LINE_CLK, SIM_DRIVE_LOW, timing.low);
    host_drive(host, LINE_CLK, SIM_DRIVE_HIGH, timing.to_strobe);
    host_drive(host, LINE_STB, SIM_DRIVE_HIGH, 1000);
}

static void test_each_minimum_of_a_write(void **state)
{
    (void)state;
    static const struct {
        struct timing timing;
        const char *breach;
    } cases[] = {
        {{1000, 400, 100, 100, 600, 1000}, NULL},
        {{999, 400, 100, 100, 600, 1000}, "STB high"},
        {{1000, 399, 100, 100, 601, 1000}, "clock low"},
        {{1000, 400, 99, 100, 600, 1000}, "set up"},
        {{1000, 400, 100, 99, 600, 1000}, "held"},
        {{1000, 601, 100, 100, 399, 1000}, "clock high"},
        {{1000, 500, 100, 100, 499, 1000}, "period"},
        {{1000, 400, 100, 100, 600, 999}, "last clock"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        host_start(&host, "htm1638");
        send_with(&host, cases[i].timing);
        if (cases[i].breach)
            assert_one_breach(&host, cases[i].breach);
        else
            assert_no_breach(&host);
    }
}

static void test_fd628_needs_pulses_of_500_ns(void **state)
{
    (void)state;
    static const struct {
        int64_t low_ns, high_ns;
        const char *breach;
    } cases[] = {{500, 500, NULL}, {499, 501, "clock low"}, {501, 499, "clock high"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        host_start(&host, "fd628");
        host_drive(&host, LINE_STB, SIM_DRIVE_LOW, 0);
        host_drive(&host, LINE_CLK, SIM_DRIVE_LOW, cases[i].low_ns);
        host_drive(&host, LINE_CLK, SIM_DRIVE_HIGH, cases[i].high_ns);
        host_drive(&host, LINE_CLK, SIM_DRIVE_LOW, 0);
        if (cases[i].breach)
            assert_one_breach(&host, cases[i].breach);
        else
            assert_no_breach(&host);
    }
}

static void test_wait_after_the_read_command(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_begin_read(&host);
    host.now_ns--;
    host_read_bit(&host, 1500);
    assert_one_breach(&host, "within 2 us");
}

static void test_output_is_valid_after_300_ns(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_begin_read(&host);
    host_drive(&host, LINE_CLK, SIM_DRIVE_LOW, 299);
    assert_true(sim_wire_read(&host.wire, LINE_DIO, host.now_ns));
    assert_false(sim_wire_read(&host.wire, LINE_DIO, host.now_ns + 1));
    assert_one_breach(&host, "within 300 ns");
}

static void test_an_open_drain_write_at_full_speed(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_drive(&host, LINE_STB, SIM_DRIVE_LOW, 0);
    host_write_bits(&host, 0, 1);
    host_drive(&host, LINE_DIO, SIM_DRIVE_RELEASED, 0);
    host_drive(&host, LINE_CLK, SIM_DRIVE_LOW, 1000);
    host_drive(&host, LINE_CLK, SIM_DRIVE_HIGH, 0);
    assert_one_breach(&host, "set up");
}

static void test_driving_high_against_the_chip(void **state)
{
    (void)state;
    for (int host_first = 0; host_first <= 1; host_first++) {
        struct host host;
        host_start(&host, "htm1638");
        host_begin_read(&host);
        if (host_first)
            host_drive(&host, LINE_DIO, SIM_DRIVE_HIGH, 0);
        host_read_bit(&host, 1500);
        host_drive(&host, LINE_DIO, SIM_DRIVE_HIGH, 0);
        assert_one_breach(&host, "drives the data line high");
    }
}

static void test_two_strobes_low(void **state)
{
    (void)state;
    const struct sim_pins apart = {LINE_OTHER_STB, LINE_OTHER_CLK, LINE_OTHER_DIO, LINE_OTHER_DIO};
    const struct sim_pins shared = {LINE_OTHER_STB, LINE_CLK, LINE_DIO, LINE_DIO};
    for (int sharing = 0; sharing <= 1; sharing++) {
        struct host host;
        struct sim_chip other;
        host_start(&host, "htm1638");
        assert_true(sim_chip_init(&other, "ct1628", 2));
        assert_true(sim_wire_attach(&host.wire, &other, sharing ? shared : apart));
        host_drive(&host, LINE_OTHER_STB, SIM_DRIVE_LOW, 0);
        host_drive(&host, LINE_STB, SIM_DRIVE_LOW, 0);
        if (sharing)
            assert_one_breach(&host, "two STB");
        else
            assert_no_breach(&host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_forbidden_commands),
        cmocka_unit_test(test_on_with_one_byte_unwritten),
        cmocka_unit_test(test_two_bytes_at_a_fixed_address),
        cmocka_unit_test(test_data_after_a_read_needs_a_write_command),
        cmocka_unit_test(test_one_key_byte_too_many),
        cmocka_unit_test(test_a_partial_byte_is_lost),
        cmocka_unit_test(test_a_read_ends_on_a_whole_byte),
        cmocka_unit_test(test_each_minimum_of_a_write),
        cmocka_unit_test(test_fd628_needs_pulses_of_500_ns),
        cmocka_unit_test(test_wait_after_the_read_command),
        cmocka_unit_test(test_output_is_valid_after_300_ns),
        cmocka_unit_test(test_an_open_drain_write_at_full_speed),
        cmocka_unit_test(test_driving_high_against_the_chip),
        cmocka_unit_test(test_two_strobes_low),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
