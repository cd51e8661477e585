/* Every chip through the bus and the emulator, which shares no table with them. */
#include "rig.h"

#include <stdio.h>

#include "chip/family.h"

static void show(struct rig *rig, size_t panel, const struct frame *frame)
{
    scanner_submit(rig->scanner, panel, frame);
    rig_run_ms(rig, 4);
    assert_shows(rig, panel, frame);
}

static unsigned light_each_output(const struct scan_panel *panel)
{
    struct chip_mode mode = panel->chip->modes[panel->mode];
    unsigned count = 0;
    struct rig rig;
    rig_start(&rig, panel, 1);

    for (unsigned grid = 1; grid <= CHIP_GRIDS_MAX; grid++) {
        for (unsigned segment = 1; segment <= CHIP_SEGMENTS_MAX; segment++) {
            if (!(mode.grids >> (grid - 1) & 1) || !(mode.segments >> (segment - 1) & 1))
                continue;
            struct frame frame = {.brightness = 8, .on = true};
            frame_light(&frame, panel->chip, (struct position){(uint8_t)grid, (uint8_t)segment});
            show(&rig, 0, &frame);
            count++;
        }
    }
    rig_finish(&rig, 1);
    return count;
}

static void each_output_lights_alone(void **state)
{
    (void)state;
    /* Grids times segments in each mode, from the datasheets. */
    static const struct {
        const char *chip;
        unsigned outputs[CHIP_MODES_MAX];
    } sheets[] = {
        {"tt1629", {8 * 16}},
        {"htm1629a", {8 * 16}},
        {"htm1629b", {8 * 14}},
        {"htm1629c", {8 * 15}},
        {"htm1629d", {8 * 12}},
        {"htm1629e", {8 * 16}},
        {"htm1629f", {8 * 16}},
        {"htm1638", {8 * 10}},
        {"htm1639", {8 * 8}},
        {"ct1628", {4 * 13, 5 * 12, 6 * 11, 7 * 10}},
        {"tm1628", {4 * 13, 5 * 12, 6 * 11, 7 * 10}},
        {"fd628", {4 * 13, 5 * 12, 6 * 11, 7 * 10}},
        {"ttr380a1f", {3 * 11, 4 * 10, 5 * 9, 6 * 8}},
        {"tm1618", {4 * 8, 5 * 7, 6 * 6, 7 * 5}},
        {"tm1620", {4 * 10, 5 * 9, 6 * 8}},
        {"fd620", {4 * 8, 5 * 7}},
        {"pt6961", {6 * 12, 7 * 11}},
        {"tm1616", {4 * 7}},
        {"tm1624", {4 * 14, 5 * 13, 6 * 12, 7 * 11}},
        {"tm1637", {6 * 8}},
        {"tm1651", {4 * 7}},
        {"hbs658", {5 * 8}},
        {"tm1640", {16 * 8}},
        {"tm1650", {4 * 8}},
        {"fd655", {5 * 7}},
        {"fd6551", {5 * 7}},
    };
    assert_int_equal(ARRAY_LENGTH(sheets), chip_count());

    for (size_t i = 0; i < ARRAY_LENGTH(sheets); i++) {
        struct scan_panel panel = bare_chip(sheets[i].chip);
        for (panel.mode = 0; panel.mode < CHIP_MODES_MAX; panel.mode++) {
            bool exists = panel.mode < panel.chip->mode_count;
            assert_int_equal(exists ? light_each_output(&panel) : 0, sheets[i].outputs[panel.mode]);
        }
    }
}

static void press_each_key(const struct scan_panel *panel)
{
    struct rig rig;
    rig_start(&rig, panel, 1);

    for (unsigned key = 0; key < chip_key_count(panel->chip); key++) {
        rig_set_keys(&rig, 0, UINT32_C(1) << key, true);
        rig_run_ms(&rig, 30);
        assert_int_equal(rig.heard[0].keys, UINT32_C(1) << key);
        rig_set_keys(&rig, 0, UINT32_C(1) << key, false);
        rig_run_ms(&rig, 30);
        assert_int_equal(rig.heard[0].keys, 0);
    }
    assert_int_equal(rig.heard[0].presses, chip_key_count(panel->chip));
    assert_int_equal(scanner_stats(rig.scanner, 0).rejected_reads, 0);
    rig_finish(&rig, 1);
}

static void each_key_is_read_at_each_clock(void **state)
{
    (void)state;
    static const unsigned clocks_khz[] = {50, 500, 1000};
    static const unsigned two_wire_khz[] = {50, 100, 200};

    for (size_t i = 0; i < chip_count(); i++) {
        for (size_t clock = 0; clock < ARRAY_LENGTH(clocks_khz); clock++) {
            struct scan_panel panel = bare_chip(chip_at(i)->name);
            panel.wiring.clock_khz = (panel.wiring.two_wire ? two_wire_khz : clocks_khz)[clock];
            press_each_key(&panel);
            if (panel.chip->four_wire) {
                panel.wiring.lines[PIN_DIN] = "1";
                panel.wiring.lines[PIN_DOUT] = "2";
                press_each_key(&panel);
            }
        }
    }
}

static void change_at_random(struct frame *frame, uint32_t *seed)
{
    for (unsigned changes = test_random(seed, 20); changes > 0; changes--)
        frame->ram[test_random(seed, CHIP_RAM_BYTES_MAX)] = (uint8_t)test_random(seed, 256);
    if (test_random(seed, 3) == 0)
        frame->brightness = (uint8_t)(1 + test_random(seed, 8));
    if (test_random(seed, 5) == 0)
        frame->on = !frame->on;
}

