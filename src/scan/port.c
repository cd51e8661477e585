#include "port.h"

#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"

static bool copy_text(char **out, const char *text)
{
    *out = text ? strdup(text) : NULL;
    return *out || !text;
}

static struct pin_names pin_names_of(const struct wiring *wiring)
{
    return (struct pin_names){wiring->gpiochip,
                              {wiring->stb, wiring->clk, wiring->din, wiring->dout}};
}

static int copy_identity(struct port *port, const struct scan_panel *panel)
{
    const struct wiring *given = &panel->wiring;
    struct wiring *own = &port->panel.wiring;

    port->panel.chip = panel->chip;
    own->simulated = given->simulated;
    port->panel.name = strdup(panel->name);
    if (!port->panel.name || !copy_text(&own->gpiochip, given->gpiochip) ||
        !copy_text(&own->stb, given->stb) || !copy_text(&own->clk, given->clk) ||
        !copy_text(&own->din, given->din) || !copy_text(&own->dout, given->dout))
        return -ENOMEM;
    return given->simulated ? sim_module_new(&port->module, panel->chip->name) : 0;
}

int port_new(struct port **out, const struct scan_panel *panel)
{
    struct port *port = calloc(1, sizeof(*port));
    if (!port)
        return -ENOMEM;
    slot_init(&port->frame_slot);
    slot_init(&port->report_slot);
    port->scan.frame_seen_ns = TIME_NEVER;

    int status = copy_identity(port, panel);
    if (status < 0) {
        port_free(port, NULL);
        return status;
    }
    *out = port;
    return 0;
}

void port_free(struct port *port, struct line_pool *pool)
{
    if (!port)
        return;
    pins_close(&port->pins, pool);
    sim_module_free(port->module);
    free((void *)port->panel.name);
    free(port->panel.wiring.gpiochip);
    free(port->panel.wiring.stb);
    free(port->panel.wiring.clk);
    free(port->panel.wiring.din);
    free(port->panel.wiring.dout);
    free(port);
}

bool port_matches(const struct port *port, const struct scan_panel *panel)
{
    const struct wiring *own = &port->panel.wiring;
    const struct wiring *other = &panel->wiring;

    return strcmp(port->panel.name, panel->name) == 0 && port->panel.chip == panel->chip &&
           own->simulated == other->simulated && text_equal(own->gpiochip, other->gpiochip) &&
           text_equal(own->stb, other->stb) && text_equal(own->clk, other->clk) &&
           text_equal(own->din, other->din) && text_equal(own->dout, other->dout);
}

void port_configure(struct port *port, const struct scan_panel *panel, struct sim_host *sim_host)
{
    if (port->module && !port->main.configured) {
        struct pin_names names = pin_names_of(&port->panel.wiring);
        sim_module_connect(port->module, sim_host, &names);
    }
    port->main.configured = true;

    driver_configure(&port->scan.driver, panel);
    port->scan.told_status = (struct status){CONDITION_UNKNOWN, 0};
    port->scan.owes_keys = true;
    port_publish(port);
}

void port_close_failed_pins(struct port *port, struct line_pool *pool)
{
    if (atomic_load(&port->pins_owner) != PINS_HANDED_BACK)
        return;
    pins_close(&port->pins, pool);
    atomic_store(&port->pins_owner, PINS_MISSING);
}

static bool note_failure(struct port *port, const struct error *error)
{
    if (atomic_load(&port->pins_failure) && strcmp(error->text, port->main.pins_error.text) == 0)
        return false;
    port->main.pins_error = *error;
    utf8_copy(port->main.pins_description, sizeof(port->main.pins_description), "no pins");
    atomic_store(&port->pins_failure, ++port->main.failures);
    return true;
}

bool port_seek_pins(struct port *port, struct line_pool *pool)
{
    if (atomic_load(&port->pins_owner) != PINS_MISSING)
        return false;

    const struct line_source *source =
        port->module ? sim_module_lines(port->module) : &line_source_gpio;
    struct pin_names names = pin_names_of(&port->panel.wiring);
    struct error error;
    if (pins_open(&port->pins, pool, source, &names, &error) < 0)
        return note_failure(port, &error);

    pins_describe(&port->pins, port->main.pins_description, sizeof(port->main.pins_description));
    atomic_store(&port->pins_failure, 0);
    atomic_store(&port->pins_owner, PINS_HANDED_OVER);
    return true;
}

const char *port_problem(const struct port *port, struct error *buffer)
{
    struct status status = port->main.status;

    switch (status.condition) {
    case CONDITION_UNKNOWN:
        return atomic_load(&port->pins_failure) ? port->main.pins_error.text : NULL;
    case CONDITION_ONLINE:
        break;
    case CONDITION_NO_ANSWER:
        return "the chip does not answer: check its power, and the stb, clk and data wires";
    case CONDITION_NEVER_RISES:
        return "the data line is stuck low: the module has no power, or the line has no pull-up "
               "or is shorted to ground";
    case CONDITION_SHORTED:
        return "the data line is stuck low, even when driven high: look for a short to ground";
    case CONDITION_GPIO_FAILED:
        if (status.detail == ENODEV)
            return "the GPIO chip has gone";
        error_set(buffer, status.detail, "a GPIO call failed: %s", strerror(status.detail));
        return buffer->text;
    case CONDITION_NO_PINS:
        return port->main.pins_error.text;
    }
    return NULL;
}
