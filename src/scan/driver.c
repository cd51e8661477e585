#include "driver.h"

#include "punctuality.h"

/* For refreshing the chip, timing the line, and checking a chip with no keys to watch. */
static const int64_t upkeep_period_ns = NS_PER_SECOND;
static const int64_t offline_period_ns = 200 * NS_PER_MS;
static const int64_t undecided_period_ns = 25 * NS_PER_MS;

/* While a key is settling. No chip scans faster, so nothing that it finds goes unseen. */
static const int64_t settling_period_ns = 4 * NS_PER_MS;

/* One burst of noise can spoil both reads of a scan. So for a while after a rejected read, a press
 * must last into another scan. */
static const int64_t noisy_for_ns = 5 * NS_PER_SECOND;
static const int64_t noisy_press_ns = 3 * NS_PER_MS;

/* A line that was too noisy must be good for this long, or its panel would come and go. */
static const int64_t calm_after_ns = NS_PER_SECOND;

/* A panel goes offline after this many bad scans in a row, spread over at least this long. Time
 * alone would let one stall of the thread decide, and the count alone one burst of noise. The time
 * is shorter than a long press, so unplugging a panel with a key held does not cause one. */
enum { RUN_TO_DECIDE = 3 };
static const int64_t offline_after_ns = 100 * NS_PER_MS;

void driver_configure(struct driver *driver, const struct scan_panel *panel)
{
    if (driver->bus.setup.mode != panel->mode)
        driver->shows_written = false;
    struct chip_setup setup = {panel->chip, panel->mode, panel->wiring.fixed_addressing};
    bus_configure(&driver->bus, setup, panel->wiring.clock_khz);
    driver->bus.no_ack = panel->wiring.no_ack;
    driver->wanted = chip_fit_frame(&setup, &driver->wanted);

    /* A key that was not watched may be held. */
    debouncer_reset(&driver->debouncer, panel->keys ^ driver->watched_keys, panel->keys);
    driver->min_press_ns = panel->wiring.min_press_ms * NS_PER_MS;
    driver->watched_keys = panel->keys;
    driver->scan_period_ns = panel->keys ? panel->wiring.scan_ms * NS_PER_MS : upkeep_period_ns;
    if (driver->bus.timebase)
        driver->scan_due_ns = timebase_now(driver->bus.timebase);
}

static void refresh_soon(struct driver *driver)
{
    driver->shows_written = false;
    driver->refresh_due_ns = driver->has_frame ? timebase_now(driver->bus.timebase) : TIME_NEVER;
}

void driver_attach(struct driver *driver, struct timebase *timebase, const struct pins *pins)
{
    bus_attach(&driver->bus, timebase, pins);
    driver->condition = BUS_UNKNOWN;
    driver->last_finding = BUS_UNKNOWN;
    driver->run_length = 0;
    driver->scan_due_ns = timebase_now(driver->bus.timebase);
    refresh_soon(driver);
}

static enum bus_health measure_line(struct driver *driver)
{
    driver->measure_due_ns = time_next_tick(timebase_now(driver->bus.timebase), upkeep_period_ns);
    return bus_measure(&driver->bus);
}

static void reject_read(struct driver *driver)
{
    if (driver->condition != BUS_HEALTHY)
        return;
    driver->stats.rejected_reads++;
    driver->noisy_until_ns = timebase_now(driver->bus.timebase) + noisy_for_ns;
}

static void accept_keys(struct driver *driver, struct key_read *read)
{
    int64_t press_ns = driver->min_press_ns;
    if (read->began_ns < driver->noisy_until_ns)
        press_ns = later(press_ns, noisy_press_ns);
    read->ended_ns = timebase_now(driver->bus.timebase);
    debouncer_accept(&driver->debouncer, read, press_ns);
}

/* Corrects *keys by a vote on the doubted ones. A missing chip reads as all keys down, so a key
 * that should be up is read with them. If that is down as well, the whole chip must tell. */
static enum bus_health vote_on_keys(struct driver *driver, uint32_t doubted, uint32_t *keys)
{
    uint32_t up = ~(*keys | doubted);
    uint32_t down;
    enum bus_health health = bus_confirm_keys(&driver->bus, doubted | (up & -up), &down);
    if (health == BUS_NO_ANSWER)
        health = bus_confirm_keys(&driver->bus, CHIP_ALL_KEYS, &down);
    *keys = (*keys & ~doubted) | (down & driver->watched_keys);
    return health;
}

/* A change counts when two reads in a row show it, the second by vote. If the vote finds another
 * change than the first read did, that gets a second vote. */
static enum bus_health confirm_keys(struct driver *driver, struct key_read *read)
{
    const struct debouncer *debouncer = &driver->debouncer;

    for (unsigned votes = 0; votes < 2; votes++) {
        uint32_t before = read->keys;
        uint32_t doubted = debouncer_changes(debouncer, read) | debouncer->settling;
        enum bus_health finding = vote_on_keys(driver, doubted, &read->keys);
        if (finding != BUS_HEALTHY)
            return finding;

        bool agreed = !((read->keys ^ before) & ~debouncer->settling);
        if (!agreed)
            reject_read(driver);
        if (agreed || !debouncer_changes(debouncer, read)) {
            accept_keys(driver, read);
            break;
        }
    }
    return BUS_HEALTHY;
}

/* One plain read is enough when the chip answers and no key is changing, which is nearly always.
 * Whatever else is believed has won a vote; docs/developers/wire.md works out the odds. */