static void random_frames_leave_the_chip_equal_to_the_last(void **state)
{
    (void)state;
    uint32_t seed = test_seed(1638);

    for (size_t run = 0; run < 2 * chip_count(); run++) {
        struct scan_panel panel = bare_chip(chip_at(run / 2)->name);
        panel.mode = (uint8_t)test_random(&seed, panel.chip->mode_count);
        panel.wiring.fixed_addressing = run % 2;
        panel.wiring.clock_khz = test_random(&seed, 2) ? 1000 : 500;
        panel.wiring.clock_khz /= panel.wiring.two_wire ? 5 : 1;
        struct chip_setup setup = {panel.chip, panel.mode, false};
        struct frame frame = rig_first_frame();
        struct rig rig;
        rig_start(&rig, &panel, 1);

        for (unsigned i = 0; i < 100; i++) {
            for (unsigned burst = 1 + test_random(&seed, 4); burst > 0; burst--) {
                change_at_random(&frame, &seed);
                scanner_submit(rig.scanner, 0, &frame);
            }
            rig_run_ms(&rig, (panel.wiring.two_wire ? 10 : 3) + test_random(&seed, 15));
            struct frame expected = chip_fit_frame(&setup, &frame);
            assert_shows(&rig, 0, &expected);
        }
        rig_finish(&rig, 1);
    }
}

static struct scan_panel wired(const char *chip, char *stb, char *clk, char *din, char *dout)
{
    struct scan_panel panel = bare_chip(chip);
    panel.name = stb;
    panel.wiring.lines[PIN_STB] = stb;
    panel.wiring.lines[PIN_CLK] = clk;
    panel.wiring.lines[PIN_DIN] = din;
    panel.wiring.lines[PIN_DOUT] = dout;
    return panel;
}

/* Each panel gets a frame and a key that no other has. */
static void assert_panels_keep_apart(const struct scan_panel *panels, size_t count)
{
    struct frame frames[PANELS_MAX];
    uint32_t keys[PANELS_MAX];
    struct rig rig;
    rig_start(&rig, panels, count);

    for (size_t i = 0; i < count; i++) {
        unsigned key_count = chip_key_count(panels[i].chip);
        keys[i] = key_count ? UINT32_C(1) << (i % key_count) : 0;
        rig_set_keys(&rig, i, keys[i], true);
        frames[i] = digits_frame((const uint8_t[8]){(uint8_t)(i % 16), (uint8_t)(i / 16)});
        scanner_submit(rig.scanner, i, &frames[i]);
    }
    rig_run_ms(&rig, 1200);
    for (size_t i = 0; i < count; i++) {
        assert_shows(&rig, i, &frames[i]);
        assert_int_equal(rig.heard[i].keys, keys[i]);
        assert_int_equal(rig.heard[i].releases + rig.heard[i].offlines, 0);
        assert_int_equal(scanner_stats(rig.scanner, i).rejected_reads, 0);
    }
    rig_finish(&rig, count);
}

static void any_mix_of_shared_lines_works(void **state)
{
    (void)state;
    const struct scan_panel panels[] = {
        wired("tm1638", "1", "20", "21", "21"),
        wired("ct1628", "2", "GPIO20", "GPIO21", "21"), /* the same lines by name */
        wired("tm1639", "3", "20", "22", "22"),         /* only the clock */
        wired("tm1629", "4", "20", "21", "23"),         /* four wires; DIN is the others' DIO */
        wired("tm1629", "5", "20", "24", "21"),         /* DOUT is the others' DIO */
        wired("tm1620", "6", "25", "21", "21"),         /* only the data line */
    };
    assert_panels_keep_apart(panels, ARRAY_LENGTH(panels));
}

static void sixty_four_mixed_panels_share_one_bus(void **state)
{
    (void)state;
    struct scan_panel panels[PANELS_MAX];
    char strobes[PANELS_MAX][4];

    for (unsigned i = 0; i < PANELS_MAX; i++) {
        const struct chip *chip = chip_at(i % chip_count());
        if (chip_is_two_wire(chip)) /* it cannot share its data line */
            chip = chip_find("tm1638");
        snprintf(strobes[i], sizeof(strobes[i]), "%u", i);
        panels[i] = wired(chip->name, strobes[i], "clk", "dio", chip->four_wire ? "dout" : "dio");
    }
    assert_panels_keep_apart(panels, PANELS_MAX);
}

static void a_taken_strobe_stops_only_its_own_panel(void **state)
{
    (void)state;
    const struct scan_panel panels[] = {
        wired("tm1638", "1", "20", "21", "21"),
        wired("tm1638", "GPIO1", "20", "21", "21"),
        wired("tm1638", "3", "20", "21", "21"),
    };
    struct rig rig;
    rig_new(&rig, panels, 3);
    rig_run_ms(&rig, 2500);

    assert_true(rig.heard[0].online && rig.heard[2].online);
    assert_int_equal(rig.heard[1].offlines, 1);
    assert_contains(scanner_problem(rig.scanner, 1), "is already another panel's stb");
    assert_null(scanner_problem(rig.scanner, 2));

    rig_configure(&rig, panels + 1, 2);
    rig_run_ms(&rig, 100);
    assert_null(scanner_problem(rig.scanner, 0));
    rig_finish(&rig, 0); /* two chips heard one STB, which the emulator rightly objects to */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_output_lights_alone),
        cmocka_unit_test(each_key_is_read_at_each_clock),
        cmocka_unit_test(random_frames_leave_the_chip_equal_to_the_last),
        cmocka_unit_test(any_mix_of_shared_lines_works),
        cmocka_unit_test(sixty_four_mixed_panels_share_one_bus),
        cmocka_unit_test(a_taken_strobe_stops_only_its_own_panel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
