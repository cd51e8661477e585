/*
 * Our model of the usual Arduino driver, on an emulated TM1637: open drain, 100 us of spinning
 * after each edge, and the brightness sent with every update.
 *
 * It prints the nanoseconds of each of some four-digit updates.
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "bus/sim_pins.h"

enum { UPDATES = 15, DIGITS = 4, PHASE_NS = 100000 };

static void set(const struct pins *pins, enum pin pin, bool level)
{
    struct line *line = pins->lines[pin];
    line->ops->turn(line, level ? LINE_RELEASED : LINE_LOW);
    for (int64_t end_ns = clock_monotonic_ns() + PHASE_NS; clock_monotonic_ns() < end_ns;)
        continue;
}

static void clock_out(const struct pins *pins, bool level)
{
    set(pins, PIN_CLK, false);
    set(pins, PIN_DIN, level);
    set(pins, PIN_CLK, true);
}

static void send_bytes(const struct pins *pins, const uint8_t *bytes, size_t count)
{
    set(pins, PIN_DIN, false);
    for (size_t i = 0; i < count; i++) {
        for (unsigned bit = 0; bit < 8; bit++)
            clock_out(pins, bytes[i] >> bit & 1);
        clock_out(pins, true);
        set(pins, PIN_DIN, false); /* it holds the line low once it has seen the ACK */
    }
    clock_out(pins, false);
    set(pins, PIN_DIN, true);
}

int main(void)
{
    struct timebase timebase = timebase_system();
    const struct wiring wiring = {.simulated = true, .two_wire = true};
    struct sim_host *host = sim_host_new(&timebase);
    struct line_pool pool = {0};
    struct pins pins;
    struct sim_module *module = sim_module_new("tm1637");
    sim_module_connect(module, host, &wiring);
    if (pins_open(&pins, &pool, sim_module_lines(module), &wiring, NULL) < 0)
        return EXIT_FAILURE;

    for (int i = 0; i < UPDATES; i++) {
        const uint8_t data[1 + DIGITS] = {0xC0, 0x06, 0x5B, 0x4F, (uint8_t)i};
        int64_t began_ns = clock_monotonic_ns();
        send_bytes(&pins, (const uint8_t[]){0x40}, 1);
        send_bytes(&pins, data, sizeof(data));
        send_bytes(&pins, (const uint8_t[]){0x8F}, 1);
        printf("%" PRId64 "\n", clock_monotonic_ns() - began_ns);

        struct sim_display display = sim_chip_display(sim_module_chip(module));
        if (memcmp(display.ram, data + 1, DIGITS) != 0)
            return EXIT_FAILURE;
    }
    pins_close(&pins, &pool);
    sim_module_free(module);
    sim_host_free(host);
    return EXIT_SUCCESS;
}
