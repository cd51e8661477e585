#include "shared_panel.h"

#include "base/log.h"
#include "base/text.h"
#include "base/utf8.h"

#define NOISE_ADVICE "shorten the wires, keep them away from motors and mains, or lower clock_khz"

/* A second with a rejected read adds 4 to the score, and any other second takes 1 off. So the
 * warning needs at least ten noisy seconds, and more than one second in five must be noisy. */
enum { NOISY_SECOND_SCORE = 4, PERSISTENT_NOISE_SCORE = 40 };

struct shared_panel *shared_panel_new(const struct scan_panel *wanted)
{
    struct shared_panel *panel = xcalloc(1, sizeof(*panel));
    struct scan_panel *own = &panel->identity;
    *own = *wanted;
    own->name = arena_strdup(&panel->arena, wanted->name);
    own->wiring.gpiochip = arena_strdup(&panel->arena, wanted->wiring.gpiochip);
    for (enum pin pin = 0; pin < PIN_COUNT; pin++)
        own->wiring.lines[pin] = arena_strdup(&panel->arena, wanted->wiring.lines[pin]);

    panel->module = wanted->wiring.simulated ? sim_module_new(wanted->chip->name) : NULL;
    slot_init(&panel->frame_slot);
    slot_init(&panel->beeps_slot);
    slot_init(&panel->report_slot);
    panel->scan.frame_seen_ns = TIME_NEVER;
    return panel;
}

void shared_panel_free(struct shared_panel *panel, struct line_pool *pool)
{
    pins_close(&panel->pins, pool);
    sim_module_free(panel->module);
    arena_clear(&panel->arena);
    free(panel);
}

bool shared_panel_matches(const struct shared_panel *panel, const struct scan_panel *wanted)
{
    const struct wiring *own = &panel->identity.wiring;
    const struct wiring *other = &wanted->wiring;

    for (enum pin pin = 0; pin < PIN_COUNT; pin++)
        if (!text_equal(own->lines[pin], other->lines[pin]))
            return false;
    return strcmp(panel->identity.name, wanted->name) == 0 &&
           panel->identity.chip == wanted->chip && own->simulated == other->simulated &&
           own->button_count == other->button_count && own->buzzer == other->buzzer &&
           text_equal(own->gpiochip, other->gpiochip);
}

void shared_panel_configure(struct shared_panel *panel, const struct scan_panel *wanted,
                            struct sim_host *sim_host)
{
    if (panel->module && !panel->main.configured)
        sim_module_connect(panel->module, sim_host, &panel->identity.wiring);
    panel->main.configured = true;

    driver_configure(&panel->scan.driver, wanted);
    panel->scan.accessories.scan_period_ns = wanted->wiring.scan_ms * NS_PER_MS;
    panel->scan.accessories.min_press_ns = wanted->wiring.min_press_ms * NS_PER_MS;
    panel->scan.told_status = (struct status){BUS_UNKNOWN, 0};
    panel->scan.owes_keys = true;
    shared_panel_publish(panel);
}

void shared_panel_close_failed_pins(struct shared_panel *panel, struct line_pool *pool)
{
    if (atomic_load(&panel->pins_owner) != PINS_HANDED_BACK)
        return;
    pins_close(&panel->pins, pool);
    atomic_store(&panel->pins_owner, PINS_MISSING);
}

static bool note_failure(struct shared_panel *panel, const struct error *error)
{
    if (atomic_load(&panel->pins_failure) && strcmp(error->text, panel->main.pins_error.text) == 0)
        return false;
    panel->main.pins_error = *error;
    utf8_copy(panel->main.pins_description, sizeof(panel->main.pins_description), "no pins");
    atomic_store(&panel->pins_failure, ++panel->main.failures);
    return true;
}

bool shared_panel_seek_pins(struct shared_panel *panel, struct line_pool *pool)
{
    if (atomic_load(&panel->pins_owner) != PINS_MISSING)
        return false;

    const struct line_source *source =
        panel->module ? sim_module_lines(panel->module) : &line_source_gpio;
    struct error error;
    if (pins_open(&panel->pins, pool, source, &panel->identity.wiring, &error) < 0)
        return note_failure(panel, &error);

    pins_describe(&panel->pins, panel->main.pins_description, sizeof(panel->main.pins_description));
    atomic_store(&panel->pins_failure, 0);
    atomic_store(&panel->pins_owner, PINS_HANDED_OVER);
    return true;
}

void shared_panel_check_noise(struct shared_panel *panel, uint64_t rejected_reads)
{
    unsigned *score = &panel->main.noise_score;
    if (*score >= PERSISTENT_NOISE_SCORE)
        return;

    if (rejected_reads != panel->main.rejected_reads)
        *score += NOISY_SECOND_SCORE;
    else if (*score > 0)
        (*score)--;
    panel->main.rejected_reads = rejected_reads;
    if (*score >= PERSISTENT_NOISE_SCORE)
        log_warning("panel %s: the data line is noisy, so some key reads are rejected: %s",
                    panel->identity.name, NOISE_ADVICE);
}

const char *shared_panel_problem(const struct shared_panel *panel, struct error *buffer)
{
    struct status status = panel->main.status;

    switch (status.condition) {
    case BUS_UNKNOWN:
        return atomic_load(&panel->pins_failure) ? panel->main.pins_error.text : NULL;
    case BUS_HEALTHY:
        break;
    case BUS_NO_ANSWER:
        if (panel->identity.wiring.two_wire)
            return "the chip does not answer: check its power, and the clk and dio wires; behind a "
                   "level shifter, try clock_khz = 2. If the display works all the same, set ack = "
                   "no";
        return "the chip does not answer: check its power, and the stb, clk and data wires";
    case BUS_NEVER_RISES:
        return "the data line is stuck low: the module has no power, or the line has no pull-up "
               "or is shorted to ground";
    case BUS_SHORTED:
        return "the data line is stuck low, even when driven high: look for a short to ground";
    case BUS_NOISY:
        return "the data line is too noisy to read: " NOISE_ADVICE;
    case BUS_FAILED:
        if (status.detail == ENODEV)
            return "the GPIO chip has gone";
        error_set(buffer, status.detail, "a GPIO call failed: %s", strerror(status.detail));
        return buffer->text;
    case BUS_NO_PINS:
        return panel->main.pins_error.text;
    }
    return NULL;
}
