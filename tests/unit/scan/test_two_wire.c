/* Two-wire chips, with all that is uncertain about them and their modules. rig_finish fails a test
 * in which the host drove DIO high against the chip, or broke any timing. */
#include "rig.h"

#include "bus/sim_pins.h"

static const char *const names[] = {"tm1637", "tm1651", "hbs658", "tm1640", "tm1650",
                                    "fd650",  "aip650", "fd655",  "fd6551"};

/* 1234, on the segments that every chip has. */
static const struct frame figures = {{0x06, 0x5B, 0x4F, 0x66}, 5, true};

enum circuit {
    PLAIN = 0,
    CAPACITORS = 1 << 0,
    LOW_THRESHOLD = 1 << 1,
    LEVEL_SHIFTER = 1 << 2,
    ONE_WAY = 1 << 3,
};

static void fit(struct rig *rig, size_t panel, unsigned circuit)
{
    rig_inject(rig, panel, SIM_REQUEST_CAPACITORS, !!(circuit & CAPACITORS));
    rig_inject(rig, panel, SIM_REQUEST_LOW_THRESHOLD, !!(circuit & LOW_THRESHOLD));
    rig_inject(rig, panel, SIM_REQUEST_LEVEL_SHIFTER, !!(circuit & LEVEL_SHIFTER));
    rig_inject(rig, panel, SIM_REQUEST_ONE_WAY, !!(circuit & ONE_WAY));
}

/* Unlike rig_start, this has the first panel's circuit in place before the first edge. */
static void start(struct rig *rig, const struct scan_panel *panels, size_t count, unsigned circuit,
                  uint32_t variants)
{
    struct frame frame = rig_first_frame();
    rig_new(rig, panels, count);
    fit(rig, 0, circuit);
    rig_inject(rig, 0, SIM_REQUEST_VARIANTS, variants);
    for (size_t i = 0; i < count; i++)
        scanner_submit(rig->scanner, i, &frame);
    rig_run_ms(rig, 305);
    for (size_t i = 0; i < count; i++) {
        assert_true(rig->heard[i].online);
        assert_shows(rig, i, &frame);
    }
}

static void show(struct rig *rig, size_t panel, struct frame frame)
{
    scanner_submit(rig->scanner, panel, &frame);
    rig_run_ms(rig, 80);
    assert_shows(rig, panel, &frame);
}

static void tap(struct rig *rig, size_t panel, uint32_t keys)
{
    for (int down = 1; down >= 0; down--) {
        rig_set_keys(rig, panel, keys, down);
        rig_run_ms(rig, 200);
        assert_int_equal(rig->heard[panel].keys, down ? keys : 0);
    }
}

/* Digits, a key while lit and while dark, and a loss of power. */
static void assert_works(const char *name, unsigned circuit, uint32_t variants, unsigned clock_khz)
{
    /* The emulator follows the datasheet of the name that it is given. */
    struct scan_panel panel = bare_chip(name);
    struct chip as_named = *panel.chip;
    as_named.name = name;
    panel.chip = &as_named;
    panel.wiring.clock_khz = clock_khz;
    panel.wiring.scan_ms = 40;
    uint32_t key = panel.keys & 1U << 5;
    struct rig rig;
    start(&rig, &panel, 1, circuit, variants);

    show(&rig, 0, figures);
    tap(&rig, 0, key);
    show(&rig, 0, (struct frame){.brightness = 5});
    tap(&rig, 0, key);
    show(&rig, 0, figures);
    assert_int_equal(rig.heard[0].offlines + scanner_stats(rig.scanner, 0).rejected_reads, 0);

    rig_inject(&rig, 0, SIM_REQUEST_POWER_LOSS, 0);
    rig_run_ms(&rig, 1300);
    assert_shows(&rig, 0, &figures);
    assert_int_equal(rig.heard[0].presses, key ? 2 : 0);
    rig_finish(&rig, 1);
}

static void each_chip_works_whichever_way_the_open_questions_fall(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++) {
        assert_works(names[i], PLAIN, 0, 200);
        assert_works(names[i], PLAIN, SIM_VARIANTS_ALL, 200);
        for (uint32_t variant = 1; variant < SIM_VARIANTS_ALL; variant <<= 1)
            assert_works(names[i], PLAIN, variant, 100);
    }
}

