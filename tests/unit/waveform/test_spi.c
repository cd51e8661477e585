/* The driver and an emulated three-wire chip, as sigrok-cli's SPI decoder hears them. */
#include "scan/rig.h"
#include "waveform.h"

/* The datasheets' framing: CLK idles high, and bits count at its rising edge, the lowest first. */
#define SPI "spi:cs=stb:clk=clk:cpol=1:cpha=1:bitorder=lsb-first:"

/* The figures 0, 1 and 2 on the first three grids, at level 4. */
static const uint8_t digits[8] = {0x3F, 0x06, 0x5B};

/* Records the first frame, and then the press of two keys. */
static void record(const char *path, struct scan_panel panel, uint32_t rise_ns,
                   const char *const keys[2])
{
    struct frame frame = digits_frame(digits);
    struct rig rig;

    rig_new(&rig, &panel, 1);
    struct sim_module *module = scanner_sim_module(rig.scanner, 0);
    sim_module_inject(module, SIM_REQUEST_SPARE_BITS, SIM_SPARE_ZEROS);
    sim_module_inject(module, SIM_REQUEST_RISE_NS, rise_ns);
    struct waveform *waveform = waveform_record(module);

    scanner_submit(rig.scanner, 0, &frame);
    rig_run_ms(&rig, 105);
    sim_module_set_key(module, keys[0], true);
    sim_module_set_key(module, keys[1], true);
    rig_run_ms(&rig, 50);

    waveform_save(waveform, path);
    assert_shows(&rig, 0, &frame);
    assert_int_equal(rig.heard[0].keys,
                     key_set(panel.chip, keys[0]) | key_set(panel.chip, keys[1]));
    rig_finish(&rig, 1);
}

/* A decoder samples at the rising edge, and does not wait for a slow line as the driver does. So
 * the quickest clock gets a stronger pull-up than the datasheet's. */
static void a_tm1638s_frame_and_keys(void **state)
{
    (void)state;
    static const struct {
        const char *path;
        unsigned clock_khz;
        uint32_t rise_ns;
    } cases[] = {{"tm1638-100khz.vcd", 100, SIM_RISE_NS_DEFAULT}, {"tm1638-1000khz.vcd", 1000, 50}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct scan_panel panel = bare_chip("tm1638");
        panel.wiring.clock_khz = cases[i].clock_khz;
        record(cases[i].path, panel, cases[i].rise_ns, (const char *[]){"ks1k3", "ks8k2"});

        AUTO_FREE char *sent = waveform_decode(cases[i].path, SPI "mosi=din", "spi=mosi-transfer");
        assert_contains(sent, "\n40\nC0 3F 00 06 00 5B 00 00 00 00 00 00 00 00 00 00 00\n8B\n");
        assert_contains(sent, "\n42 00 00 00 00\n");
        assert_contains(sent, "\n42 01 00 00 20\n");
    }
}

static void a_ct1628s_mode_and_keys(void **state)
{
    (void)state;
    record("ct1628.vcd", bare_chip("ct1628"), 50, (const char *[]){"ks2k1", "ks8k2"});

    AUTO_FREE char *sent = waveform_decode("ct1628.vcd", SPI "mosi=din", "spi=mosi-transfer");
    assert_contains(sent, "\n03\n40\nC0 3F 00 06 00 5B 00 00 00 00 00 00 00 00 00\n8B\n");
    assert_contains(sent, "\n42 08 00 00 10 00\n");
}

static void a_tt1629_answers_on_a_line_of_its_own(void **state)
{
    (void)state;
    struct scan_panel panel = bare_chip("tt1629");
    panel.wiring.lines[PIN_DIN] = "1";
    panel.wiring.lines[PIN_DOUT] = "2";
    record("tt1629.vcd", panel, 50, (const char *[]){"ks1k2", "ks8k0"});

    AUTO_FREE char *answers = waveform_decode("tt1629.vcd", SPI "miso=dout", "spi=miso-transfer");
    assert_contains(answers, "\nFF 02 00 00 80\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tm1638s_frame_and_keys),
        cmocka_unit_test(a_ct1628s_mode_and_keys),
        cmocka_unit_test(a_tt1629_answers_on_a_line_of_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
