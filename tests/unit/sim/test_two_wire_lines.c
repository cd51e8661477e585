/* Framing, timing, slow and shared lines, and faults, on two wires. */
#include "two_wire_host.h"

static const int64_t ms = 1000000;

static void assert_breach(const struct host *host, const char *part)
{
    if (part)
        assert_one_breach(host, part);
    else
        assert_no_breach(host);
}

static bool read_dio(struct host *host)
{
    return sim_wire_read(&host->wire, LINE_DIO, host->now_ns);
}

static void test_a_stop_keeps_whole_bytes_and_drops_the_rest(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        unsigned grids;
    } cases[] = {{"tm1637", 6}, {"tm1640", 16}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start_lit(&two, cases[i].chip, cases[i].grids);
        two_wire_begin(&two);
        two_wire_write_byte(&two, 0xC0);
        two_wire_write_byte(&two, 0x06);
        two_wire_write_bits(&two, 1, 1);
        two_wire_end(&two);
        assert_ram(&two.host.chip, BYTES(0x06));
        assert_one_breach(&two.host, "middle of a byte");
    }
}

static void test_a_start_and_a_stop_alone_are_harmless(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start_lit(&two, "tm1650", 4);
    host_drive(&two.host, LINE_DIO, SIM_DRIVE_LOW, 2000);
    host_drive(&two.host, LINE_DIO, SIM_DRIVE_RELEASED, 2000);
    assert_false(two_wire_write_byte(&two, 0x68)); /* with no start */
    assert_no_breach(&two.host);
}

static void test_a_read_needs_its_byte(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start(&two, "tm1637");
    two_wire_send(&two, BYTES(0x42));
    assert_one_breach(&two.host, "before its byte");
}

static void test_the_ack_lasts_from_the_eighth_fall_to_the_ninth(void **state)
{
    (void)state;
    struct two_wire_host two;
    struct host *host = &two.host;
    two_wire_start(&two, "tm1637");
    two_wire_begin(&two);
    two_wire_write_bits(&two, 0xC0, 8);
    host_drive(host, LINE_DIO, SIM_DRIVE_RELEASED, 0);
    host_drive(host, LINE_CLK, SIM_DRIVE_LOW, 99);
    assert_true(read_dio(host));
    host->now_ns++;
    assert_false(read_dio(host));
    host->now_ns += 2000;
    host_drive(host, LINE_CLK, SIM_DRIVE_HIGH, 2000);
    host_drive(host, LINE_CLK, SIM_DRIVE_LOW, 300 + 1200 - 1);
    assert_false(read_dio(host));
    host->now_ns++;
    assert_true(read_dio(host));
    assert_no_breach(host);
}

static void test_driving_high_into_an_ack(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"tm1637", "drives the data line high"},
        {"tm1650", "drives the data line high"},
        {"tm1640", NULL},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start(&two, cases[i][0]);
        two_wire_begin(&two);
        two_wire_write_bits(&two, two.msb_first ? 0xF2 : 0xC0, 8); /* 4F or C0: both end in a 1 */
        host_drive(&two.host, LINE_CLK, SIM_DRIVE_LOW, 0);
        assert_breach(&two.host, cases[i][1]);
    }
}

static void test_driving_high_before_the_ack_has_ended(void **state)
{
    (void)state;
    static const struct {
        bool capacitors;
        int64_t after_ns;
        const char *breach;
    } cases[] = {
        {false, 300, NULL},
        {false, 299, "drives the data line high"},
        {true, 3300, NULL},
        {true, 2000, "drives the data line high"}, /* the chip has not seen CLK fall yet */
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start(&two, "tm1637");
        two.step_ns = 5000;
        host_inject(&two.host, SIM_REQUEST_CAPACITORS, cases[i].capacitors);
        two_wire_begin(&two);
        assert_true(two_wire_write_byte(&two, 0xC0));
        host_drive(&two.host, LINE_CLK, SIM_DRIVE_LOW, cases[i].after_ns);
        host_drive(&two.host, LINE_DIO, SIM_DRIVE_HIGH, 0);
        assert_breach(&two.host, cases[i].breach);
    }
}

struct timing {
    int64_t start_hold, setup, high, low, stop_setup;
};