static enum bus_health read_keys(struct driver *driver, int64_t now_ns)
{
    struct key_read read = {.began_ns = now_ns};
    enum bus_health finding = bus_read_keys(&driver->bus, driver->watched_keys, &read.keys);
    if (finding != BUS_HEALTHY && finding != BUS_NO_ANSWER)
        return finding;
    if (finding == BUS_HEALTHY && driver->last_finding == BUS_HEALTHY &&
        !driver->debouncer.settling && !debouncer_changes(&driver->debouncer, &read))
        return finding;

    /* A line that has become slow also changes what is read. */
    finding = measure_line(driver);
    return finding == BUS_HEALTHY ? confirm_keys(driver, &read) : finding;
}

/* Until the panel is online, keys that are down are only noted, so that they send nothing. */
static enum bus_health note_held_keys(struct driver *driver)
{
    uint32_t held = 0;
    enum bus_health finding = vote_on_keys(driver, driver->watched_keys, &held);
    debouncer_reset(&driver->debouncer, CHIP_ALL_KEYS, held);
    return finding;
}

static enum bus_health examine(struct driver *driver, int64_t now_ns)
{
    if (driver->last_finding != BUS_HEALTHY || now_ns >= driver->measure_due_ns) {
        enum bus_health finding = measure_line(driver);
        if (finding != BUS_HEALTHY)
            return finding;
        now_ns = timebase_now(driver->bus.timebase);
    }
    if (driver->watched_keys && driver->condition != BUS_HEALTHY)
        return note_held_keys(driver);

    enum bus_health finding =
        driver->watched_keys ? read_keys(driver, now_ns) : bus_probe(&driver->bus);
    if (finding == BUS_NO_ANSWER || finding == BUS_NOISY)
        reject_read(driver);
    return finding;
}

/* A chip that has just got power needs time to find the keys that are already down. */
static int64_t key_delay_ns(const struct driver *driver)
{
    return chip_key_delay_ms(driver->bus.setup.chip) * NS_PER_MS;
}

static bool has_answered_long_enough(const struct driver *driver, int64_t run_ns)
{
    if (driver->condition == BUS_NOISY)
        return run_ns >= calm_after_ns;
    if (!driver->watched_keys)
        return true;
    return driver->run_length >= RUN_TO_DECIDE && run_ns > key_delay_ns(driver);
}

static void judge(struct driver *driver, enum bus_health finding, int64_t now_ns)
{
    bool good = finding == BUS_HEALTHY;
    if (driver->run_length == 0 || good != (driver->last_finding == BUS_HEALTHY)) {
        /* The chip answers again, but may have lost power and its RAM meanwhile. */
        if (good && driver->run_length > 0)
            refresh_soon(driver);
        driver->run_began_ns = now_ns;
    }
    if (finding != driver->last_finding)
        driver->run_length = 0;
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
        return earlier(driver->scan_period_ns, undecided_period_ns);
    if (driver->condition != BUS_HEALTHY)
        return later(driver->scan_period_ns, offline_period_ns);
    return driver->scan_period_ns;
}

void driver_scan(struct driver *driver, int64_t began_ns)
{
    /* After a brief loss of power the chip reports no keys at first, so a held key would seem
     * released. Ignore changes until it has caught up. After a single bad scan, which may be just
     * noise, ignore only releases, so that no press is lost. */
    if (driver->condition == BUS_HEALTHY && driver->last_finding != BUS_HEALTHY)
        debouncer_deafen(&driver->debouncer, driver->run_length == 1,
                         began_ns + key_delay_ns(driver));

    judge(driver, examine(driver, began_ns), began_ns);
    driver->stats.scans++;
    driver->stats.scan_ns = stats_saturate(timebase_now(driver->bus.timebase) - began_ns);
    driver->scan_due_ns = time_next_tick(began_ns, next_period_ns(driver));
    if (driver->debouncer.settling && driver->condition == BUS_HEALTHY)
        driver->scan_due_ns = earlier(driver->scan_due_ns, began_ns + settling_period_ns);
}

void driver_want(struct driver *driver, const struct frame *frame)
{
    driver->wanted = chip_fit_frame(&driver->bus.setup, frame);
    driver->has_frame = true;
}

void driver_write(struct driver *driver)
{
    int64_t began_ns = timebase_now(driver->bus.timebase);
    bool refresh = !driver->shows_written || began_ns >= driver->refresh_due_ns;
    if (refresh)
        driver->refresh_due_ns = time_next_tick(began_ns, upkeep_period_ns);

    /* On a shorted line every byte would arrive as 00, a command that most chips forbid. Other
     * faults do not stop writing: behind a one-way level shifter, the display still works. */
    if (driver->last_finding == BUS_SHORTED)
        return;

    struct frame_update update = {driver->shows_written ? &driver->written : NULL, &driver->wanted,
                                  refresh};
    driver->shows_written = bus_write(&driver->bus, update) == BUS_HEALTHY;
    if (driver->shows_written &&
        memcmp(&driver->written, &driver->wanted, sizeof(driver->written)) != 0) {
        driver->written = driver->wanted;
        driver->stats.frames++;
        driver->stats.updated_at_ns = timebase_now(driver->bus.timebase);
        driver->stats.update_ns = stats_saturate(driver->stats.updated_at_ns - began_ns);
    }
}

void driver_blank(struct driver *driver)
{
    if (!driver->has_frame)
        return;
    driver_want(driver, &(struct frame){0});
    driver->shows_written = false;
    driver_write(driver);
}
