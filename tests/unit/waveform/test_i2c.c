/* The driver and an emulated TM1650, as sigrok-cli's I2C decoder hears them. */
#include "scan/rig.h"
#include "waveform.h"

#define WRITE(address, value)                                                                      \
    "\nStart\nWrite\nAddress write: " address "\nACK\nData write: " value "\nACK\nStop"

/* The chip's command is an I2C address and its direction bit: 48 is 24, 68 is 34, and 4F is 27. */
static void a_tm1650s_frame_and_key(void **state)
{
    (void)state;
    static const struct frame figures = {{0x06, 0x5B, 0x4F, 0x66}, 4, true};

    for (uint32_t capacitors = 0; capacitors <= 1; capacitors++) {
        const char *path = capacitors ? "tm1650-10nf.vcd" : "tm1650.vcd";
        struct scan_panel panel = bare_chip("tm1650");
        struct rig rig;
        rig_new(&rig, &panel, 1);
        struct sim_module *module = scanner_sim_module(rig.scanner, 0);
        sim_module_inject(module, SIM_REQUEST_CAPACITORS, capacitors);
        sim_module_set_key(module, "ki3dig2", true);

        struct waveform *waveform = waveform_record(module);
        scanner_submit(rig.scanner, 0, &figures);
        rig_run_ms(&rig, 38);
        waveform_save(waveform, path);
        assert_shows(&rig, 0, &figures);
        rig_finish(&rig, 1);

        AUTO_FREE char *heard = waveform_decode(path, "i2c:scl=clk:sda=din", "i2c=addr-data");
        assert_contains(heard, WRITE("34", "06") WRITE("35", "5B") WRITE("36", "4F")
                                   WRITE("37", "66") WRITE("24", "41"));
        assert_contains(heard, "\nStart\nRead\nAddress read: 27\nACK\nData read: 55\nACK\nStop\n");
        assert_null(strstr(heard, "NACK"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_tm1650s_frame_and_key)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
