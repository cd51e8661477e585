/* An emulated TM1650 with 10 nF on its lines, as sigrok-cli's I2C decoder hears it. No driver takes
 * part, so this checks the emulator's ACKs and key bits, and the recording of slow edges. */
#include "bus/made_up_time.h"
#include "waveform.h"

struct by_hand {
    struct made_up_time time;
    struct pins pins;
};

static void set(struct by_hand *host, enum pin pin, bool level)
{
    struct line *line = host->pins.lines[pin];
    assert_int_equal(line->ops->turn(line, level ? LINE_RELEASED : LINE_LOW), 0);
    host->time.now_ns += 130000;
}

/* With open drain, a read is a write of FF, and the ninth bit is always a 1. */
static void send_frame(struct by_hand *host, uint8_t first, uint8_t second)
{
    unsigned bits = (unsigned)first << 10 | 1U << 9 | (unsigned)second << 1 | 1;

    set(host, PIN_DIN, false);
    for (int bit = 17; bit >= -1; bit--) {
        set(host, PIN_CLK, false);
        set(host, PIN_DIN, bit >= 0 && bits >> bit & 1); /* the last one prepares the stop */
        set(host, PIN_CLK, true);
    }
    set(host, PIN_DIN, true);
}

static void a_tm1650_looks_like_i2c_addresses(void **state)
{
    (void)state;
    const struct wiring wiring = {.simulated = true};
    struct by_hand host = {.time = made_up_time()};
    struct line_pool pool = {0};
    struct sim_host *sim_host;
    sim_host = sim_host_new(&host.time.timebase);
    struct sim_module *module = sim_module_new("tm1650");
    sim_module_connect(module, sim_host, &wiring);
    assert_int_equal(pins_open(&host.pins, &pool, sim_module_lines(module), &wiring, NULL), 0);
    sim_module_inject(module, SIM_REQUEST_CAPACITORS, 1);
    sim_module_set_key(module, "ki3dig2", true);

    struct waveform *waveform = waveform_record(module);
    send_frame(&host, 0x48, 0x41);
    send_frame(&host, 0x6A, 0x5B);
    send_frame(&host, 0x4F, 0xFF);
    waveform_save(waveform, "tm1650-by-hand.vcd");
    assert_int_equal(sim_chip_display(sim_module_chip(module)).ram[1], 0x5B);
    assert_int_equal(sim_chip_account(sim_module_chip(module)).breaches, 0);
    pins_close(&host.pins, &pool);
    sim_module_free(module);
    sim_host_free(sim_host);

    AUTO_FREE char *heard =
        waveform_decode("tm1650-by-hand.vcd", "i2c:scl=clk:sda=din", "i2c=addr-data");
    assert_string_equal(heard, "\nStart\nWrite\nAddress write: 24\nACK\nData write: 41\nACK\nStop"
                               "\nStart\nWrite\nAddress write: 35\nACK\nData write: 5B\nACK\nStop"
                               "\nStart\nRead\nAddress read: 27\nACK\nData read: 55\nACK\nStop\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_tm1650_looks_like_i2c_addresses)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