/* A start, a bit and a stop; or, with two_bits, a second bit and no stop. */
static void clock_with(struct host *host, struct timing timing, bool two_bits)
{
    host_drive(host, LINE_DIO, SIM_DRIVE_LOW, timing.start_hold);
    host_drive(host, LINE_CLK, SIM_DRIVE_LOW, 5000);
    host_drive(host, LINE_DIO, two_bits ? SIM_DRIVE_HIGH : SIM_DRIVE_LOW, timing.setup);
    host_drive(host, LINE_CLK, SIM_DRIVE_HIGH, two_bits ? timing.high : timing.stop_setup);
    if (two_bits) {
        host_drive(host, LINE_CLK, SIM_DRIVE_LOW, timing.low);
        host_drive(host, LINE_CLK, SIM_DRIVE_HIGH, 0);
    } else {
        host_drive(host, LINE_DIO, SIM_DRIVE_HIGH, 0);
    }
}

static void assert_timing(const char *chip, struct timing timing, const char *breach)
{
    struct two_wire_host two;
    two_wire_start(&two, chip);
    clock_with(&two.host, timing, !timing.stop_setup);
    assert_breach(&two.host, breach);
}

static void test_each_minimum_of_each_chip(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        int64_t period, pulse, setup, hold, start_stop;
    } cases[] = {
        {"tm1637", 2000, 400, 100, 100, 0}, {"tm1651", 2000, 400, 100, 100, 0},
        {"tm1640", 1000, 400, 100, 100, 0}, {"hbs658", 1000, 400, 100, 100, 0},
        {"tm1650", 250, 100, 30, 10, 100},  {"fd650", 250, 100, 30, 10, 100},
        {"aip650", 250, 100, 30, 10, 100},  {"fd655", 500, 100, 30, 10, 100},
        {"fd6551", 1000, 400, 100, 100, 0},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        const char *chip = cases[i].chip;
        int64_t start = cases[i].start_stop;
        int64_t stop = start ? start : cases[i].hold;
        int64_t setup = cases[i].setup;
        int64_t pulse = cases[i].pulse;
        int64_t rest = cases[i].period - pulse;

        assert_timing(chip, (struct timing){start, setup, pulse, rest, 0}, NULL);
        assert_timing(chip, (struct timing){start, setup, rest, pulse, 0}, NULL);
        assert_timing(chip, (struct timing){start, setup, 0, 0, stop}, NULL);
        assert_timing(chip, (struct timing){start, setup - 1, pulse, rest, 0}, "data set up");
        assert_timing(chip, (struct timing){start, setup, pulse - 1, rest + 1, 0}, "clock high");
        assert_timing(chip, (struct timing){start, setup, rest + 1, pulse - 1, 0}, "clock low");
        assert_timing(chip, (struct timing){start, setup, pulse, rest - 1, 0}, "period");
        assert_timing(chip, (struct timing){start, setup, 0, 0, cases[i].hold - 1}, "data held");
        if (!start)
            continue;
        assert_timing(chip, (struct timing){start - 1, setup, pulse, rest, 0}, "start held");
        assert_timing(chip, (struct timing){start, setup, 0, 0, stop - 1}, "stop set up");
    }
}

static void test_the_wait_of_1_us_in_both_readings(void **state)
{
    (void)state;
    for (unsigned variant = 0; variant <= 1; variant++) {
        for (unsigned bits = 7; bits <= 8; bits++) {
            for (int64_t high_ns = 999; high_ns <= 1000; high_ns++) {
                struct two_wire_host two;
                two_wire_start(&two, "tm1637");
                host_inject(&two.host, SIM_REQUEST_VARIANTS,
                            variant * SIM_VARIANT_WAIT_AT_EVERY_BIT);
                two_wire_begin(&two);
                two_wire_write_bits(&two, 0x40, bits);
                two.host.now_ns += high_ns - two.step_ns;
                host_drive(&two.host, LINE_CLK, SIM_DRIVE_LOW, 0);
                assert_breach(&two.host, high_ns < 1000 && (variant || bits == 8) ? "wait" : NULL);
            }
        }
    }
}

static void test_a_tm1637_is_read_at_under_250_khz(void **state)
{
    (void)state;
    for (int64_t period_ns = 4000; period_ns <= 4001; period_ns++) {
        struct two_wire_host two;
        two_wire_start(&two, "tm1637");
        two_wire_begin(&two);
        two_wire_write_byte(&two, 0x42);
        host_drive(&two.host, LINE_CLK, SIM_DRIVE_LOW, period_ns - two.step_ns);
        host_drive(&two.host, LINE_CLK, SIM_DRIVE_HIGH, 0);
        assert_breach(&two.host, period_ns == 4000 ? "too fast" : NULL);
    }
}

