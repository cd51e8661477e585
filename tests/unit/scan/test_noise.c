/* Noise on the data line, worn switches and keys that the chip latches by mistake. */
#include "rig.h"

#include <stdio.h>
#include <unistd.h>

enum { S1 = 1, PPM_PER_PERCENT = 10000, SCAN_MS = 10 };

/* The length of the long runs. `scripts/test noise` asks for a million. */
static unsigned long_run_scans(void)
{
    const char *given = getenv("LEDKEY_SCANS");
    return given ? (unsigned)strtoul(given, NULL, 10) : 4000;
}

/* Watches K1 and K2 with KS1 to KS8, as the QYF board does. */
static struct scan_panel sixteen_keys(void)
{
    struct scan_panel panel = bare_chip("tm1638");
    panel.keys &= ~led_key().keys;
    return panel;
}

static uint32_t first_key(struct scan_panel panel)
{
    return panel.keys & -panel.keys;
}

static uint32_t random_key(struct scan_panel panel, uint32_t *seed)
{
    for (;;) {
        uint32_t key = UINT32_C(1) << test_random(seed, CHIP_KEYS_MAX);
        if (panel.keys & key)
            return key;
    }
}

static void start(struct rig *rig, struct scan_panel panel, uint32_t latch_ms, uint32_t *seed)
{
    rig_start(rig, &panel, 1);
    rig_inject(rig, 0, SIM_REQUEST_SEED, test_random(seed, UINT32_MAX));
    rig_inject(rig, 0, SIM_REQUEST_KEY_SCAN_MS, latch_ms);
}

static void run_scans(struct rig *rig, unsigned scans)
{
    uint64_t end = scanner_stats(rig->scanner, 0).scans + scans;
    while (scanner_stats(rig->scanner, 0).scans < end)
        rig_run_ms(rig, 1000);
}

static void assert_heard(const struct rig *rig, unsigned presses, unsigned releases)
{
    assert_int_equal(rig->heard[0].presses, presses);
    assert_int_equal(rig->heard[0].releases, releases);
    assert_int_equal(rig->heard[0].offlines, 0);
}

static void assert_no_false_event(struct scan_panel panel, uint32_t ppm, unsigned idle_scans,
                                  unsigned held_scans)
{
    uint32_t seed = test_seed(ppm);
    struct rig rig;
    start(&rig, panel, 8, &seed);
    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, ppm);

    run_scans(&rig, idle_scans);
    assert_heard(&rig, 0, 0);
    rig_set_keys(&rig, 0, first_key(panel), true);
    run_scans(&rig, held_scans);
    assert_heard(&rig, 1, 0);

    /* The noise was there: even one key's bit alone would be flipped twice as often as this. */
    uint64_t least = (uint64_t)(idle_scans + held_scans) * ppm / 1000000 / 2;
    assert_true(scanner_stats(rig.scanner, 0).rejected_reads > least);
    rig_finish(&rig, 1);
}

static void assert_boards_have_no_false_event(uint32_t ppm)
{
    unsigned scans = long_run_scans();
    assert_no_false_event(led_key(), ppm, scans, scans);
    assert_no_false_event(sixteen_keys(), ppm, scans / 2, scans / 2);
    assert_no_false_event(bare_chip("tm1629"), ppm, scans / 2, scans / 2); /* 32 keys */
}

static void no_false_event_at_a_tenth_of_a_percent(void **state)
{
    (void)state;
    assert_boards_have_no_false_event(PPM_PER_PERCENT / 10);
}

static void no_false_event_at_1_percent(void **state)
{
    (void)state;
    assert_boards_have_no_false_event(PPM_PER_PERCENT);
}

static void no_false_event_at_3_percent(void **state)
{
    (void)state;
    assert_boards_have_no_false_event(3 * PPM_PER_PERCENT);
}

static void no_chip_or_wiring_has_a_false_event(void **state)
{
    (void)state;
    unsigned scans = long_run_scans() / 50;
    unsigned touch_scans = 1000; /* a touch chip lets go of a pad after 15 s */

    for (size_t i = 0; i < chip_count(); i++) {
        struct scan_panel panel = bare_chip(chip_at(i)->name);
        if (panel.keys)
            assert_no_false_event(panel, 3 * PPM_PER_PERCENT, scans,
                                  scans < touch_scans ? scans : touch_scans);
    }

    struct scan_panel four_wire = bare_chip("tm1629");
    four_wire.wiring.lines[PIN_DIN] = "1";
    four_wire.wiring.lines[PIN_DOUT] = "2";
    assert_no_false_event(four_wire, 3 * PPM_PER_PERCENT, scans, scans);

    /* Held, its only key reads like a missing chip. */
    struct scan_panel one_key = led_key();
    one_key.keys = S1;
    assert_no_false_event(one_key, 3 * PPM_PER_PERCENT, 4 * scans, 4 * scans);
}

