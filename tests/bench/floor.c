/*
 * The floor under the idle cost: a real-time loop that only scans an LED&KEY every 10 ms, with the
 * daemon's GPIO calls at 500 kHz. It judges nothing, refreshes nothing and has no broker.
 *
 * It prints the GPIO calls of one scan, and then runs until it is killed.
 */
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "bus/sim_pins.h"

enum { HALF_PERIOD_NS = 1000, READ_KEYS = 0x42, READ_BITS = 32, KEY_SPACING = 4 };

static const int64_t scan_period_ns = 10 * NS_PER_MS;

struct scan {
    struct pins pins;
    int64_t due_ns;
    unsigned calls;
};

static void await_half_period(struct scan *scan)
{
    int64_t now_ns;
    while ((now_ns = clock_monotonic_ns()) < scan->due_ns)
        continue;
    scan->due_ns = now_ns + HALF_PERIOD_NS;
}

static void set(struct scan *scan, enum pin pin, bool level)
{
    struct line *line = scan->pins.lines[pin];
    line->ops->set(line, level);
    scan->calls++;
}

static void turn_data(struct scan *scan, enum line_state state)
{
    struct line *line = scan->pins.lines[PIN_DIN];
    line->ops->turn(line, state);
    scan->calls += line->ops->calls_per_turn;
}

static bool sample(struct scan *scan)
{
    struct line *line = scan->pins.lines[PIN_DOUT];
    scan->calls++;
    return line->ops->get(line) > 0;
}

static void send_read_command(struct scan *scan)
{
    for (unsigned bit = 0; bit < 8; bit++) {
        bool level = READ_KEYS >> bit & 1;
        await_half_period(scan);
        set(scan, PIN_CLK, false);
        if (bit == 0)
            turn_data(scan, level ? LINE_HIGH : LINE_LOW);
        else if (level != (READ_KEYS >> (bit - 1) & 1))
            set(scan, PIN_DIN, level);
        await_half_period(scan);
        set(scan, PIN_CLK, true);
    }
}

/* Returns a bit for each of KS1 to KS8. */
static unsigned read_keys(struct scan *scan)
{
    unsigned keys = 0;

    await_half_period(scan);
    set(scan, PIN_STB, false);
    send_read_command(scan);
    await_half_period(scan);
    turn_data(scan, LINE_RELEASED);
    await_half_period(scan);
    for (unsigned bit = 0; bit < READ_BITS; bit++) {
        set(scan, PIN_CLK, false);
        await_half_period(scan);
        set(scan, PIN_CLK, true);
        await_half_period(scan);
        if (bit % KEY_SPACING == 0)
            keys |= (unsigned)sample(scan) << bit / KEY_SPACING;
    }
    set(scan, PIN_STB, true);
    await_half_period(scan);
    sample(scan);
    return keys;
}

int main(void)
{
    struct timebase timebase = timebase_system();
    const struct wiring wiring = {.gpiochip = "sim"};
    struct sim_host *host = sim_host_new(&timebase);
    struct line_pool pool = {0};
    struct scan scan = {0};
    struct sim_module *module = sim_module_new("tm1638");
    sim_module_connect(module, host, &wiring);
    if (pins_open(&scan.pins, &pool, sim_module_lines(module), &wiring, NULL) < 0)
        return EXIT_FAILURE;

    /* A floor that could not read a key would prove nothing. */
    sim_module_set_key(module, "ks3k3", true);
    if (read_keys(&scan) != 1U << 2)
        return EXIT_FAILURE;
    sim_module_set_key(module, "ks3k3", false);
    printf("%u\n", scan.calls);
    fflush(stdout);

    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 20});
    for (;;) {
        /* Half a period off the daemon's ticks, so that neither wakes the core for the other. */
        struct timespec wake = time_to_timespec(
            time_next_tick(clock_monotonic_ns(), scan_period_ns) + scan_period_ns / 2);
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL);
        read_keys(&scan);
    }
}
