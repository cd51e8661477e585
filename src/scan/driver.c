#include "driver.h"

#include <string.h>

#include "base/clock.h"
#include "chip/keys.h"
#include "punctuality.h"

/* For refreshing the chip, timing the line, and checking a chip with no keys to watch. */
static const int64_t upkeep_period_ns = NS_PER_SECOND;
static const int64_t offline_period_ns = 200 * NS_PER_MS;
static const int64_t undecided_period_ns = 25 * NS_PER_MS;

/* Offline takes both: a count, which no stall can supply, and a time, which a burst of noise does
 * not last. It comes well before a held key would turn into a long press. */
enum { RUN_TO_DECIDE = 3 };
static const int64_t offline_after_ns = 100 * NS_PER_MS;

static int64_t driver_now(const struct driver *driver)
{
    return driver->bus.timebase->now_ns(driver->bus.timebase);
}

void driver_configure(struct driver *driver, const struct scan_panel *panel)
{
    if (driver->setup.mode != panel->mode)
        driver->in_step = false;
    driver->setup = (struct chip_setup){panel->chip, panel->mode, panel->wiring.fixed_addressing};
    driver->wanted = chip_fit_frame(&driver->setup, &driver->wanted);

    driver->clock_khz = panel->wiring.clock_khz;
    bus_set_clock(&driver->bus, driver->clock_khz);

    debouncer_ignore(&driver->debouncer, panel->keys & ~driver->watched_keys);
    driver->watched_keys = panel->keys;
    driver->watched_bits = chip_bits_of_keys(panel->chip, panel->keys);
    driver->scan_period_ns =
        driver->watched_bits ? panel->wiring.scan_ms * NS_PER_MS : upkeep_period_ns;
    if (driver->bus.timebase)
        driver->scan_due_ns = driver_now(driver);
}

static void refresh_soon(struct driver *driver)
{
    driver->in_step = false;
    driver->refresh_due_ns = driver->has_frame ? driver_now(driver) : TIME_NEVER;
}

void driver_attach(struct driver *driver, struct timebase *timebase, const struct pins *pins)
{
    uint64_t calls = driver->bus.calls;
    bus_init(&driver->bus, timebase, pins, driver->clock_khz);
    driver->bus.calls = calls;

    driver->condition = CONDITION_UNKNOWN;
    driver->last_finding = CONDITION_UNKNOWN;
    driver->run_length = 0;
    driver->scan_due_ns = driver_now(driver);
    refresh_soon(driver);
}

bool driver_has_failed(const struct driver *driver)
{
    return driver->bus.error != 0;
}

uint32_t driver_keys(const struct driver *driver)
{
    if (driver->condition != CONDITION_ONLINE)
        return 0;
    return debouncer_down(&driver->debouncer) & driver->watched_keys;
}

static enum condition condition_of(enum bus_health health)
{
    static const enum condition conditions[] = {
        [BUS_HEALTHY] = CONDITION_ONLINE,
        [BUS_NEVER_RISES] = CONDITION_NEVER_RISES,
        [BUS_SHORTED] = CONDITION_SHORTED,
        [BUS_FAILED] = CONDITION_GPIO_FAILED,
    };
    return conditions[health];
}

static bool can_be_read(const struct driver *driver)
{
    return driver->setup.chip->keypad.layout != CHIP_KEYS_NONE;
}

static enum condition measure_line(struct driver *driver)
{
    enum bus_health health =
        bus_measure(&driver->bus, can_be_read(driver) ? CHIP_COMMAND_READ_KEYS : 0);
    driver->measure_due_ns = time_next_tick(driver_now(driver), upkeep_period_ns);

    /* A chip that is never read needs no pull-up. */
    if (health == BUS_NEVER_RISES && !can_be_read(driver))
        return CONDITION_ONLINE;
    return condition_of(health);
}

static enum condition read_bits(struct driver *driver, uint64_t wanted, uint64_t *bits)
{
    return condition_of(bus_read(&driver->bus, CHIP_COMMAND_READ_KEYS, wanted, bits));
}

static void reject_read(struct driver *driver)
{
    if (driver->condition == CONDITION_ONLINE)
        driver->stats.rejected_reads++;
}

/* Reads every bit that has a defined value, which shows whether a chip sent them. */
static enum condition read_whole(struct driver *driver, uint64_t *bits)
{
    enum condition finding = read_bits(driver, chip_defined_bits(driver->setup.chip), bits);
    if (finding != CONDITION_ONLINE || chip_read_is_possible(driver->setup.chip, *bits))
        return finding;
    reject_read(driver);
    return CONDITION_NO_ANSWER;
}

static void accept_keys(struct driver *driver, uint32_t keys, uint32_t changes)
{
    if (driver->condition != CONDITION_ONLINE)
        debouncer_ignore(&driver->debouncer, UINT32_MAX);
    debouncer_accept(&driver->debouncer, keys, changes, driver_now(driver));
}

/* Nearly always one short read, in which a single 0 proves that the chip is there. Anything else
 * must be confirmed by a whole read on a freshly measured line. */
static enum condition read_keys(struct driver *driver)
{
    const struct chip *chip = driver->setup.chip;
    int64_t began_ns = driver_now(driver);
    uint64_t first;
    enum condition finding = read_bits(driver, driver->watched_bits, &first);
    if (finding != CONDITION_ONLINE)
        return finding;

