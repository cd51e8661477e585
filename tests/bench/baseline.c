/*
 * The usual driver, on the same emulated chip: three GPIO calls and two sleeps for each bit, and a
 * command for each digit.
 *
 * baseline CALL_NS prints the GPIO calls and nanoseconds of each of some eight-digit updates.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "bus/sim_pins.h"

enum { UPDATES = 31, DIGITS = 8, FIXED_ADDRESS = 0x44, ADDRESS = 0xC0 };

static const uint8_t figures[DIGITS] = {0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F};

struct driver {
    struct pins pins;
    unsigned calls;
};

static void set(struct driver *driver, enum pin pin, bool level)
{
    struct line *line = driver->pins.lines[pin];
    line->ops->set(line, level);
    driver->calls++;
}

static void send_bytes(struct driver *driver, const uint8_t *bytes, size_t count)
{
    set(driver, PIN_STB, false);
    for (size_t bit = 0; bit < 8 * count; bit++) {
        set(driver, PIN_CLK, false);
        set(driver, PIN_DIN, bytes[bit / 8] >> bit % 8 & 1);
        usleep(1);
        set(driver, PIN_CLK, true);
        usleep(1);
    }
    set(driver, PIN_STB, true);
}

static bool update(struct driver *driver, const struct sim_module *module, unsigned shift)
{
    bool has_arrived = true;
    for (size_t digit = 0; digit < DIGITS; digit++) {
        uint8_t figure = figures[(digit + shift) % DIGITS];
        send_bytes(driver, (const uint8_t[]){FIXED_ADDRESS}, 1);
        send_bytes(driver, (const uint8_t[]){(uint8_t)(ADDRESS + 2 * digit), figure}, 2);
        has_arrived &= sim_chip_display(sim_module_chip(module)).ram[2 * digit] == figure;
    }
    return has_arrived;
}

int main(int argc, char **argv)
{
    struct timebase timebase = timebase_system();
    const struct wiring wiring = {.gpiochip = "sim"};
    struct sim_host *host = sim_host_new(&timebase);
    struct line_pool pool = {0};
    struct driver driver;
    if (argc != 2)
        return EXIT_FAILURE;
    struct sim_module *module = sim_module_new("htm1638");
    sim_module_connect(module, host, &wiring);
    sim_module_inject(module, SIM_REQUEST_CALL_NS, (uint32_t)strtoul(argv[1], NULL, 10));
    if (pins_open(&driver.pins, &pool, sim_module_lines(module), &wiring, NULL) < 0)
        return EXIT_FAILURE;
    driver.pins.lines[PIN_DIN]->ops->turn(driver.pins.lines[PIN_DIN], LINE_LOW);

    for (unsigned i = 0; i < UPDATES; i++) {
        driver.calls = 0;
        int64_t began_ns = clock_monotonic_ns();
        if (!update(&driver, module, i))
            return EXIT_FAILURE;
        printf("%u %" PRId64 "\n", driver.calls, clock_monotonic_ns() - began_ns);
    }
    pins_close(&driver.pins, &pool);
    sim_module_free(module);
    sim_host_free(host);
    return EXIT_SUCCESS;
}
