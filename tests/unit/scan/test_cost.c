/* GPIO calls, time on the wire and processor time. Calls are counted as libgpiod 1 makes ioctls. */
#include "rig.h"

static const uint8_t one_to_eight[8] = {0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F};

static void start_led_keys(struct rig *rig, size_t count)
{
    struct scan_panel panels[PANELS_MAX];
    for (size_t i = 0; i < count; i++)
        panels[i] = led_key();
    rig_start(rig, panels, count);
}

/* Between two key scans, so that the data line has to be turned round. */
static uint64_t calls_to_show(struct rig *rig, const struct frame *frame)
{
    rig_run_to_ms_past_second(rig, 101);
    uint64_t before = scanner_stats(rig->scanner, 0).gpio_calls;
    scanner_submit(rig->scanner, 0, frame);
    rig_run_ms(rig, 5);
    assert_shows(rig, 0, frame);
    return scanner_stats(rig->scanner, 0).gpio_calls - before;
}

static void eight_digits_take_312_calls(void **state)
{
    (void)state;
    struct rig rig;
    start_led_keys(&rig, 1);
    struct frame frame = digits_frame(one_to_eight);

    /* 17 bytes of clock, two STB pulses, the turn, and each change of the data line: two in 40,
     * one in C0, and 31 from there through the digits. */
    assert_int_equal(calls_to_show(&rig, &frame), 17 * 16 + 4 + 2 + 2 + 1 + 31);
    assert_int_equal(calls_to_show(&rig, &frame), 0);
    rig_finish(&rig, 1);
}

/* The clock alone takes 16 calls a byte, so no encoding brings these under 320. */
static void the_most_restless_eight_digits_take_346_calls(void **state)
{
    (void)state;
    struct rig rig;
    start_led_keys(&rig, 1);
    struct frame frame =
        digits_frame((const uint8_t[8]){0xAA, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55});

    /* As above, with eight changes for each digit and one more where C0 meets the first. */
    assert_int_equal(calls_to_show(&rig, &frame), 17 * 16 + 4 + 2 + 2 + 1 + 8 * 8 + 1);
    rig_finish(&rig, 1);
}

static void any_one_digit_takes_at_most_70_calls(void **state)
{
    (void)state;
    static const uint8_t restless[] = {0x55, 0xAA};
    struct rig rig;
    start_led_keys(&rig, 1);
    struct frame frame = rig_first_frame();

    for (size_t run = 0; run < 16; run++) {
        frame.ram[run / 2 * 2] = restless[run % 2];
        assert_in_range(calls_to_show(&rig, &frame), 3 * 16, 70);
    }
    rig_finish(&rig, 1);
}

static void a_key_scan_takes_99_calls(void **state)
{
    (void)state;
    struct rig rig;
    start_led_keys(&rig, 1);

    for (int held = 0; held <= 1; held++) {
        rig_set_keys(&rig, 0, 1, held);
        rig_run_to_ms_past_second(&rig, 105);
        uint64_t before = scanner_stats(rig.scanner, 0).gpio_calls;
        rig_run_ms(&rig, 10);
        /* STB, 8 + 32 clocks, two turns, four changes in 42, eight keys and the line's check. */
        assert_int_equal(scanner_stats(rig.scanner, 0).gpio_calls - before,
                         2 + 2 * (8 + 32) + 2 * 2 + 4 + 8 + 1);
    }
    rig_finish(&rig, 1);
}

static uint64_t clock_reads_to_show(struct rig *rig, const struct frame *frame)
{
    rig_run_to_ms_past_second(rig, 102);
    uint64_t before = scanner_stats(rig->scanner, 0).sim_clock_reads;
    scanner_submit(rig->scanner, 0, frame);
    rig_run_ms(rig, 5);
    assert_shows(rig, 0, frame);
    return scanner_stats(rig->scanner, 0).sim_clock_reads - before;
}

