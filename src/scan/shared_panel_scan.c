#include "shared_panel.h"

static struct frame frame_on_chip(const struct shared_panel *panel)
{
    if (!panel->module)
        return panel->scan.driver.written;

    struct sim_display display = sim_chip_display(sim_module_chip(panel->module));
    struct frame frame = {.brightness = display.brightness, .on = display.on};
    memcpy(frame.ram, display.ram, sizeof(frame.ram));

    /* A chip that is darkened with zeros is as off as it can be. */
    const struct frame *written = &panel->scan.driver.written;
    struct frame sent = chip_frame_as_sent(panel->identity.chip, written);
    return written->brightness && memcmp(&frame, &sent, sizeof(frame)) == 0 ? *written : frame;
}

static void publish_report(struct shared_panel *panel)
{
    const struct driver *driver = &panel->scan.driver;
    struct panel_report *report = &panel->reports[slot_writing(&panel->report_slot)];

    report->shown = panel->scan.shown;
    report->stats = driver->stats;
    report->stats.gpio_calls = driver->bus.calls;
    bool has_buttons = panel->identity.wiring.button_count > 0;
    int64_t period_ns =
        has_buttons ? panel->scan.accessories.scan_period_ns : driver->scan_period_ns;
    report->stats.period_us = stats_saturate(period_ns / NS_PER_US);
    report->stats.rise_ns = stats_saturate(driver->bus.rise_ns);
    report->stats.call_ns = stats_saturate(driver->bus.call_ns);
    if (panel->module) {
        struct sim_account account = sim_chip_account(sim_module_chip(panel->module));
        report->stats.sim_breaches = account.breaches;
        report->stats.sim_last_breach = account.last_breach;
        report->stats.sim_changes = account.changes;
        report->stats.sim_clock_reads = sim_module_clock(panel->module)->reads;
    }
    slot_publish(&panel->report_slot);
}

void shared_panel_publish(struct shared_panel *panel)
{
    struct frame shown = frame_on_chip(panel);
    bool changed = memcmp(&shown, &panel->scan.shown, sizeof(shown)) != 0;
    panel->scan.shown = shown;
    publish_report(panel);

    /* Checked after publishing, so that a watcher who starts just now still finds this frame. */
    if (changed && atomic_load(&panel->watched))
        panel->scan.owes_shown = true;
}

static void hand_back_pins(struct shared_panel *panel, int error)
{
    panel->scan.status = (struct status){BUS_FAILED, -error};
    panel->scan.attached = false;
    atomic_store(&panel->pins_owner, PINS_HANDED_BACK);
}

static void note_status(struct shared_panel *panel)
{
    const struct driver *driver = &panel->scan.driver;
    if (driver->bus.error)
        hand_back_pins(panel, driver->bus.error);
    else if (driver->condition != BUS_UNKNOWN)
        panel->scan.status = (struct status){driver->condition, 0};
}

void shared_panel_poll(struct shared_panel *panel, struct timebase *timebase, int64_t now_ns)
{
    if (!panel->scan.attached) {
        int failure = atomic_load(&panel->pins_failure);
        if (failure)
            panel->scan.status = (struct status){BUS_NO_PINS, failure};
        if (atomic_load(&panel->pins_owner) != PINS_HANDED_OVER)
            return;
        if (panel->module)
            timebase = &sim_module_clock(panel->module)->timebase;
        driver_attach(&panel->scan.driver, timebase, &panel->pins);
        accessories_attach(&panel->scan.accessories, &panel->pins);
        panel->scan.attached = true;
    }
    if (panel->scan.frame_seen_ns == TIME_NEVER && slot_has_news(&panel->frame_slot))
        panel->scan.frame_seen_ns = now_ns;
    if (slot_has_news(&panel->beeps_slot))
        panel->scan.accessories.beeps = panel->beeps[slot_take(&panel->beeps_slot)];
    int result = accessories_step(&panel->scan.accessories, now_ns);
    if (result < 0)
        hand_back_pins(panel, result);
}

void shared_panel_scan(struct shared_panel *panel, int64_t now_ns)
{
    driver_scan(&panel->scan.driver, now_ns);
    note_status(panel);
    publish_report(panel);
}

void shared_panel_write(struct shared_panel *panel)
{
    if (slot_has_news(&panel->frame_slot))
        driver_want(&panel->scan.driver, &panel->frames[slot_take(&panel->frame_slot)]);
    panel->scan.frame_seen_ns = TIME_NEVER;
    driver_write(&panel->scan.driver);
    note_status(panel);
    shared_panel_publish(panel);
}

static void simulate_key(struct shared_panel *panel, struct sim_request request)
{
    if (request.value >= CHIP_KEYS_MAX && request.type != SIM_REQUEST_FALSE_KEY)
        sim_module_set_button(panel->module, request.value - CHIP_KEYS_MAX,
                              request.type == SIM_REQUEST_KEY_DOWN);
    if (request.value >= chip_key_count(panel->identity.chip))
        return;
    /* By name, so that the emulator's own table decides which bit it is. */
    char name[CHIP_KEY_NAME_SIZE];
    chip_key_name(panel->identity.chip, request.value, name);
    if (request.type == SIM_REQUEST_FALSE_KEY)
        sim_module_latch_false_key(panel->module, name);
    else
        sim_module_set_key(panel->module, name, request.type == SIM_REQUEST_KEY_DOWN);
}

void shared_panel_simulate(struct shared_panel *panel, struct sim_request request)
{
    if (request.type == SIM_REQUEST_KEY_DOWN || request.type == SIM_REQUEST_KEY_UP ||
        request.type == SIM_REQUEST_FALSE_KEY)
        simulate_key(panel, request);
    else
        sim_module_inject(panel->module, request.type, request.value);
    shared_panel_publish(panel);
}

bool shared_panel_next_event(struct shared_panel *panel, bool with_shown, struct panel_event *out)
{
    struct status status = panel->scan.status;
    struct status *told = &panel->scan.told_status;
    bool online = status.condition == BUS_HEALTHY;
    uint64_t working =
        panel->scan.attached && panel->identity.wiring.button_count ? BUTTON_KEYS : 0;
    uint64_t buttons = (uint64_t)debouncer_down(&panel->scan.accessories.debouncer)
                       << CHIP_KEYS_MAX;
    const struct driver *driver = &panel->scan.driver;
    uint64_t keys = buttons & working;
    if (online && driver->condition == BUS_HEALTHY)
        keys |= debouncer_down(&driver->debouncer);

    if (status.condition != told->condition || status.detail != told->detail) {
        *told = status;
        panel->scan.told_keys &= working;
        out->event = (struct scan_event){.type = online ? SCAN_EVENT_ONLINE : SCAN_EVENT_OFFLINE,
                                         .keys = working};
    } else if ((online || working) && (keys != panel->scan.told_keys || panel->scan.owes_keys)) {
        panel->scan.told_keys = keys;
        panel->scan.owes_keys = false;
        out->event = (struct scan_event){.type = SCAN_EVENT_KEYS, .keys = keys};
    } else if (with_shown && panel->scan.owes_shown) {
        panel->scan.owes_shown = false;
        out->event = (struct scan_event){.type = SCAN_EVENT_SHOWN};
    } else {
        return false;
    }
    out->status = status;
    return true;
}
