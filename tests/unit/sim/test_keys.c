/* The chip's own key scan, faulty contacts, spare bits and noise. */
#include "host.h"

static const int64_t ms = 1000000;

/* The time until a read first gives these keys. Reads are about 70 us apart. */
static int64_t time_until_read(struct host *host, uint64_t keys)
{
    int64_t began_ns = host->now_ns;
    while (host_read_keys(host, 4) != keys)
        assert_true(host->now_ns - began_ns < 100 * ms);
    return host->now_ns - began_ns;
}

static void test_a_key_waits_for_the_chips_scan(void **state)
{
    (void)state;
    for (uint32_t scan_ms = 4; scan_ms <= 8; scan_ms += 4) {
        struct host host;
        int64_t shortest_ns = INT64_MAX;
        int64_t longest_ns = 0;
        host_start(&host, "tt1629");
        host_inject(&host, SIM_REQUEST_KEY_SCAN_MS, scan_ms);
        for (int change = 1; change <= 20; change++) {
            /* Just after a scan; wait for many more, and for a part of one. */
            host.now_ns += scan_ms * ms * 1000 + scan_ms * ms * change / 21;
            host_set_key(&host, "ks1k3", change % 2);
            int64_t delay_ns = time_until_read(&host, change % 2);
            shortest_ns = delay_ns < shortest_ns ? delay_ns : shortest_ns;
            longest_ns = delay_ns > longest_ns ? delay_ns : longest_ns;
        }
        assert_in_range(shortest_ns, 0, ms);
        assert_in_range(longest_ns, (scan_ms - 1) * ms, scan_ms * ms + ms / 5);
    }
}

static void test_a_tap_between_two_scans_is_not_seen(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "tt1629");
    host_inject(&host, SIM_REQUEST_KEY_SCAN_MS, 8);
    host_set_key(&host, "ks1k3", true);
    time_until_read(&host, 0x01);

    host_set_key(&host, "ks1k3", false);
    host_set_key(&host, "ks1k2", true);
    host.now_ns += 7 * ms;
    assert_int_equal(host_read_keys(&host, 4), 0x01);
    host_set_key(&host, "ks1k2", false);
    host.now_ns += ms;
    assert_int_equal(host_read_keys(&host, 4), 0);
}

static void test_a_held_key_is_unknown_for_one_scan_after_power_on(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "tt1629");
    host_inject(&host, SIM_REQUEST_KEY_SCAN_MS, 8);
    host_set_key(&host, "ks1k3", true);
    time_until_read(&host, 0x01);
    host_inject(&host, SIM_REQUEST_PLUGGED, 0);
    host.now_ns += 100 * ms;
    host_inject(&host, SIM_REQUEST_PLUGGED, 1);
    assert_in_range(time_until_read(&host, 0x01), 8 * ms, 8 * ms + ms / 5);
}

static void test_a_false_key_lasts_for_one_scan(void **state)
{
    (void)state;
    static const uint32_t cases[][2] = {{0, 4}, {4, 4}, {8, 8}}; /* the scan, the key; in ms */
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        host_start(&host, "tt1629");
        host_inject(&host, SIM_REQUEST_KEY_SCAN_MS, cases[i][0]);
        for (int key = 0; key < 4; key++) {
            host.now_ns += 21 * ms;
            sim_chip_latch_false_key(&host.chip, key, host.now_ns);
            time_until_read(&host, 1U << key);
            assert_in_range(time_until_read(&host, 0), cases[i][1] * ms - ms / 5,
                            cases[i][1] * ms + ms / 5);
        }
    }
}

static void test_a_held_key_drops_out(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "tt1629");
    host_set_key(&host, "ks1k3", true);
    host_inject(&host, SIM_REQUEST_DROPOUT_MS, 10);
    assert_in_range(time_until_read(&host, 0x01), 10 * ms, 10 * ms + ms / 5);

    /* The chip's scan can stretch it: 10 ms cover two or three scans of 4 ms. */
    host_inject(&host, SIM_REQUEST_KEY_SCAN_MS, 4);
    time_until_read(&host, 0x01);
    host_inject(&host, SIM_REQUEST_DROPOUT_MS, 10);
    time_until_read(&host, 0);
    assert_in_range(time_until_read(&host, 0x01), 8 * ms - ms / 5, 12 * ms + ms / 5);
}