static void capacitors_need_no_setting_unless_behind_a_level_shifter(void **state)
{
    (void)state;
    for (size_t run = 0; run < 2 * ARRAY_LENGTH(names); run++) {
        uint32_t variants = run % 2 ? SIM_VARIANTS_ALL : 0;
        assert_works(names[run / 2], CAPACITORS, variants, 100);
        assert_works(names[run / 2], CAPACITORS | LOW_THRESHOLD, variants, 100);
        assert_works(names[run / 2], LEVEL_SHIFTER, variants, 100);
    }
    assert_works("tm1637", CAPACITORS | LEVEL_SHIFTER, 0, 2);
    assert_works("tm1637", CAPACITORS | LEVEL_SHIFTER | LOW_THRESHOLD, 0, 2);
}

static void too_quick_a_clock_behind_a_level_shifter_is_explained(void **state)
{
    (void)state;
    struct scan_panel panel = bare_chip("tm1637");
    struct rig rig;
    rig_new(&rig, &panel, 1);
    fit(&rig, 0, CAPACITORS | LEVEL_SHIFTER);
    rig_run_ms(&rig, 500);
    assert_contains(scanner_problem(rig.scanner, 0), "behind a level shifter, try clock_khz = 2");
    rig_finish(&rig, 0);
}

static void a_missing_ack_makes_the_panel_offline_until_it_returns(void **state)
{
    (void)state;
    for (size_t run = 0; run < 2 * ARRAY_LENGTH(names); run++) {
        struct scan_panel panel = bare_chip(names[run / 2]);
        panel.keys = run % 2 ? panel.keys : 0;
        bool has_ack = strcmp(names[run / 2], "tm1640") != 0;
        struct rig rig;
        start(&rig, &panel, 1, run % 2 ? PLAIN : CAPACITORS, 0);

        rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 0);
        rig_run_ms(&rig, 1200);
        assert_int_equal(rig.heard[0].offlines, has_ack);
        if (has_ack)
            assert_contains(scanner_problem(rig.scanner, 0), "does not answer");

        scanner_submit(rig.scanner, 0, &figures);
        rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 1);
        rig_run_ms(&rig, 1200);
        assert_true(rig.heard[0].online);
        assert_shows(&rig, 0, &figures);
        assert_int_equal(rig.heard[0].presses, 0);
        rig_finish(&rig, 1);
    }
}

static void a_chip_whose_ack_cannot_be_read_still_lights(void **state)
{
    (void)state;
    for (size_t run = 0; run < 4 * ARRAY_LENGTH(names); run++) {
        struct scan_panel panel = bare_chip(names[run / 4]);
        panel.keys = run % 2 ? panel.keys : 0;
        struct rig rig;
        rig_new(&rig, &panel, 1);
        fit(&rig, 0, ONE_WAY);
        rig_inject(&rig, 0, SIM_REQUEST_VARIANTS, run & 2 ? SIM_VARIANTS_ALL : 0);
        /* The chip then pulls DIO low in each key read, unseen by the host. */
        rig_set_keys(&rig, 0, panel.keys & 1U << 5, true);

        for (uint8_t pattern = 0x15; pattern <= 0x2A; pattern *= 2) {
            struct frame frame = {{pattern, 0x7F, pattern, 0x01}, 8, true};
            scanner_submit(rig.scanner, 0, &frame);
            rig_run_ms(&rig, 500);
            assert_shows(&rig, 0, &frame);
        }
        if (strcmp(names[run / 4], "tm1640") != 0)
            assert_contains(scanner_problem(rig.scanner, 0), "set ack = no");
        assert_int_equal(rig.heard[0].presses, 0);
        rig_finish(&rig, 1);
    }
}

static struct scan_panel without_ack(const char *name)
{
    struct scan_panel panel = bare_chip(name);
    panel.keys = 0;
    panel.wiring.no_ack = true;
    return panel;
}