static void a_slow_and_noisy_line_releases_no_held_key(void **state)
{
    (void)state;
    uint32_t seed = test_seed(1);
    struct rig rig;
    start(&rig, led_key(), 8, &seed);
    rig_inject(&rig, 0, SIM_REQUEST_RISE_NS, 20000);
    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 3 * PPM_PER_PERCENT);

    rig_set_keys(&rig, 0, S1, true);
    run_scans(&rig, long_run_scans() / 4);
    assert_heard(&rig, 1, 0);
    rig_finish(&rig, 1);
}

/* Read too quickly, its ones become zeros, and that can be the code of another key. */
static void a_noisy_module_with_capacitors_has_no_false_event(void **state)
{
    (void)state;
    uint32_t seed = test_seed(11);
    struct rig rig;
    start(&rig, bare_chip("tm1637"), 8, &seed);
    rig_inject(&rig, 0, SIM_REQUEST_CAPACITORS, 1);
    rig_run_ms(&rig, 2000);
    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 3 * PPM_PER_PERCENT);

    run_scans(&rig, long_run_scans() / 4);
    assert_heard(&rig, 0, 0);
    rig_set_keys(&rig, 0, S1, true);
    run_scans(&rig, long_run_scans() / 4);
    assert_heard(&rig, 1, 0);
    rig_finish(&rig, 1);
}

/* Each start is on a new panel, which has never seen noise. */
static void noise_that_starts_suddenly_makes_no_event(void **state)
{
    (void)state;
    static const uint32_t percents[] = {1, 3, 3, 10, 30, 50};
    uint32_t seed = test_seed(2);
    struct scan_panel panel = sixteen_keys();

    for (unsigned run = 0; run < long_run_scans() / 20; run++) {
        unsigned held = test_random(&seed, 2);
        struct rig rig;
        start(&rig, panel, 4, &seed);
        rig_set_keys(&rig, 0, random_key(panel, &seed), held);
        rig_run_us(&rig, 20000 + test_random(&seed, 10000));

        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM,
                   percents[run % ARRAY_LENGTH(percents)] * PPM_PER_PERCENT);
        rig_run_ms(&rig, 60);
        assert_heard(&rig, held, 0);
        rig_finish(&rig, 1);
    }
}

static void no_50_ms_tap_is_lost_at_1_percent(void **state)
{
    (void)state;
    uint32_t seed = test_seed(3);
    struct scan_panel panels[] = {led_key(), sixteen_keys(), bare_chip("tm1629"),
                                  bare_chip("tm1637")};

    for (size_t i = 0; i < ARRAY_LENGTH(panels); i++) {
        struct rig rig;
        start(&rig, panels[i], i % 2 ? 4 : 8, &seed);
        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, PPM_PER_PERCENT);

        for (unsigned taps = 1; taps <= long_run_scans() / 50; taps++) {
            uint32_t key = random_key(panels[i], &seed);
            rig_set_keys(&rig, 0, key, true);
            rig_run_ms(&rig, 50);
            rig_set_keys(&rig, 0, key, false);
            rig_run_us(&rig, 80000 + test_random(&seed, 10000));
            assert_heard(&rig, taps, taps);
        }
        rig_finish(&rig, 1);
    }
}

static void a_key_held_at_a_noisy_start_sends_nothing(void **state)
{
    (void)state;
    uint32_t seed = test_seed(4);
    struct scan_panel panel = led_key();

    for (unsigned run = 0; run < long_run_scans() / 40; run++) {
        struct rig rig;
        rig_new(&rig, &panel, 1);
        rig_inject(&rig, 0, SIM_REQUEST_SEED, test_random(&seed, UINT32_MAX));
        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 3 * PPM_PER_PERCENT);
        rig_set_keys(&rig, 0, random_key(panel, &seed), true);
        rig_run_ms(&rig, 100);
        assert_true(rig.heard[0].online);
        assert_heard(&rig, 0, 0);
        rig_finish(&rig, 1);
    }
}

