/* Shared lines, slow lines and injected faults. */
#include "host.h"

static void start_lit(struct host *host, const char *chip, size_t ram_bytes)
{
    host_start(host, chip);
    host_clear_ram(host, ram_bytes);
    host_send(host, BYTES(0xC0, 0x3F));
    host_send(host, BYTES(0x8F));
}

static void test_three_and_four_wires_share_a_bus(void **state)
{
    (void)state;
    const struct sim_pins four = {LINE_OTHER_STB, LINE_CLK, LINE_DIO, LINE_DOUT};
    struct host host;
    struct sim_chip other;
    start_lit(&host, "htm1638", 16);
    host_set_key(&host, "ks1k3", true);
    assert_true(sim_chip_init(&other, "tt1629", 2));
    assert_true(sim_wire_attach(&host.wire, &other, four));
    sim_chip_set_key(&other, sim_chip_key_find(&other, "ks8k0"), true, host.now_ns);

    assert_int_equal(host_read_keys(&host, 4), 0x01);
    host.pins = four;
    host_clear_ram(&host, 16);
    host_send(&host, BYTES(0xC1, 0xFF));
    assert_int_equal(host_read_keys(&host, 4), 0x80000000);
    assert_ram(&host.chip, BYTES(0x3F));
    assert_ram(&other, BYTES(0, 0xFF));
    assert_no_breach(&host);
    assert_int_equal(sim_chip_account(&other).breaches, 0);

    sim_wire_detach(&host.wire, &other, host.now_ns);
    assert_int_equal(host_read_keys(&host, 4), 0xFFFFFFFF);
}

static void test_impossible_pins_are_refused(void **state)
{
    (void)state;
    static const struct sim_pins cases[] = {
        {LINE_COUNT, LINE_CLK, LINE_DIO, LINE_DIO},
        {LINE_CLK, LINE_CLK, LINE_DIO, LINE_DIO},
        {LINE_OTHER_STB, LINE_CLK, LINE_DIO, LINE_DOUT},
    };
    struct host host;
    struct sim_chip other;
    host_start(&host, "htm1638");
    assert_true(sim_chip_init(&other, "htm1638", 2));
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        assert_false(sim_wire_attach(&host.wire, &other, cases[i]));
}

static void assert_rises_in(struct host *host, int64_t rise_ns)
{
    host_drive(host, LINE_DIO, SIM_DRIVE_LOW, 1000);
    host_drive(host, LINE_DIO, SIM_DRIVE_RELEASED, rise_ns - 1);
    assert_false(sim_wire_read(&host->wire, LINE_DIO, host->now_ns++));
    assert_true(sim_wire_read(&host->wire, LINE_DIO, host->now_ns));
}

static void test_a_released_line_rises_slowly(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    assert_rises_in(&host, 1200);
    host_inject(&host, SIM_REQUEST_RISE_NS, 20000);
    assert_rises_in(&host, 20000);

    host_drive(&host, LINE_DIO, SIM_DRIVE_LOW, 1000);
    host_drive(&host, LINE_DIO, SIM_DRIVE_RELEASED, 10);
    host_drive(&host, LINE_DIO, SIM_DRIVE_HIGH, 0);
    assert_true(sim_wire_read(&host.wire, LINE_DIO, host.now_ns));
}

static void test_a_quick_read_sees_no_key_and_no_error(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_set_key(&host, "ks2k3", true);
    assert_int_equal(host_read_keys(&host, 4), 0x10);
    host_inject(&host, SIM_REQUEST_RISE_NS, 1201);
    assert_int_equal(host_read_keys(&host, 4), 0);
    assert_no_breach(&host);
}

static void test_bounce_ends_on_time(void **state)
{
    (void)state;
    struct host host;
    unsigned seen[2] = {0};
    host_start(&host, "htm1638");
    host_inject(&host, SIM_REQUEST_BOUNCE_MS, 10);
    host_set_key(&host, "ks1k3", true);
    while (host.now_ns < 10000000) {
        uint64_t bits = host_read_keys(&host, 4);
        assert_in_range(bits, 0, 1);
        seen[bits]++;
    }
    assert_true(seen[0] > 10 && seen[1] > 10);
    for (int read = 0; read < 50; read++)
        assert_int_equal(host_read_keys(&host, 4), 1);
}