static void a_slow_host_reads_the_clock_twice_a_bit(void **state)
{
    (void)state;
    static const struct {
        uint32_t call_ns, read_ns;
    } hosts[] = {{1000, 0}, {1000, 1000}, {5000, 0}, {5000, 1000}, {100, 1000}};

    for (size_t i = 0; i < ARRAY_LENGTH(hosts); i++) {
        struct rig rig;
        start_led_keys(&rig, 1);
        rig_inject(&rig, 0, SIM_REQUEST_CALL_NS, hosts[i].call_ns);
        rig_inject(&rig, 0, SIM_REQUEST_CLOCK_READ_NS, hosts[i].read_ns);
        rig_run_ms(&rig, 200);

        /* Both updates have two transfers, of 3 and of 17 bytes in all. */
        struct frame frame = rig_first_frame();
        frame.ram[0] = 0xAA;
        uint64_t one_digit = clock_reads_to_show(&rig, &frame);
        frame = digits_frame((const uint8_t[8]){0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55});
        assert_int_equal(clock_reads_to_show(&rig, &frame) - one_digit, 2 * 8 * (17 - 3));

        /* A scan has 40 bits. It may also wait for STB, and for the line to rise for 8 keys. */
        uint64_t before = scanner_stats(rig.scanner, 0).sim_clock_reads;
        rig_run_ms(&rig, 10);
        assert_in_range(scanner_stats(rig.scanner, 0).sim_clock_reads - before, 2 * 40,
                        2 * 40 + 16 + (hosts[i].call_ns < 5000 ? 2 * 8 : 0));

        /* No minimum is broken when the host suddenly becomes quick. */
        rig_inject(&rig, 0, SIM_REQUEST_CALL_NS, 0);
        rig_inject(&rig, 0, SIM_REQUEST_CLOCK_READ_NS, 0);
        rig_run_ms(&rig, 100);
        rig_finish(&rig, 1);
    }
}

static void assert_wire_time(struct rig *rig, const struct frame *frame, unsigned bytes,
                             unsigned clock_khz)
{
    uint32_t bits_ns = 8 * bytes * 1000000 / clock_khz;
    calls_to_show(rig, frame);
    assert_in_range(scanner_stats(rig->scanner, 0).update_ns, bits_ns, bits_ns * 6 / 5);
}

static void an_update_takes_little_more_than_its_bits(void **state)
{
    (void)state;
    static const struct {
        unsigned clock_khz;
        uint32_t call_ns;
    } hosts[] = {{100, 0}, {500, 0}, {1000, 0}, {500, 250}, {100, 1000}};

    for (size_t i = 0; i < ARRAY_LENGTH(hosts); i++) {
        struct scan_panel panel = led_key();
        panel.wiring.clock_khz = hosts[i].clock_khz;
        struct rig rig;
        rig_start(&rig, &panel, 1);
        rig_inject(&rig, 0, SIM_REQUEST_CALL_NS, hosts[i].call_ns);

        struct frame frame = digits_frame(one_to_eight);
        assert_wire_time(&rig, &frame, 17, hosts[i].clock_khz);
        frame.ram[6] = 0x55;
        assert_wire_time(&rig, &frame, 3, hosts[i].clock_khz);
        assert_int_equal(scanner_stats(rig.scanner, 0).call_ns, hosts[i].call_ns);
        rig_finish(&rig, 1);
    }
}

static int64_t cpu_ns_in_next_second(struct rig *rig)
{
    int64_t before_ns = rig->time.cpu_ns;
    rig_run_ms(rig, 1000);
    return rig->time.cpu_ns - before_ns;
}

static void idle_cost_is_small_and_linear(void **state)
{
    (void)state;
    for (size_t count = 1; count <= 16; count *= 4) {
        struct rig rig;
        start_led_keys(&rig, count);
        rig.wakeups = 0;
        assert_in_range(cpu_ns_in_next_second(&rig) / (int64_t)count, 7 * NS_PER_MS,
                        10 * NS_PER_MS);
        assert_in_range(rig.wakeups, 99, 100);
        assert_false(scanner_stats(rig.scanner, count - 1).stretched);
        assert_int_equal(scanner_stats(rig.scanner, count - 1).period_us, 10000);
        rig_finish(&rig, count);
    }
}

static unsigned cpu_clock_reads;

static int64_t counted_cpu_ns(struct timebase *timebase)
{
    cpu_clock_reads++;
    return made_up_cpu_ns(timebase);
}

static void an_idle_panel_seldom_asks_the_kernel_for_its_processor_time(void **state)
{
    (void)state;
    struct rig rig;
    start_led_keys(&rig, 1);
    rig.time.timebase.cpu_ns = counted_cpu_ns;

    rig_run_ms(&rig, 1000);
    assert_in_range(cpu_clock_reads, 1, 10); /* in 100 scans */
    rig_finish(&rig, 1);
}

