/* What the datasheets leave open, which the makers of one chip may each do differently. */
#include "rig.h"

#include "sim/chip.h"

static void keys_work_whatever_the_spare_bits_are(void **state)
{
    (void)state;
    for (size_t i = 0; i < chip_count(); i++) {
        struct scan_panel panel = bare_chip(chip_at(i)->name);
        if (!panel.keys)
            continue;
        uint32_t last = UINT32_C(1) << (chip_key_count(panel.chip) - 1);
        struct rig rig;
        rig_start(&rig, &panel, 1);

        for (uint32_t spare = SIM_SPARE_RANDOM; spare <= SIM_SPARE_ONES; spare++) {
            rig_inject(&rig, 0, SIM_REQUEST_SPARE_BITS, spare);
            for (int down = 1; down >= 0; down--) {
                rig_set_keys(&rig, 0, last, down);
                rig_run_ms(&rig, 200);
                assert_int_equal(rig.heard[0].keys, down ? last : 0);
            }
        }
        assert_int_equal(rig.heard[0].offlines + scanner_stats(rig.scanner, 0).rejected_reads, 0);

        rig_inject(&rig, 0, SIM_REQUEST_PLUGGED, 0);
        rig_run_ms(&rig, 300);
        assert_false(rig.heard[0].online);
        assert_int_equal(rig.heard[0].presses, 3);
        rig_finish(&rig, 1);
    }
}

/* Its refreshes leave the mode out. */
static void a_chip_that_the_mode_turns_off_recovers_from_a_loss_of_power(void **state)
{
    (void)state;
    struct scan_panel panels[] = {bare_chip("tm1668"), bare_chip("tm1620")};
    struct frame frame = rig_first_frame();
    struct rig rig;
    rig_start(&rig, panels, 2);

    for (size_t i = 0; i < 2; i++) {
        rig_inject(&rig, i, SIM_REQUEST_POWER_LOSS, 0);
        rig_run_ms(&rig, 1);
        assert_false(scanner_shown(rig.scanner, i).on);
        rig_run_ms(&rig, 1000);
        assert_shows(&rig, i, &frame);
    }
    rig_finish(&rig, 2);
}

static void such_a_chip_gets_its_mode_back_while_it_is_off(void **state)
{
    (void)state;
    struct scan_panel panels[] = {bare_chip("tm1668"), bare_chip("tm1620")};
    struct frame off = {.brightness = 3};
    struct rig rig;
    rig_start(&rig, panels, 2);

    for (size_t i = 0; i < 2; i++) {
        /* Only the right mode has the last grid. */
        struct frame lit = {.brightness = 3, .on = true};
        frame_light(&lit, panels[i].chip, (struct position){i == 0 ? 7 : 6, 1});
        rig_inject(&rig, i, SIM_REQUEST_SCRAMBLE, 0);
        scanner_submit(rig.scanner, i, &off);
        rig_run_ms(&rig, 1100);
        scanner_submit(rig.scanner, i, &lit);
        rig_run_ms(&rig, 100);
        assert_shows(&rig, i, &lit);
    }
    rig_finish(&rig, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_work_whatever_the_spare_bits_are),
        cmocka_unit_test(a_chip_that_the_mode_turns_off_recovers_from_a_loss_of_power),
        cmocka_unit_test(such_a_chip_gets_its_mode_back_while_it_is_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
