/* The bus on lines that are as awkward as real ones may be, with an emulated chip as the judge. */
#include "made_up_time.h"

#include <errno.h>

#include "../../../src/bus/edges.h"
#include "sim/wire.h"

enum { POSTED_MAX = 512 };

struct probe {
    struct line line;
    struct bench *bench;
    unsigned number;
};

struct bench {
    struct made_up_time time;
    uint32_t call_max_ns; /* a call takes up to this before its edge, and again after it */
    uint32_t head_ns;     /* every call also takes this long before its edge */
    uint32_t tail_ns;     /* and this long after it */
    bool posts_writes;    /* they wait for the next read, and then leave 50 ns apart */
    struct {
        unsigned number;
        enum sim_drive drive;
    } posted[POSTED_MAX];
    unsigned posted_count;
    uint64_t calls;
    uint64_t failing_call;

    struct sim_wire wire;
    struct sim_line lines[CHIP_PIN_COUNT];
    struct sim_chip chip;
    struct probe probes[CHIP_PIN_COUNT];
    struct bus bus;
};

/* All or nothing, since the extremes are what break a minimum. */
static int64_t spend(struct bench *bench)
{
    bench->time.now_ns += test_random(&bench->time.seed, 2) * (int64_t)bench->call_max_ns;
    return bench->time.now_ns;
}

static int drive(struct line *line, enum line_state state, unsigned calls)
{
    static const enum sim_drive drives[] = {SIM_DRIVE_LOW, SIM_DRIVE_HIGH, SIM_DRIVE_RELEASED};
    struct probe *probe = (struct probe *)line;
    struct bench *bench = probe->bench;

    bench->calls += calls;
    if (bench->calls == bench->failing_call)
        return -EIO;
    if (bench->posts_writes) {
        assert_true(bench->posted_count < POSTED_MAX);
        bench->posted[bench->posted_count].number = probe->number;
        bench->posted[bench->posted_count++].drive = drives[state];
        return 0;
    }
    bench->time.now_ns += bench->head_ns;
    sim_wire_drive(&bench->wire, probe->number, drives[state], spend(bench));
    bench->time.now_ns += bench->tail_ns;
    spend(bench);
    return 0;
}

static int probe_set(struct line *line, bool level)
{
    assert_int_not_equal(line->state, LINE_RELEASED); /* the kernel refuses to set an input */
    return drive(line, level ? LINE_HIGH : LINE_LOW, 1);
}

static int probe_turn(struct line *line, enum line_state state)
{
    assert_int_equal(line->role, LINE_DATA);
    assert_int_not_equal(((struct probe *)line)->number, PIN_DOUT);
    return drive(line, state, 2);
}

static int probe_get(struct line *line)
{
    struct probe *probe = (struct probe *)line;
    struct bench *bench = probe->bench;

    for (unsigned i = 0; i < bench->posted_count; i++) {
        bench->time.now_ns += 50;
        sim_wire_drive(&bench->wire, bench->posted[i].number, bench->posted[i].drive,
                       bench->time.now_ns);
    }
    bench->posted_count = 0;
    bench->calls++;
    bool level = sim_wire_read(&bench->wire, probe->number, spend(bench));
    spend(bench);
    return level;
}

static void bench_init(struct bench *bench, unsigned clock_khz, bool four_wire)
{
    static const struct line_ops ops = {probe_set, probe_get, probe_turn, NULL, 2};
    static const enum line_role roles[] = {LINE_STROBE, LINE_CLOCK, LINE_DATA, LINE_DATA};
    unsigned dout = four_wire ? PIN_DOUT : PIN_DIN;
    struct pins pins;

    *bench = (struct bench){.time = made_up_time()};
    sim_wire_init(&bench->wire, bench->lines, CHIP_PIN_COUNT);
    assert_true(sim_chip_init(&bench->chip, "tt1629", 1));
    assert_true(sim_wire_attach(&bench->wire, &bench->chip,
                                (struct sim_pins){PIN_STB, PIN_CLK, PIN_DIN, dout}));
    for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++) {
        enum line_state state = roles[pin] == LINE_DATA ? LINE_RELEASED : LINE_HIGH;
        bench->probes[pin] =
            (struct probe){{.ops = &ops, .state = state, .role = roles[pin]}, bench, pin};
        pins.lines[pin] = &bench->probes[pin == PIN_DOUT ? dout : pin].line;
    }
    bus_configure(&bench->bus, (struct chip_setup){.chip = chip_find("tt1629")}, clock_khz);
    bus_attach(&bench->bus, &bench->time.timebase, &pins);

    /* Each follows a 0, so that the line has to rise for it. */
    sim_chip_set_key(&bench->chip, sim_chip_key_find(&bench->chip, "ks1k2"), true, 0);
    sim_chip_set_key(&bench->chip, sim_chip_key_find(&bench->chip, "ks8k1"), true, 0);
}