static void test_spare_bits_of_each_name(void **state)
{
    (void)state;
    static const struct {
        const char *chip;
        unsigned bytes;
        uint64_t spare;
    } cases[] = {
        {"tm1638", 4, 0x88888888},
        {"htm1638", 4, 0x88888888},
        {"tm1629", 4, 0},
        {"htm1629b", 4, 0x33333333},
        {"htm1629c", 4, 0x77777777},
        {"htm1639", 2, 0x3333},
        {"pt6964", 5, 0xC0C0C0C0C0},
        {"tm1628", 5, 0x2424242424},
        {"tm1668", 5, 0x2424242424},
        {"aip1628", 5, 0x2424242424},
        {"fd628", 5, 0xE4E4E4E4E4},
        {"ct1628", 5, 0xE4E4E4E4E4},
        {"ttr380a1f", 1, 0xE4},
        {"aip1618", 3, 0},
        {"pt6961", 5, 0xC0C0C0C0C0},
        {"fd620", 4, 0},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct host host;
        uint64_t ever_set = 0;
        uint64_t always_set = UINT64_MAX;
        host_start(&host, cases[i].chip);
        assert_int_equal(host_read_keys(&host, cases[i].bytes), 0);
        host_inject(&host, SIM_REQUEST_SPARE_BITS, SIM_SPARE_ONES);
        assert_int_equal(host_read_keys(&host, cases[i].bytes), cases[i].spare);
        host_inject(&host, SIM_REQUEST_SPARE_BITS, SIM_SPARE_RANDOM);
        for (int read = 0; read < 40; read++) {
            uint64_t bits = host_read_keys(&host, cases[i].bytes);
            ever_set |= bits;
            always_set &= bits;
        }
        assert_int_equal(ever_set, cases[i].spare);
        assert_int_equal(always_set, 0);
    }
}

struct flips {
    unsigned count;
    unsigned pairs; /* two samples running */
    unsigned first;
};

static struct flips count_flips(struct host *host, unsigned line, unsigned samples)
{
    struct flips flips = {0};
    bool previous = false;
    for (unsigned i = 0; i < samples; i++) {
        bool flipped = !sim_wire_read(&host->wire, line, host->now_ns);
        if (flipped && flips.count++ == 0)
            flips.first = i;
        flips.pairs += flipped && previous;
        previous = flipped;
    }
    return flips;
}

/* The limits are five standard deviations. */
static void test_noise_flips_samples_independently(void **state)
{
    (void)state;
    struct host host;
    host_start(&host, "htm1638");
    host_inject(&host, SIM_REQUEST_SEED, test_seed(1));
    assert_int_equal(count_flips(&host, LINE_DIO, 10000).count, 0);

    host_inject(&host, SIM_REQUEST_NOISE_PPM, 30000);
    struct flips flips = count_flips(&host, LINE_DIO, 200000);
    assert_in_range(flips.count, 6000 - 385, 6000 + 385);
    assert_in_range(flips.pairs, 180 - 70, 180 + 70);
    assert_int_equal(count_flips(&host, LINE_CLK, 10000).count, 0);
    host_inject(&host, SIM_REQUEST_NOISE_PPM, 1000);
    assert_in_range(count_flips(&host, LINE_DIO, 200000).count, 200 - 71, 200 + 71);

    host_inject(&host, SIM_REQUEST_NOISE_PPM, 1000000);
    assert_int_equal(host_read_keys(&host, 4), 0xFFFFFFFF);
    host_inject(&host, SIM_REQUEST_NOISE_PPM, 0);
    assert_int_equal(host_read_keys(&host, 4), 0);
    assert_no_breach(&host);
}

static void test_the_seed_decides_the_noise(void **state)
{
    (void)state;
    static const uint32_t seeds[] = {7, 8, 7};
    struct flips flips[ARRAY_LENGTH(seeds)];
    struct host host;
    host_start(&host, "htm1638");
    host_inject(&host, SIM_REQUEST_NOISE_PPM, 10000);
    for (size_t i = 0; i < ARRAY_LENGTH(seeds); i++) {
        host_inject(&host, SIM_REQUEST_SEED, seeds[i]);
        flips[i] = count_flips(&host, LINE_DIO, 10000);
    }
    assert_memory_not_equal(&flips[0], &flips[1], sizeof(flips[0]));
    assert_memory_equal(&flips[0], &flips[2], sizeof(flips[0]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_key_waits_for_the_chips_scan),
        cmocka_unit_test(test_a_tap_between_two_scans_is_not_seen),
        cmocka_unit_test(test_a_held_key_is_unknown_for_one_scan_after_power_on),
        cmocka_unit_test(test_a_false_key_lasts_for_one_scan),
        cmocka_unit_test(test_a_held_key_drops_out),
        cmocka_unit_test(test_spare_bits_of_each_name),
        cmocka_unit_test(test_noise_flips_samples_independently),
        cmocka_unit_test(test_the_seed_decides_the_noise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