static void test_unplugged_and_plugged_in(void **state)
{
    (void)state;
    struct host host;
    start_lit(&host, "tt1629", 16);
    struct sim_display before = sim_chip_display(&host.chip);
    host_inject(&host, SIM_REQUEST_PLUGGED, 1);
    assert_true(sim_chip_display(&host.chip).on);

    host_begin_read(&host);
    assert_false(host_read_bit(&host, 1500));
    host_inject(&host, SIM_REQUEST_PLUGGED, 0);
    assert_true(host_read_bit(&host, 1500));
    host_end(&host);
    host_send(&host, BYTES(0x8F));
    assert_int_equal(host_read_keys(&host, 4), 0xFFFFFFFF);

    host_inject(&host, SIM_REQUEST_PLUGGED, 1);
    struct sim_display after = sim_chip_display(&host.chip);
    assert_false(after.on);
    assert_memory_not_equal(after.ram, before.ram, sizeof(after.ram));
    assert_int_equal(host_read_keys(&host, 4), 0);
    assert_no_breach(&host);
}

static void test_power_loss_is_not_the_drivers_breach(void **state)
{
    (void)state;
    struct host host;
    start_lit(&host, "htm1638", 16);
    host_inject(&host, SIM_REQUEST_POWER_LOSS, 0);
    assert_false(sim_chip_display(&host.chip).on);
    assert_int_equal(sim_chip_account(&host.chip).changes, 2);
    host_send(&host, BYTES(0xC0, 0x06));
    host_send(&host, BYTES(0x8F));
    assert_no_breach(&host);
}

static void test_scramble_lasts_until_the_mode_is_sent(void **state)
{
    (void)state;
    struct host host;
    start_lit(&host, "ct1628", 14);
    host_inject(&host, SIM_REQUEST_SCRAMBLE, 0);
    assert_int_equal(sim_chip_account(&host.chip).changes, 2);
    host_send(&host, BYTES(0xC0, 0, 0));
    host_clear_ram(&host, 14);
    host_send(&host, BYTES(0xCC, 0x01));
    assert_ram(&host.chip, BYTES(0));
    host_send(&host, BYTES(0x03));
    assert_int_equal(sim_chip_display(&host.chip).ram[12], 0x01);
    assert_no_breach(&host);
}

static void test_stuck_low(void **state)
{
    (void)state;
    struct host host;
    start_lit(&host, "htm1638", 16);
    host_inject(&host, SIM_REQUEST_STUCK_LOW, 1);
    host_clear_ram(&host, 16);
    assert_false(sim_wire_read(&host.wire, LINE_DIO, host.now_ns));
    assert_ram(&host.chip, BYTES(0x3F));
    host_inject(&host, SIM_REQUEST_STUCK_LOW, 0);
    assert_rises_in(&host, 1200);
    assert_no_breach(&host);
    host_send(&host, BYTES(0x00));
    assert_one_breach(&host, "mode command");
}

static void test_one_read_is_corrupted(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_set_key(&host, "ks1k3", true);
    host_inject(&host, SIM_REQUEST_READ_ONES, 0);
    assert_int_equal(host_read_keys(&host, 4), 0xFFFFFFFF);
    host_inject(&host, SIM_REQUEST_READ_FLIP_BIT, 9);
    assert_int_equal(host_read_keys(&host, 4), 0x0201);
    host_inject(&host, SIM_REQUEST_READ_FLIP_BIT, 0);
    assert_int_equal(host_read_keys(&host, 4), 0);
    assert_int_equal(host_read_keys(&host, 4), 0x01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_three_and_four_wires_share_a_bus),
        cmocka_unit_test(test_impossible_pins_are_refused),
        cmocka_unit_test(test_a_released_line_rises_slowly),
        cmocka_unit_test(test_a_quick_read_sees_no_key_and_no_error),
        cmocka_unit_test(test_bounce_ends_on_time),
        cmocka_unit_test(test_unplugged_and_plugged_in),
        cmocka_unit_test(test_power_loss_is_not_the_drivers_breach),
        cmocka_unit_test(test_scramble_lasts_until_the_mode_is_sent),
        cmocka_unit_test(test_stuck_low),
        cmocka_unit_test(test_one_read_is_corrupted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