static void assert_edge_takes(struct host *host, unsigned line, enum sim_drive drive, int64_t ns)
{
    bool level = drive != SIM_DRIVE_LOW;
    host_drive(host, line, drive, ns - 1);
    assert_int_equal(sim_wire_read(&host->wire, line, host->now_ns++), !level);
    assert_int_equal(sim_wire_read(&host->wire, line, host->now_ns), level);
}

static void test_edges_with_10_nf(void **state)
{
    (void)state;
    for (unsigned line = LINE_CLK; line <= LINE_DIO; line++) {
        struct two_wire_host two;
        struct host *host = &two.host;
        two_wire_start(&two, "tm1637");
        host_inject(host, SIM_REQUEST_CAPACITORS, 1);
        assert_edge_takes(host, line, SIM_DRIVE_LOW, 3000);
        assert_edge_takes(host, line, SIM_DRIVE_RELEASED, 120000);
        assert_edge_takes(host, line, SIM_DRIVE_LOW, 3000);
        assert_edge_takes(host, line, SIM_DRIVE_HIGH, 3000);

        /* Let go before the driven edge is done, the resistor has to finish it. */
        assert_edge_takes(host, line, SIM_DRIVE_LOW, 3000);
        host_drive(host, line, SIM_DRIVE_HIGH, 100);
        assert_edge_takes(host, line, SIM_DRIVE_RELEASED, 120000);

        host_inject(host, SIM_REQUEST_LOW_THRESHOLD, 1);
        assert_edge_takes(host, line, SIM_DRIVE_LOW, 3000);
        assert_edge_takes(host, line, SIM_DRIVE_RELEASED, 50400);
    }
}

static void test_which_hosts_reach_a_module_with_10_nf(void **state)
{
    (void)state;
    static const struct {
        enum sim_drive high;
        int32_t step_ns;
        bool level_shifter;
        bool writes, reads;
    } cases[] = {
        {SIM_DRIVE_HIGH, 2000, false, false, false},
        {SIM_DRIVE_HIGH, 5000, false, true, false},
        {SIM_DRIVE_HIGH, 65000, false, true, true},
        {SIM_DRIVE_RELEASED, 100000, false, false, false},
        {SIM_DRIVE_RELEASED, 125000, false, true, true},
        {SIM_DRIVE_HIGH, 65000, true, false, false},
        {SIM_DRIVE_HIGH, 125000, true, true, true},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start_lit(&two, "tm1637", 6);
        host_inject(&two.host, SIM_REQUEST_CAPACITORS, 1);
        host_inject(&two.host, SIM_REQUEST_LEVEL_SHIFTER, cases[i].level_shifter);
        host_set_key(&two.host, "ks3k2", true);
        two.high = cases[i].high;
        two.step_ns = cases[i].step_ns;

        two_wire_send(&two, BYTES(0xC0, 0x55));
        assert_int_equal(sim_chip_display(&two.host.chip).ram[0] == 0x55, cases[i].writes);
        if (cases[i].writes)
            assert_no_breach(&two.host);
        assert_int_equal(two_wire_read_key(&two) == 0xED, cases[i].reads);
        if (cases[i].reads)
            assert_no_breach(&two.host);
    }
}

static void test_chips_share_clk_with_a_dio_each(void **state)
{
    (void)state;
    const struct sim_pins other_pins = {
        .clk = LINE_CLK, .din = LINE_OTHER_DIO, .dout = LINE_OTHER_DIO};
    struct two_wire_host two;
    struct host *host = &two.host;
    struct sim_chip other;
    two_wire_start_lit(&two, "tm1637", 6);
    assert_true(sim_chip_init(&other, "tm1650", 2));
    assert_true(sim_wire_attach(&host->wire, &other, other_pins));
    two_wire_send(&two, BYTES(0xC1, 0x06));

    host->pins = other_pins;
    two.msb_first = true;
    for (uint8_t digit = 0; digit < 4; digit++)
        assert_true(two_wire_send(&two, BYTES(0x68 + 2 * digit, digit)));
    assert_int_equal(two_wire_read_key(&two), 0x2E);
    assert_ram(&host->chip, BYTES(0x3F, 0x06));
    assert_ram(&other, BYTES(0, 1, 2, 3));
    assert_int_equal(sim_chip_account(&other).breaches, 0);
    assert_no_breach(host);

    sim_wire_detach(&host->wire, &other, host->now_ns);
    assert_false(two_wire_send(&two, BYTES(0x68, 0)));
    host->pins = host->chip.pins;
    two.msb_first = false;
    assert_true(two_wire_send(&two, BYTES(0x40)));
}

