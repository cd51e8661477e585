#include "port.h"

#include <string.h>

#include "base/clock.h"

static struct frame frame_on_chip(const struct port *port)
{
    if (!port->module)
        return port->scan.driver.written;

    struct sim_display display = sim_chip_display(sim_module_chip(port->module));
    struct frame frame = {.brightness = display.brightness, .on = display.on};
    memcpy(frame.ram, display.ram, sizeof(frame.ram));
    return frame;
}

static void publish_report(struct port *port)
{
    const struct driver *driver = &port->scan.driver;
    struct port_report *report = &port->reports[slot_writing(&port->report_slot)];

    report->shown = port->scan.shown;
    report->stats = driver->stats;
    report->stats.gpio_calls = driver->bus.calls;
    report->stats.period_us = stats_saturate(driver->scan_period_ns / NS_PER_US);
    report->stats.rise_ns = stats_saturate(driver->bus.rise_ns);
    report->stats.call_ns = stats_saturate(driver->bus.call_ns);
    if (port->module) {
        struct sim_account account = sim_chip_account(sim_module_chip(port->module));
        report->stats.sim_breaches = account.breaches;
        report->stats.sim_last_breach = account.last_breach;
        report->stats.sim_changes = account.changes;
    }
    slot_publish(&port->report_slot);
}

void port_publish(struct port *port)
{
    struct frame shown = frame_on_chip(port);
    bool changed = memcmp(&shown, &port->scan.shown, sizeof(shown)) != 0;
    port->scan.shown = shown;
    publish_report(port);

    /* After publishing: whoever starts to watch any later finds this frame in the report. */
    if (changed && atomic_load(&port->watched))
        port->scan.owes_shown = true;
}

void port_poll(struct port *port, struct timebase *timebase, int64_t now_ns)
{
    if (!port->scan.attached) {
        int failure = atomic_load(&port->pins_failure);
        if (failure)
            port->scan.status = (struct status){CONDITION_NO_PINS, failure};
        if (atomic_load(&port->pins_owner) != PINS_HANDED_OVER)
            return;
        driver_attach(&port->scan.driver, timebase, &port->pins);
        port->scan.attached = true;
    }
    if (port->scan.frame_seen_ns == TIME_NEVER && slot_has_news(&port->frame_slot))
        port->scan.frame_seen_ns = now_ns;
}

static void note_status(struct port *port)
{
    const struct driver *driver = &port->scan.driver;

    if (driver_has_failed(driver)) {
        port->scan.status = (struct status){CONDITION_GPIO_FAILED, -driver->bus.error};
        port->scan.attached = false;
        atomic_store(&port->pins_owner, PINS_HANDED_BACK);
    } else if (driver->condition != CONDITION_UNKNOWN) {
        port->scan.status = (struct status){driver->condition, 0};
    }
}

void port_scan(struct port *port)
{
    driver_scan(&port->scan.driver);
    note_status(port);
    publish_report(port);
}

void port_write(struct port *port)
{
    if (slot_has_news(&port->frame_slot))
        driver_want(&port->scan.driver, &port->frames[slot_take(&port->frame_slot)]);
    port->scan.frame_seen_ns = TIME_NEVER;
    driver_write(&port->scan.driver);
    note_status(port);
    port_publish(port);
}

static void work_key(struct port *port, uint32_t key, bool down)
{
    if (key >= chip_key_count(port->panel.chip))
        return;
    /* By name, so that the emulator's own table decides which bit it is. */
    char name[CHIP_KEY_NAME_SIZE];
    chip_key_name(port->panel.chip, key, name);
    sim_module_set_key(port->module, name, down);
}

void port_simulate(struct port *port, struct sim_request request)
{
    static const enum sim_fault faults[] = {
        [SIM_REQUEST_BOUNCE_MS] = SIM_FAULT_BOUNCE_MS,
        [SIM_REQUEST_PLUGGED] = SIM_FAULT_PLUGGED,
        [SIM_REQUEST_STUCK_LOW] = SIM_FAULT_STUCK_LOW,
        [SIM_REQUEST_RISE_NS] = SIM_FAULT_RISE_NS,
        [SIM_REQUEST_POWER_LOSS] = SIM_FAULT_POWER_LOSS,
        [SIM_REQUEST_SCRAMBLE] = SIM_FAULT_SCRAMBLE,
        [SIM_REQUEST_READ_ONES] = SIM_FAULT_READ_ONES,
        [SIM_REQUEST_READ_FLIP_BIT] = SIM_FAULT_READ_FLIP_BIT,
    };

    if (request.type == SIM_REQUEST_KEY_DOWN || request.type == SIM_REQUEST_KEY_UP)
        work_key(port, request.value, request.type == SIM_REQUEST_KEY_DOWN);
    else if (request.type == SIM_REQUEST_GPIO_PRESENT)
        sim_module_set_gpio_present(port->module, request.value != 0);
    else if (request.type == SIM_REQUEST_CALL_NS)
        sim_module_set_call_ns(port->module, request.value);
    else
        sim_module_inject(port->module, faults[request.type], request.value);
    port_publish(port);
}

bool port_next_event(struct port *port, bool with_shown, struct port_event *out)
{
    struct status status = port->scan.status;
    struct status *told = &port->scan.told_status;
    bool online = status.condition == CONDITION_ONLINE;
    uint32_t keys = online ? driver_keys(&port->scan.driver) : 0;

    if (status.condition != told->condition || status.detail != told->detail) {
        *told = status;
        port->scan.told_keys = 0;
        out->event = (struct scan_event){.type = online ? SCAN_EVENT_ONLINE : SCAN_EVENT_OFFLINE};
    } else if (online && (keys != port->scan.told_keys || port->scan.owes_keys)) {
        port->scan.told_keys = keys;
        port->scan.owes_keys = false;
        out->event = (struct scan_event){.type = SCAN_EVENT_KEYS, .keys = keys};
    } else if (with_shown && port->scan.owes_shown) {
        port->scan.owes_shown = false;
        out->event = (struct scan_event){.type = SCAN_EVENT_SHOWN};
    } else {
        return false;
    }
    out->status = status;
    return true;
}