static void with_no_keys_the_thread_wakes_once_a_second(void **state)
{
    (void)state;
    struct scan_panel panels[] = {bare_chip("tm1620"), bare_chip("fd628"), led_key()};
    panels[1].keys = panels[2].keys = 0;
    struct rig rig;
    rig_start(&rig, panels, 3);

    rig.wakeups = 0;
    for (unsigned seconds = 1; seconds <= 10; seconds++) {
        uint64_t beats = scanner_heartbeat(rig.scanner);
        rig_run_ms(&rig, 1000);
        assert_true(scanner_heartbeat(rig.scanner) > beats);
        assert_int_equal(rig.wakeups, seconds);
    }
    rig_finish(&rig, 3);
}

static void set_call_ns(struct rig *rig, size_t count, uint32_t call_ns)
{
    for (size_t i = 0; i < count; i++)
        rig_inject(rig, i, SIM_REQUEST_CALL_NS, call_ns);
}

static void assert_stretches(size_t count, uint32_t call_ns)
{
    struct frame frame = digits_frame(one_to_eight);
    struct rig rig;
    start_led_keys(&rig, count);
    set_call_ns(&rig, count, call_ns);
    for (unsigned seconds = 0; seconds < 2; seconds++)
        assert_in_range(cpu_ns_in_next_second(&rig), 400 * NS_PER_MS, 500 * NS_PER_MS);

    /* Every panel's period is at least twice the work of one round. It is measured over half a
     * second, and refreshing 64 slow panels can take half of that. */
    size_t round_us = count * (call_ns ? 99 * call_ns / 1000 : 2 * (8 + 32));
    for (size_t i = 0; i < count; i++) {
        struct scan_stats stats = scanner_stats(rig.scanner, i);
        assert_true(stats.stretched);
        assert_in_range(stats.period_us, 2 * round_us, round_us * 9 / 2);
    }

    scanner_submit(rig.scanner, count - 1, &frame);
    rig_set_keys(&rig, count - 1, 1, true);
    rig_run_ms(&rig, 500);
    assert_shows(&rig, count - 1, &frame);
    assert_int_equal(rig.heard[count - 1].keys, 1);
    rig_finish(&rig, count);
}

static void a_slow_host_stretches_the_period(void **state)
{
    (void)state;
    assert_stretches(1, 60000);
    assert_stretches(16, 5000);
    assert_stretches(64, 0);
    assert_stretches(64, 5000);
}

static void refreshing_64_panels_hides_no_tap(void **state)
{
    (void)state;
    struct rig rig;
    start_led_keys(&rig, PANELS_MAX);

    for (int64_t phase_ms = 5; phase_ms <= 35; phase_ms += 15) {
        rig_run_to_ms_past_second(&rig, phase_ms);
        for (int down = 1; down >= 0; down--) {
            for (size_t i = 0; i < PANELS_MAX; i++)
                rig_set_keys(&rig, i, 1, down && i % 9 == 0);
            rig_run_ms(&rig, 30);
        }
    }
    for (size_t i = 0; i < PANELS_MAX; i += 9)
        assert_int_equal(rig.heard[i].presses, 3);
    rig_finish(&rig, PANELS_MAX);
}

static void the_period_recovers_with_the_host(void **state)
{
    (void)state;
    struct rig rig;
    start_led_keys(&rig, 1);
    set_call_ns(&rig, 1, 100000);
    rig_run_ms(&rig, 2000);
    assert_true(scanner_stats(rig.scanner, 0).stretched);

    set_call_ns(&rig, 1, 0);
    rig_run_ms(&rig, 1200);
    assert_false(scanner_stats(rig.scanner, 0).stretched);

    /* Nor does a hypervisor's pause, billed as processor time, slow it for long. */
    rig.time.now_ns += 10 * NS_PER_SECOND;
    rig.time.cpu_ns += 10 * NS_PER_SECOND;
    rig_set_keys(&rig, 0, 1, true);
    rig_run_ms(&rig, 150);
    assert_int_equal(rig.heard[0].keys, 1);
    rig_finish(&rig, 1);
}