/* The emulated chips do acknowledge, so rig_finish would notice a host that drove against them. */
static void with_ack_no_a_panel_is_online_while_its_gpio_lines_are(void **state)
{
    (void)state;
    static const unsigned circuits[] = {PLAIN, CAPACITORS, ONE_WAY, ONE_WAY | CAPACITORS};
    for (size_t run = 0; run < 8 * ARRAY_LENGTH(names); run++) {
        struct scan_panel panel = without_ack(names[run / 8]);
        struct rig rig;
        start(&rig, &panel, 1, circuits[run % 4], run & 4 ? SIM_VARIANTS_ALL : 0);
        show(&rig, 0, figures);

        rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 0);
        rig_inject(&rig, 0, SIM_REQUEST_STUCK_LOW, 1);
        rig_run_ms(&rig, 2200);
        rig_inject(&rig, 0, SIM_REQUEST_STUCK_LOW, 0);
        rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 1);
        rig_run_ms(&rig, 1200);
        assert_shows(&rig, 0, &figures);
        assert_int_equal(rig.heard[0].offlines, 0);

        rig_inject(&rig, 0, SIM_REQUEST_GPIO_PRESENT, 0);
        rig_run_ms(&rig, 1200);
        assert_false(rig.heard[0].online);
        rig_finish(&rig, 1);
    }
}

static void a_reload_can_set_ack_no(void **state)
{
    (void)state;
    struct scan_panel panel = bare_chip("tm1637");
    struct rig rig;
    rig_new(&rig, &panel, 1);
    fit(&rig, 0, ONE_WAY);
    show(&rig, 0, figures);
    rig_run_ms(&rig, 500);
    assert_int_equal(rig.heard[0].offlines, 1);

    panel = without_ack("tm1637");
    rig_configure(&rig, &panel, 1);
    rig_run_ms(&rig, 100);
    assert_true(rig.heard[0].online);
    assert_shows(&rig, 0, &figures);
    rig_finish(&rig, 1);
}

/* Many a TV box's "FD650" is a look-alike, and FF is no code of the real one. */
static void a_panel_with_no_keys_needs_no_key_code_to_stay_online(void **state)
{
    (void)state;
    struct scan_panel panel = bare_chip("fd650");
    panel.keys = 0;
    struct rig rig;
    start(&rig, &panel, 1, PLAIN, 0);
    struct scan_stats before = scanner_stats(rig.scanner, 0);

    for (unsigned step = 0; step < 300; step++) {
        rig_inject(&rig, 0, SIM_REQUEST_READ_ONES, 0);
        rig_run_ms(&rig, 10);
    }
    struct scan_stats after = scanner_stats(rig.scanner, 0);
    assert_true(after.scans > before.scans);
    assert_int_equal(rig.heard[0].offlines + after.rejected_reads, 0);
    assert_int_equal(after.sim_changes, before.sim_changes);
    rig_finish(&rig, 1);
}

/* It would pass for an ACK. */
static void a_line_stuck_low_is_reported(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++) {
        struct scan_panel panel = bare_chip(names[i]);
        struct rig rig;
        start(&rig, &panel, 1, PLAIN, 0);

        rig_inject(&rig, 0, SIM_REQUEST_STUCK_LOW, 1);
        rig_run_ms(&rig, 1200);
        assert_contains(scanner_problem(rig.scanner, 0), "stuck low");
        scanner_submit(rig.scanner, 0, &figures);
        rig_inject(&rig, 0, SIM_REQUEST_STUCK_LOW, 0);
        rig_run_ms(&rig, 1200);
        assert_true(rig.heard[0].online);
        assert_shows(&rig, 0, &figures);
        assert_int_equal(rig.heard[0].presses, 0);
        rig_finish(&rig, 1);
    }
}

static void a_dark_tm1650_is_really_dark_and_reports_a_pair(void **state)
{
    (void)state;
    struct scan_panel panel = bare_chip("tm1650");
    struct frame dark = figures;
    dark.on = false;
    struct rig rig;
    start(&rig, &panel, 1, PLAIN, 0);
    rig_inject(&rig, 0, SIM_REQUEST_KEY_SCAN_MS, 80);

    show(&rig, 0, dark);
    struct sim_display display =
        sim_chip_display(sim_module_chip(scanner_sim_module(rig.scanner, 0)));
    assert_memory_equal(display.ram, (uint8_t[4]){0}, 4);
    tap(&rig, 0, key_set(panel.chip, "ki1dig3") | key_set(panel.chip, "ki2dig3"));
    rig_finish(&rig, 1);
}

static struct scan_panel wired(const char *chip, char *clk, char *dio)
{
    struct scan_panel panel = bare_chip(chip);
    panel.name = dio;
    panel.wiring.lines[PIN_CLK] = clk;
    panel.wiring.lines[PIN_DIN] = panel.wiring.lines[PIN_DOUT] = dio;
    return panel;
}