static void inject(struct bench *bench, enum sim_request_type fault, uint32_t value)
{
    sim_wire_inject(&bench->wire, &bench->chip, fault, value, bench->time.now_ns);
}

static void assert_keys_read_right(struct bench *bench)
{
    uint32_t bits;
    assert_int_equal(bus_read_keys(&bench->bus, UINT32_MAX, &bits), BUS_HEALTHY);
    assert_int_equal(bits, 0x40000002);
}

static void write_and_read(struct bench *bench)
{
    struct transfer data = {4, {0xC0, 0x55, 0xAA, (uint8_t)test_random(&bench->time.seed, 256)}};
    transport_strobed.write(&bench->bus, &(struct transfer){1, {0x40}});
    transport_strobed.write(&bench->bus, &data);
    assert_int_equal(bus_measure(&bench->bus), BUS_HEALTHY);
    assert_keys_read_right(bench);

    assert_memory_equal(sim_chip_display(&bench->chip).ram, data.bytes + 1, 3);
    if (sim_chip_account(&bench->chip).breaches)
        fail_msg("%s", sim_chip_account(&bench->chip).last_breach);
    assert_int_equal(bench->bus.calls, bench->calls);
}

static void minimums_hold_wherever_in_a_call_the_edge_falls(void **state)
{
    (void)state;
    static const unsigned clocks_khz[] = {20, 500, 900, 1000, 5000};
    static const uint32_t calls_ns[] = {0, 60, 250, 450, 1000, 50000};
    uint32_t seed = test_seed(400);

    for (size_t run = 0; run < 2 * ARRAY_LENGTH(clocks_khz); run++) {
        for (size_t call = 0; call < ARRAY_LENGTH(calls_ns); call++) {
            struct bench bench;
            bench_init(&bench, clocks_khz[run / 2], run % 2);
            bench.time.seed = test_random(&seed, UINT32_MAX);
            bench.call_max_ns = calls_ns[call];
            for (unsigned i = 0; i < 20; i++)
                write_and_read(&bench);
        }
    }
}

static void minimums_hold_while_slow_calls_time_the_clock(void **state)
{
    (void)state;
    static const unsigned clocks_khz[] = {100, 500, 1000};
    static const uint32_t calls_ns[] = {6000, 2500, 1000, 990, 400, 1000, 0, 5000, 100};
    uint32_t seed = test_seed(1000);

    for (size_t run = 0; run < 4 * ARRAY_LENGTH(clocks_khz); run++) {
        struct bench bench;
        bench_init(&bench, clocks_khz[run / 4], run & 1);
        bench.time.seed = test_random(&seed, UINT32_MAX);
        for (size_t call = 0; call < ARRAY_LENGTH(calls_ns); call++) {
            *(run & 2 ? &bench.head_ns : &bench.tail_ns) = calls_ns[call];
            for (unsigned i = 0; i < 20; i++) {
                bench.call_max_ns = i < 10 ? 0 : 3000; /* stalls before and after an edge */
                write_and_read(&bench);
            }
        }
    }
}