static void noise_neither_hides_a_chip_nor_fakes_one(void **state)
{
    (void)state;
    uint32_t seed = test_seed(5);
    struct scan_panel panels[] = {led_key(), led_key()};
    panels[1].keys = 0;

    for (size_t i = 0; i < ARRAY_LENGTH(panels); i++) {
        struct rig rig;
        start(&rig, panels[i], 8, &seed);
        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 3 * PPM_PER_PERCENT);
        run_scans(&rig, long_run_scans() / 20);
        assert_heard(&rig, 0, 0);

        rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 0);
        rig_run_ms(&rig, 1200);
        assert_false(rig.heard[0].online);
        run_scans(&rig, long_run_scans() / 20);
        assert_contains(scanner_problem(rig.scanner, 0), "does not answer");
        assert_int_equal(rig.heard[0].offlines, 1);
        assert_int_equal(rig.heard[0].onlines, 1);
        assert_int_equal(rig.heard[0].presses, 0);
        rig_finish(&rig, 1);
    }
}

static void a_hopeless_line_goes_offline_once_and_returns(void **state)
{
    (void)state;
    uint32_t seed = test_seed(6);

    for (uint32_t percent = 10; percent <= 50; percent += 10) {
        struct rig rig;
        start(&rig, led_key(), 8, &seed);
        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, percent * PPM_PER_PERCENT);
        run_scans(&rig, long_run_scans() / 20);
        assert_int_equal(rig.heard[0].presses, 0);
        assert_int_equal(rig.heard[0].onlines, 1);
        if (percent >= 30)
            assert_contains(scanner_problem(rig.scanner, 0), "too noisy");
        assert_in_range(rig.heard[0].offlines, percent >= 30, percent >= 20);

        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 0);
        rig_run_ms(&rig, 1300);
        rig_set_keys(&rig, 0, S1, true);
        rig_run_ms(&rig, 30);
        assert_int_equal(rig.heard[0].keys, S1);
        rig_finish(&rig, 1);
    }
}

static void assert_dropouts_are_no_release(struct scan_panel panel, uint32_t latch_ms,
                                           uint32_t dropout_ms, uint32_t ppm)
{
    uint32_t seed = test_seed(7);
    struct rig rig;
    start(&rig, panel, latch_ms, &seed);
    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, ppm);
    rig_set_keys(&rig, 0, S1, true);
    rig_run_ms(&rig, 200);

    /* Between two of them, the contact is closed for little more than one scan of the chip's. */
    for (unsigned dropouts = 0; dropouts < 30 + long_run_scans() / 500; dropouts++) {
        rig_inject(&rig, 0, SIM_REQUEST_DROPOUT_MS, dropout_ms);
        rig_run_us(&rig, (dropout_ms + 9) * 1000 + test_random(&seed, 20000));
    }
    assert_heard(&rig, 1, 0);

    rig_set_keys(&rig, 0, S1, false);
    rig_run_ms(&rig, 200);
    assert_heard(&rig, 1, 1);
    rig_finish(&rig, 1);
}

static void a_dropout_of_up_to_10_ms_is_no_release(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();

    for (uint32_t latch_ms = 0; latch_ms <= 8; latch_ms += 4) {
        assert_dropouts_are_no_release(panel, latch_ms, 4, 0);
        assert_dropouts_are_no_release(panel, latch_ms, 10, 0);
        assert_dropouts_are_no_release(panel, latch_ms, 10, 3 * PPM_PER_PERCENT);
    }
    panel.wiring.scan_ms = 1;
    assert_dropouts_are_no_release(panel, 8, 10, 0);
    panel.wiring.scan_ms = 50;
    assert_dropouts_are_no_release(panel, 8, 10, 0);
}

static unsigned presses_from_100_false_keys(struct rig *rig, uint32_t *seed)
{
    unsigned before = rig->heard[0].presses;
    for (unsigned i = 0; i < 100; i++) {
        rig_inject(rig, 0, SIM_REQUEST_FALSE_KEY, 0);
        rig_run_us(rig, 40000 + test_random(seed, 10000));
    }
    return rig->heard[0].presses - before;
}

static void min_press_ms_hides_a_key_that_the_chip_latched_once(void **state)
{
    (void)state;
    uint32_t seed = test_seed(8);

    for (uint32_t latch_ms = 4; latch_ms <= 8; latch_ms += 4) {
        struct scan_panel panel = led_key();
        struct rig rig;
        start(&rig, panel, latch_ms, &seed);
        assert_in_range(presses_from_100_false_keys(&rig, &seed), 10, 100);

        panel.wiring.min_press_ms = 20;
        rig_configure(&rig, &panel, 1);
        assert_int_equal(presses_from_100_false_keys(&rig, &seed), 0);
        rig_finish(&rig, 1);
    }
}