static void panels_share_a_clock(void **state)
{
    (void)state;
    const struct scan_panel panels[] = {wired("tm1637", "1", "2"), wired("tm1637", "1", "3"),
                                        wired("tm1650", "1", "4"), wired("tm1640", "1", "5"),
                                        wired("tm1638", "1", "6")};

    for (unsigned circuit = PLAIN; circuit <= CAPACITORS; circuit++) {
        size_t count = ARRAY_LENGTH(panels) - circuit; /* a TM1638 is too quick for 10 nF */
        struct rig rig;
        start(&rig, panels, count, circuit, 0);
        for (size_t i = 0; i < count; i++) {
            show(&rig, i, (struct frame){{(uint8_t)(i + 1)}, 8, true});
            tap(&rig, i, panels[i].keys & 1U << i);
        }
        for (size_t i = 0; i < count; i++) {
            assert_shows(&rig, i, &(struct frame){{(uint8_t)(i + 1)}, 8, true});
            assert_int_equal(rig.heard[i].presses, panels[i].keys != 0);
            assert_int_equal(scanner_stats(rig.scanner, i).rejected_reads, 0);
        }
        rig_finish(&rig, count);
    }
}

/* By two spellings, which the configuration cannot tell to be one line. */
static void two_on_one_dio_are_refused(void **state)
{
    (void)state;
    const struct scan_panel panels[] = {wired("tm1637", "1", "2"), wired("tm1638", "3", "GPIO2")};
    struct rig rig;
    rig_new(&rig, panels, 2);
    rig_run_ms(&rig, 100);
    assert_contains(scanner_problem(rig.scanner, 1), "a two-wire chip needs its own");
    rig_finish(&rig, 0);
}

static void four_digits_take_1_ms_or_8_with_capacitors(void **state)
{
    (void)state;
    static const struct {
        unsigned circuit;
        uint32_t call_ns;
        int64_t limit_us;
    } cases[] = {{PLAIN, 0, 1000}, {PLAIN, 1000, 1000}, {CAPACITORS, 1000, 8000}};
    struct scan_panel panel = bare_chip("tm1637");
    panel.keys = 0;

    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct rig rig;
        start(&rig, &panel, 1, cases[i].circuit, 0);
        rig_inject(&rig, 0, SIM_REQUEST_CALL_NS, cases[i].call_ns);
        int64_t cpu_ns = rig.time.cpu_ns;
        show(&rig, 0, (struct frame){{0x55, 0x55, 0x55, 0x55}, rig_first_frame().brightness, true});

        int64_t update_ns = scanner_stats(rig.scanner, 0).update_ns;
        assert_in_range(update_ns, 6 * 9 * 10 * NS_PER_US, cases[i].limit_us * NS_PER_US);
        /* Five of the six ACKs follow a 0, and so wait for the line: asleep, if it is slow. */
        if (cases[i].circuit)
            assert_true(update_ns - (rig.time.cpu_ns - cpu_ns) >= 5 * (120 * NS_PER_US));
        rig_finish(&rig, 1);
    }
}

static void a_slow_module_does_not_hold_up_its_neighbours_keys(void **state)
{
    (void)state;
    for (unsigned shifted = 0; shifted <= 1; shifted++) {
        struct scan_panel panels[] = {bare_chip("tm1637"), led_key()};
        panels[0].wiring.clock_khz = shifted ? 2 : 100;
        struct frame frame = figures;
        struct rig rig;
        start(&rig, panels, 2, CAPACITORS | (shifted ? LEVEL_SHIFTER : 0), 0);
        uint64_t scans = scanner_stats(rig.scanner, 1).scans;
        int64_t began_ns = rig.time.now_ns;

        for (unsigned step = 0; step < 100; step++) {
            memset(frame.ram, (int)step, 6);
            scanner_submit(rig.scanner, 0, &frame);
            rig_run_us(&rig, 7300);
        }
        struct scan_stats stats = scanner_stats(rig.scanner, 1);
        int64_t periods = (rig.time.now_ns - began_ns) / (10 * NS_PER_MS);
        assert_in_range(stats.scans - scans, periods - 1, periods + 1);
        assert_in_range(stats.late_max_us, 0, 2000);
        assert_true(scanner_stats(rig.scanner, 0).frames > 10);
        tap(&rig, 1, 1);
        rig_finish(&rig, 2);
    }
}