    uint32_t keys = chip_keys_in_read(chip, first) & driver->watched_keys;
    uint32_t changes = debouncer_changes(&driver->debouncer, keys, began_ns);
    if (!changes && first != driver->watched_bits && !(first & chip->keypad.zero_bits)) {
        accept_keys(driver, keys, 0);
        return CONDITION_ONLINE;
    }

    uint64_t second = 0;
    finding = measure_line(driver);
    if (finding == CONDITION_ONLINE)
        finding = read_whole(driver, &second);
    if (finding != CONDITION_ONLINE)
        return finding;

    if ((second & driver->watched_bits) == first)
        accept_keys(driver, keys, changes);
    else
        reject_read(driver);
    return CONDITION_ONLINE;
}

static enum condition examine(struct driver *driver, int64_t now_ns)
{
    if (driver->last_finding != CONDITION_ONLINE || now_ns >= driver->measure_due_ns) {
        enum condition finding = measure_line(driver);
        if (finding != CONDITION_ONLINE)
            return finding;
    }
    if (driver->watched_bits)
        return read_keys(driver);

    uint64_t unused;
    return can_be_read(driver) ? read_whole(driver, &unused) : CONDITION_ONLINE;
}

/* A chip that has just got power needs time to find the keys that are already down. */
static int64_t key_delay_ns(const struct driver *driver)
{
    return chip_key_delay_ms(driver->setup.chip) * NS_PER_MS;
}

static bool has_answered_long_enough(const struct driver *driver, int64_t run_ns)
{
    if (!driver->watched_bits)
        return true;
    return driver->run_length >= RUN_TO_DECIDE && run_ns > key_delay_ns(driver);
}

static void judge(struct driver *driver, enum condition finding, int64_t now_ns)
{
    bool good = finding == CONDITION_ONLINE;
    if (driver->run_length == 0 || good != (driver->last_finding == CONDITION_ONLINE)) {
        /* Whatever was wrong may have cost the chip its RAM. */
        if (good && driver->run_length > 0)
            refresh_soon(driver);
        driver->run_length = 0;
        driver->run_began_ns = now_ns;
    }
    if (driver->run_length < RUN_TO_DECIDE)
        driver->run_length++;
    driver->last_finding = finding;

    int64_t run_ns = now_ns - driver->run_began_ns;
    if (good ? has_answered_long_enough(driver, run_ns)
             : driver->run_length >= RUN_TO_DECIDE && run_ns >= offline_after_ns)
        driver->condition = finding;
}

static int64_t next_period_ns(const struct driver *driver)
{
    if (driver->condition != driver->last_finding)
        return time_earlier(driver->scan_period_ns, undecided_period_ns);
    if (driver->condition != CONDITION_ONLINE)
        return time_later(driver->scan_period_ns, offline_period_ns);
    return driver->scan_period_ns;
}

void driver_scan(struct driver *driver)
{
    int64_t began_ns = driver_now(driver);

    /* The power may be back just now, too soon for the panel to go offline, with a key held all
     * along. One bad finding may also be a corrupt read, which must not cost a press. */
    if (driver->condition == CONDITION_ONLINE && driver->last_finding != CONDITION_ONLINE)
        debouncer_deafen(&driver->debouncer, driver->run_length == 1,
                         began_ns + key_delay_ns(driver));

    judge(driver, examine(driver, began_ns), began_ns);
    driver->stats.scans++;
    driver->stats.scan_ns = stats_saturate(driver_now(driver) - began_ns);
    driver->scan_due_ns = time_next_tick(began_ns, next_period_ns(driver));
}

void driver_want(struct driver *driver, const struct frame *frame)
{
    driver->wanted = chip_fit_frame(&driver->setup, frame);
    driver->has_frame = true;
}

static void send_commands(struct driver *driver, const struct command_list *list)
{
    for (unsigned i = 0; i < list->count && !driver_has_failed(driver); i++)
        bus_write(&driver->bus, list->commands[i].bytes, list->commands[i].length);
}

void driver_write(struct driver *driver)
{
    int64_t began_ns = driver_now(driver);
    bool everything = !driver->in_step || began_ns >= driver->refresh_due_ns;
    if (everything)
        driver->refresh_due_ns = time_next_tick(began_ns, upkeep_period_ns);

    /* On a shorted line every byte would arrive as 00, a command that most chips forbid. With no
     * answer the writing goes on: behind a one-way level shifter, the display still works. */
    if (driver->last_finding == CONDITION_SHORTED)
        return;

    struct command_list list;
    if (everything)
        chip_encode_frame(&driver->setup, &driver->wanted, &list);
    else
        chip_encode_change(&driver->setup, &driver->written, &driver->wanted, &list);
    send_commands(driver, &list);
    if (driver_has_failed(driver))
        return;

    driver->in_step = true;
    if (memcmp(&driver->written, &driver->wanted, sizeof(driver->written)) != 0) {
        driver->written = driver->wanted;
        driver->stats.frames++;
        driver->stats.updated_at_ns = driver_now(driver);
        driver->stats.update_ns = stats_saturate(driver->stats.updated_at_ns - began_ns);
    }
}

void driver_blank(struct driver *driver)
{
    if (!driver->has_frame)
        return;
    driver_want(driver, &(struct frame){0});
    driver->in_step = false;
    driver_write(driver);
}