static void reading_back_paces_posted_writes(void **state)
{
    (void)state;
    struct bench bench;

    bench_init(&bench, 1000, false);
    bench.posts_writes = true;
    transport_strobed.read(&bench.bus, 1, &(uint64_t){0});
    assert_true(sim_chip_account(&bench.chip).breaches > 0);

    bench_init(&bench, 1000, false);
    bench.posts_writes = true;
    for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
        bench.probes[pin].line.posted_writes = true;
    write_and_read(&bench);
}

static void the_rise_is_measured_and_followed_both_ways(void **state)
{
    (void)state;
    static const uint32_t rises_ns[] = {1200, 20000, 300, 5000, 100000, 1200};

    for (unsigned four_wire = 0; four_wire <= 1; four_wire++) {
        struct bench bench;
        bench_init(&bench, 500, four_wire);
        for (size_t i = 0; i < ARRAY_LENGTH(rises_ns); i++) {
            inject(&bench, SIM_REQUEST_RISE_NS, rises_ns[i]);
            assert_keys_read_right(&bench); /* with no warning */
            assert_int_equal(bus_measure(&bench.bus), BUS_HEALTHY);
            assert_in_range(bench.bus.rise_ns, rises_ns[i], rises_ns[i] * 5 / 4 + 100);
        }

        int64_t began_ns = bench.time.now_ns;
        assert_keys_read_right(&bench);
        assert_in_range(bench.time.now_ns - began_ns, 80 * NS_PER_US, 130 * NS_PER_US);
    }
}

static void stalls_do_not_pass_for_a_slow_or_stuck_line(void **state)
{
    (void)state;
    struct bench bench;
    bench_init(&bench, 500, false);
    bench.time.seed = test_seed(7);
    bench.time.stall_max_ns = 50 * NS_PER_MS;

    for (unsigned i = 0; i < 300; i++) {
        bench.time.stall_one_in = 1 + i % 30;
        write_and_read(&bench);

        bench.time.stall_one_in = 0;
        int64_t began_ns = bench.time.now_ns;
        assert_keys_read_right(&bench);
        /* At worst, the 32 samples allow for twice the true rise. */
        assert_in_range(bench.time.now_ns - began_ns, 80 * NS_PER_US, 170 * NS_PER_US);
    }
}

static void a_low_line_is_diagnosed(void **state)
{
    (void)state;
    struct bench bench;
    uint32_t bits;

    bench_init(&bench, 500, false);
    inject(&bench, SIM_REQUEST_STUCK_LOW, 1);
    assert_int_equal(bus_read_keys(&bench.bus, 1, &bits), BUS_SHORTED);
    inject(&bench, SIM_REQUEST_STUCK_LOW, 0);
    inject(&bench, SIM_REQUEST_RISE_NS, NS_PER_SECOND); /* no pull-up */
    assert_int_equal(bus_measure(&bench.bus), BUS_NEVER_RISES);

    bench_init(&bench, 500, true);
    inject(&bench, SIM_REQUEST_STUCK_LOW, 1);
    assert_int_equal(bus_read_keys(&bench.bus, 1, &bits), BUS_NEVER_RISES);
}

static void a_failed_call_ends_the_transfer_with_stb_high(void **state)
{
    (void)state;
    struct bench bench;
    uint32_t bits;
    bench_init(&bench, 500, false);
    bench.failing_call = 10;

    assert_int_equal(bus_read_keys(&bench.bus, UINT32_MAX, &bits), BUS_FAILED);
    assert_int_equal(bus_measure(&bench.bus), BUS_FAILED);
    assert_int_equal(bench.bus.error, -EIO);
    assert_int_equal(bench.calls, 11);
    assert_true(sim_wire_read(&bench.wire, PIN_STB, bench.time.now_ns));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(minimums_hold_wherever_in_a_call_the_edge_falls),
        cmocka_unit_test(minimums_hold_while_slow_calls_time_the_clock),
        cmocka_unit_test(reading_back_paces_posted_writes),
        cmocka_unit_test(the_rise_is_measured_and_followed_both_ways),
        cmocka_unit_test(stalls_do_not_pass_for_a_slow_or_stuck_line),
        cmocka_unit_test(a_low_line_is_diagnosed),
        cmocka_unit_test(a_failed_call_ends_the_transfer_with_stb_high),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