static void noise_makes_no_key_and_loses_none(void **state)
{
    (void)state;
    static const char *const chips[] = {"tm1637", "tm1650"};
    for (size_t i = 0; i < ARRAY_LENGTH(chips); i++) {
        struct scan_panel panel = bare_chip(chips[i]);
        struct rig rig;
        start(&rig, &panel, 1, PLAIN, SIM_VARIANTS_ALL);
        rig_inject(&rig, 0, SIM_REQUEST_SEED, test_seed(1637));
        rig_inject(&rig, 0, SIM_REQUEST_NOISE_PPM, 30000);

        for (unsigned key = 0; key < 16; key++) {
            rig_run_ms(&rig, 1000);
            tap(&rig, 0, 1U << key);
        }
        assert_int_equal(rig.heard[0].presses, 16);
        assert_int_equal(rig.heard[0].offlines, 0);
        assert_true(scanner_stats(rig.scanner, 0).rejected_reads > 0);
        rig_finish(&rig, 1);
    }
}

/* As a daemon that was killed leaves it: in its ACK, or sending any bit of a key's code. */
static void a_transfer_that_was_cut_off_is_cleared(void **state)
{
    (void)state;
    for (unsigned run = 0; run < 2 * 18; run++) {
        unsigned clocks = 1 + run / 2;
        struct scan_panel panel = run % 2 ? without_ack("tm1637") : bare_chip("tm1637");
        struct rig rig;
        start(&rig, &panel, 1, PLAIN, 0);
        struct sim_module *module = scanner_sim_module(rig.scanner, 0);
        sim_module_set_key(module, "ks8k2", true);

        struct line_pool pool = {0};
        struct pins pins;
        assert_int_equal(pins_open(&pins, &pool, sim_module_lines(module), &panel.wiring, NULL), 0);
        struct line *clk = pins.lines[PIN_CLK];
        struct line *dio = pins.lines[PIN_DIN];
        dio->ops->turn(dio, LINE_LOW);
        for (unsigned step = 0; step < 3 * clocks; step++) {
            rig.time.now_ns += 5 * NS_PER_US;
            if (step % 3 == 1)
                dio->ops->turn(dio, (0x42U | ~0xFFU) >> step / 3 & 1 ? LINE_RELEASED : LINE_LOW);
            else
                clk->ops->set(clk, step % 3 == 2);
        }
        pins_close(&pins, &pool);

        /* This makes the scanner open its lines afresh. */
        sim_module_inject(module, SIM_REQUEST_GPIO_PRESENT, false);
        sim_module_inject(module, SIM_REQUEST_GPIO_PRESENT, true);
        scanner_submit(rig.scanner, 0, &figures);
        rig_run_ms(&rig, 1500);
        assert_true(rig.heard[0].online);
        assert_shows(&rig, 0, &figures);
        struct scan_stats stats = scanner_stats(rig.scanner, 0);
        assert_in_range(stats.sim_breaches, 0, 1);
        if (stats.sim_breaches) /* which is the only way to end it */
            assert_contains(stats.sim_last_breach, "stop in the middle of a byte");
        rig_finish(&rig, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_chip_works_whichever_way_the_open_questions_fall),
        cmocka_unit_test(capacitors_need_no_setting_unless_behind_a_level_shifter),
        cmocka_unit_test(too_quick_a_clock_behind_a_level_shifter_is_explained),
        cmocka_unit_test(a_missing_ack_makes_the_panel_offline_until_it_returns),
        cmocka_unit_test(a_chip_whose_ack_cannot_be_read_still_lights),
        cmocka_unit_test(with_ack_no_a_panel_is_online_while_its_gpio_lines_are),
        cmocka_unit_test(a_reload_can_set_ack_no),
        cmocka_unit_test(a_panel_with_no_keys_needs_no_key_code_to_stay_online),
        cmocka_unit_test(a_line_stuck_low_is_reported),
        cmocka_unit_test(a_dark_tm1650_is_really_dark_and_reports_a_pair),
        cmocka_unit_test(panels_share_a_clock),
        cmocka_unit_test(two_on_one_dio_are_refused),
        cmocka_unit_test(four_digits_take_1_ms_or_8_with_capacitors),
        cmocka_unit_test(a_slow_module_does_not_hold_up_its_neighbours_keys),
        cmocka_unit_test(noise_makes_no_key_and_loses_none),
        cmocka_unit_test(a_transfer_that_was_cut_off_is_cleared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