static void test_only_the_ack_tells_a_missing_chip_from_no_key(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start_lit(&two, "tm1637", 6);
    two_wire_begin(&two);
    assert_true(two_wire_write_byte(&two, 0xC0));
    host_inject(&two.host, SIM_REQUEST_PLUGGED, 0);
    assert_false(two_wire_write_byte(&two, 0x06));
    two_wire_end(&two);
    assert_false(two_wire_send(&two, BYTES(0x8F)));
    assert_int_equal(two_wire_read_key(&two), 0xFF);

    host_inject(&two.host, SIM_REQUEST_PLUGGED, 1);
    assert_false(sim_chip_display(&two.host.chip).on);
    assert_true(two_wire_send(&two, BYTES(0x8F)));
    assert_no_breach(&two.host);
}

static void test_the_reset_after_power_on(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        int64_t reset_ms;
    } cases[] = {{"tm1650", 60}, {"fd655", 50}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct two_wire_host two;
        two_wire_start(&two, cases[i].chip);
        host_inject(&two.host, SIM_REQUEST_POWER_LOSS, 0);
        two.host.now_ns += cases[i].reset_ms * ms - 1;
        assert_false(two_wire_send(&two, BYTES(0x68, 0)));
        assert_true(two_wire_send(&two, BYTES(0x68, 0)));
        assert_no_breach(&two.host);
    }
}

static void test_a_stuck_line_looks_like_an_ack(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start_lit(&two, "tm1637", 6);
    host_inject(&two.host, SIM_REQUEST_STUCK_LOW, 1);
    assert_true(two_wire_send(&two, BYTES(0xC0, 0x06)));
    assert_false(read_dio(&two.host));
    assert_ram(&two.host.chip, BYTES(0x3F));

    host_inject(&two.host, SIM_REQUEST_STUCK_LOW, 0);
    two.host.now_ns += ms;
    assert_true(two_wire_send(&two, BYTES(0xC0, 0x06)));
    assert_ram(&two.host.chip, BYTES(0x06));
    assert_no_breach(&two.host);
    two_wire_send(&two, BYTES(0x00));
    assert_one_breach(&two.host, "mode command");
}

static void test_corrupt_reads_and_a_scramble(void **state)
{
    (void)state;
    struct two_wire_host two;
    two_wire_start_lit(&two, "tm1650", 4);
    host_inject(&two.host, SIM_REQUEST_READ_ONES, 0);
    assert_int_equal(two_wire_read_key(&two), 0xFF);
    host_inject(&two.host, SIM_REQUEST_READ_FLIP_BIT, 1);
    assert_int_equal(two_wire_read_key(&two), 0x6E);
    assert_int_equal(two_wire_read_key(&two), 0x2E);

    host_inject(&two.host, SIM_REQUEST_SCRAMBLE, 0);
    two_wire_send(&two, BYTES(0x68, 0xFF));
    assert_int_equal(sim_chip_display(&two.host.chip).ram[0], 0x7F);
    two_wire_send(&two, BYTES(0x48, 0x01));
    assert_int_equal(sim_chip_display(&two.host.chip).ram[0], 0xFF);
    assert_no_breach(&two.host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_stop_keeps_whole_bytes_and_drops_the_rest),
        cmocka_unit_test(test_a_start_and_a_stop_alone_are_harmless),
        cmocka_unit_test(test_a_read_needs_its_byte),
        cmocka_unit_test(test_the_ack_lasts_from_the_eighth_fall_to_the_ninth),
        cmocka_unit_test(test_driving_high_into_an_ack),
        cmocka_unit_test(test_driving_high_before_the_ack_has_ended),
        cmocka_unit_test(test_each_minimum_of_each_chip),
        cmocka_unit_test(test_the_wait_of_1_us_in_both_readings),
        cmocka_unit_test(test_a_tm1637_is_read_at_under_250_khz),
        cmocka_unit_test(test_edges_with_10_nf),
        cmocka_unit_test(test_which_hosts_reach_a_module_with_10_nf),
        cmocka_unit_test(test_chips_share_clk_with_a_dio_each),
        cmocka_unit_test(test_only_the_ack_tells_a_missing_chip_from_no_key),
        cmocka_unit_test(test_the_reset_after_power_on),
        cmocka_unit_test(test_a_stuck_line_looks_like_an_ack),
        cmocka_unit_test(test_corrupt_reads_and_a_scramble),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