static void assert_flood_starves_nothing(size_t count, uint32_t call_ns)
{
    struct frame frame = rig_first_frame();
    struct rig rig;
    start_led_keys(&rig, count);
    set_call_ns(&rig, count, call_ns);
    int64_t began_ns = rig.time.now_ns;
    int64_t cpu_ns = rig.time.cpu_ns;
    uint64_t scans = scanner_stats(rig.scanner, 0).scans;

    for (unsigned number = 0; rig.time.now_ns < began_ns + NS_PER_SECOND; number++) {
        for (size_t digit = 0; digit < 8; digit++)
            frame.ram[2 * digit] = (uint8_t)number;
        for (size_t i = 0; i < count; i++)
            scanner_submit(rig.scanner, i, &frame);
        rig_run_us(&rig, 50);
    }
    assert_in_range(rig.time.cpu_ns - cpu_ns, 400 * NS_PER_MS, 500 * NS_PER_MS);
    assert_in_range(scanner_stats(rig.scanner, 0).scans - scans, 100, 101);
    assert_in_range(scanner_stats(rig.scanner, 0).late_p99_us, 0, 2000);

    rig_run_ms(&rig, 60);
    for (size_t i = 0; i < count; i++)
        assert_shows(&rig, i, &frame);
    rig_finish(&rig, count);
}

static void a_flood_of_frames_does_not_starve_the_keys(void **state)
{
    (void)state;
    assert_flood_starves_nothing(1, 0);
    assert_flood_starves_nothing(1, 5000);
    assert_flood_starves_nothing(16, 0);
}

static void lateness_is_reported(void **state)
{
    (void)state;
    struct rig rig;
    start_led_keys(&rig, 1);

    /* The thread oversleeps: mostly by 100 us, every twentieth time by 3 ms, and once by 7. */
    for (unsigned scans = 0; scans < 1000; scans++) {
        int64_t late_us = scans == 500 ? 7000 : scans % 20 ? 100 : 3000;
        rig.time.now_ns = time_next_tick(rig.time.now_ns, 10 * NS_PER_MS) + late_us * NS_PER_US;
        rig_run_ms(&rig, 1);
    }
    struct scan_stats stats = scanner_stats(rig.scanner, 0);
    assert_in_range(stats.late_median_us, 100, 100 * 9 / 8);
    assert_in_range(stats.late_p99_us, 3000, 3000 * 9 / 8);
    assert_int_equal(stats.late_max_us, 7000);
    rig_finish(&rig, 1);
}

#ifdef __SANITIZE_ADDRESS__
/* gcc has no header for it. */
int __sanitizer_install_malloc_and_free_hooks(void (*on_malloc)(const volatile void *, size_t),
                                              void (*on_free)(const volatile void *));

static volatile unsigned heap_calls;

static void count_free(const volatile void *pointer)
{
    (void)pointer;
    heap_calls++;
}

static void count_malloc(const volatile void *pointer, size_t size)
{
    (void)size;
    count_free(pointer);
}

static void the_loop_never_allocates(void **state)
{
    (void)state;
    struct frame frame = digits_frame(one_to_eight);
    struct rig rig;
    assert_true(__sanitizer_install_malloc_and_free_hooks(count_malloc, count_free));
    start_led_keys(&rig, 2);
    assert_true(heap_calls > 0);

    heap_calls = 0;
    scanner_watch(rig.scanner, 0, true);
    scanner_submit(rig.scanner, 0, &frame);
    rig_set_keys(&rig, 0, 1, true);
    rig_inject(&rig, 1, SIM_REQUEST_PLUGGED, 0);
    rig_run_ms(&rig, 1500);
    assert_int_equal(heap_calls, 0);
    assert_int_equal(rig.heard[0].presses + rig.heard[0].shown + rig.heard[1].offlines, 3);
    rig_finish(&rig, 2);
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eight_digits_take_312_calls),
        cmocka_unit_test(the_most_restless_eight_digits_take_346_calls),
        cmocka_unit_test(any_one_digit_takes_at_most_70_calls),
        cmocka_unit_test(a_key_scan_takes_99_calls),
        cmocka_unit_test(a_slow_host_reads_the_clock_twice_a_bit),
        cmocka_unit_test(an_update_takes_little_more_than_its_bits),
        cmocka_unit_test(idle_cost_is_small_and_linear),
        cmocka_unit_test(an_idle_panel_seldom_asks_the_kernel_for_its_processor_time),
        cmocka_unit_test(with_no_keys_the_thread_wakes_once_a_second),
        cmocka_unit_test(a_slow_host_stretches_the_period),
        cmocka_unit_test(refreshing_64_panels_hides_no_tap),
        cmocka_unit_test(the_period_recovers_with_the_host),
        cmocka_unit_test(a_flood_of_frames_does_not_starve_the_keys),
        cmocka_unit_test(lateness_is_reported),
#ifdef __SANITIZE_ADDRESS__
        cmocka_unit_test(the_loop_never_allocates),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