static void a_key_counts_once_it_has_been_down_for_min_press_ms(void **state)
{
    (void)state;
    uint32_t seed = test_seed(9);
    struct scan_panel panel = led_key();
    panel.wiring.min_press_ms = 200;

    for (uint32_t percent = 0; percent <= 3; percent += 3) {
        struct rig rig;
        start(&rig, panel, 0, &seed);
        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, percent * PPM_PER_PERCENT);

        for (unsigned presses = 0; presses < 10; presses++) {
            rig_set_keys(&rig, 0, S1, true);
            rig_run_ms(&rig, 200);
            assert_heard(&rig, presses, presses);
            /* Noise may hide the key from the first few scans, but never restarts the wait. */
            rig_run_ms(&rig, percent ? 6 * SCAN_MS : SCAN_MS + 5);
            assert_heard(&rig, presses + 1, presses);
            rig_set_keys(&rig, 0, S1, false);
            rig_run_us(&rig, 80000 + test_random(&seed, 10000));
        }
        rig_finish(&rig, 1);
    }
}

/* Stands for a burst that outlasts both reads of one scan. Returns whether it made a press. */
static bool presses_for_one_scan(struct rig *rig)
{
    unsigned before = rig->heard[0].presses;
    rig_run_to_ms_past_second(rig, 99);
    rig_set_keys(rig, 0, S1, true);
    rig_run_ms(rig, 3);
    rig_set_keys(rig, 0, S1, false);
    rig_run_ms(rig, 50);
    return rig->heard[0].presses > before;
}

static void for_a_while_after_noise_a_press_needs_two_scans(void **state)
{
    (void)state;
    struct scan_panel panel = led_key();
    struct rig rig;
    rig_start(&rig, &panel, 1);
    assert_true(presses_for_one_scan(&rig));

    rig_inject(&rig, 0, SIM_REQUEST_READ_FLIP_BIT, 4);
    assert_false(presses_for_one_scan(&rig));
    rig_run_ms(&rig, 5000);
    assert_true(presses_for_one_scan(&rig));
    rig_finish(&rig, 1);
}

/* Runs for that long, and returns what was logged meanwhile. */
static const char *log_of_seconds(struct rig *rig, unsigned seconds)
{
    static char text[1024];
    FILE *file = tmpfile();
    int saved = dup(STDERR_FILENO);
    assert_true(file && saved >= 0 && dup2(fileno(file), STDERR_FILENO) >= 0);

    rig_run_ms(rig, seconds * 1000LL);
    assert_true(dup2(saved, STDERR_FILENO) >= 0);
    ssize_t length = pread(fileno(file), text, sizeof(text) - 1, 0);
    assert_true(length >= 0);
    text[length] = '\0';
    close(saved);
    fclose(file);
    return text;
}

static void lasting_noise_is_logged_once(void **state)
{
    (void)state;
    uint32_t seed = test_seed(10);
    struct rig rig;
    start(&rig, led_key(), 8, &seed);

    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, PPM_PER_PERCENT);
    assert_string_equal(log_of_seconds(&rig, 3), "");
    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 0);
    assert_string_equal(log_of_seconds(&rig, 20), "");

    rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, PPM_PER_PERCENT);
    const char *log = log_of_seconds(&rig, 15);
    assert_contains(log, "panel tm1638: the data line is noisy");
    assert_contains(log, "clock_khz");
    assert_string_equal(strchr(log, '\n'), "\n");
    assert_string_equal(log_of_seconds(&rig, 30), "");
    rig_finish(&rig, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        /* First, as the others use up what the log's rate limit allows. */
        cmocka_unit_test(lasting_noise_is_logged_once),
        cmocka_unit_test(no_false_event_at_a_tenth_of_a_percent),
        cmocka_unit_test(no_false_event_at_1_percent),
        cmocka_unit_test(no_false_event_at_3_percent),
        cmocka_unit_test(no_chip_or_wiring_has_a_false_event),
        cmocka_unit_test(a_slow_and_noisy_line_releases_no_held_key),
        cmocka_unit_test(a_noisy_module_with_capacitors_has_no_false_event),
        cmocka_unit_test(noise_that_starts_suddenly_makes_no_event),
        cmocka_unit_test(no_50_ms_tap_is_lost_at_1_percent),
        cmocka_unit_test(a_key_held_at_a_noisy_start_sends_nothing),
        cmocka_unit_test(noise_neither_hides_a_chip_nor_fakes_one),
        cmocka_unit_test(a_hopeless_line_goes_offline_once_and_returns),
        cmocka_unit_test(a_dropout_of_up_to_10_ms_is_no_release),
        cmocka_unit_test(min_press_ms_hides_a_key_that_the_chip_latched_once),
        cmocka_unit_test(a_key_counts_once_it_has_been_down_for_min_press_ms),
        cmocka_unit_test(for_a_while_after_noise_a_press_needs_two_scans),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
