#include "bus/sim_pins.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/utf8.h"

enum {
    LINE_COUNT = CHIP_PIN_COUNT * PANELS_MAX,
    CALLS_PER_TURN = 2, /* as with libgpiod 1, the slower of the real backends */
};

/* The host's end of one wire. */
struct pad {
    unsigned users;
    uint32_t call_ns;
    /* Rises when the GPIO chip goes and when it returns, so it is odd while that is away. */
    atomic_uint generation;
};

struct sim_host {
    struct timebase *timebase;
    struct sim_module *modules;
    struct sim_wire wire;
    struct sim_line lines[LINE_COUNT];
    struct pad pads[LINE_COUNT];
};

/* A panel's buttons. They have the same faults as its chip's keys. */
struct buttons {
    bool is_down[BUTTONS_MAX];
    int64_t bounces_until_ns[BUTTONS_MAX];
    int64_t bounce_ns;
    int64_t open_until_ns;
    uint32_t noise_ppm;
    unsigned random;
};

struct sim_module {
    struct line_source source;
    struct sim_host *host;
    struct sim_module *next;
    const struct wiring *wiring;
    unsigned pads[CHIP_PIN_COUNT];
    bool attached; /* false if the emulator refused its wiring */
    struct sim_chip chip;
    struct sim_clock clock;
    struct buttons buttons;
};

struct host_line {
    struct line line;
    struct sim_host *host;
    unsigned pad;
    unsigned generation;
    struct buttons *buttons; /* only for a button or a buzzer, which has no pad */
};

static bool pad_is_present(const struct pad *pad)
{
    return atomic_load(&pad->generation) % 2 == 0;
}

/* Spends the time that the calls cost. Returns the moment of the edge, or a negative errno. */
static int64_t make_calls(const struct host_line *line, unsigned count)
{
    struct sim_host *host = line->host;
    const struct pad *pad = &host->pads[line->pad];

    if (atomic_load_explicit(&pad->generation, memory_order_relaxed) != line->generation)
        return -ENODEV;
    if (!pad->call_ns)
        return timebase_now(host->timebase);
    return host->timebase->wait_until(host->timebase,
                                      timebase_now(host->timebase) + (int64_t)count * pad->call_ns);
}

static int drive(struct line *line, enum line_state state, unsigned calls)
{
    static const enum sim_drive drives[] = {
        [LINE_LOW] = SIM_DRIVE_LOW,
        [LINE_HIGH] = SIM_DRIVE_HIGH,
        [LINE_RELEASED] = SIM_DRIVE_RELEASED,
    };
    struct host_line *own = (struct host_line *)line;
    int64_t now_ns = make_calls(own, calls);
    if (now_ns < 0)
        return (int)now_ns;
    sim_wire_drive(&own->host->wire, own->pad, drives[state], now_ns);
    return 0;
}

static int host_line_set(struct line *line, bool level)
{
    return drive(line, level ? LINE_HIGH : LINE_LOW, 1);
}

static int host_line_turn(struct line *line, enum line_state state)
{
    return drive(line, state, CALLS_PER_TURN);
}

static int host_line_get(struct line *line)
{
    struct host_line *own = (struct host_line *)line;
    int64_t now_ns = make_calls(own, 1);
    return now_ns < 0 ? (int)now_ns : sim_wire_read(&own->host->wire, own->pad, now_ns);
}

static void host_line_free(struct line *line)
{
    free(line);
}

static const struct line_ops host_line_ops = {
    .set = host_line_set,
    .get = host_line_get,
    .turn = host_line_turn,
    .free = host_line_free,
    .calls_per_turn = CALLS_PER_TURN,
};

static int read_button(struct line *line)
{
    struct host_line *own = (struct host_line *)line;
    struct buttons *buttons = own->buttons;
    unsigned button = line->place.offset - PIN_FIRST_BUTTON;
    int64_t now_ns = timebase_now(own->host->timebase);
    /* A bouncing contact keeps its state for a whole millisecond, so that it can fool a vote. */
    unsigned bounce = (unsigned)(now_ns / NS_PER_MS);
    bool is_closed = now_ns < buttons->bounces_until_ns[button]
                         ? rand_r(&bounce) % 2
                         : buttons->is_down[button] && now_ns >= buttons->open_until_ns;
    bool is_wrong = (uint32_t)rand_r(&buttons->random) % 1000000 < buttons->noise_ppm;
    return is_closed == is_wrong;
}

/* The panel's state says whether the buzzer sounds, so its line is connected to nothing. */
static int set_buzzer(struct line *line, bool level)
{
    (void)line;
    (void)level;
    return 0;
}

static const struct line_ops accessory_ops = {
    .set = set_buzzer, .get = read_button, .free = host_line_free};

static int module_locate(const struct line_source *source, const struct wiring *wiring,
                         struct line_place places[PIN_COUNT], struct error *error)
{
    const struct sim_module *module = (const struct sim_module *)source;

    for (enum pin pin = 0; pin < CHIP_PIN_COUNT; pin++) {
        if (!pad_is_present(&module->host->pads[module->pads[pin]]))
            return error_set(error, ENOENT, "no GPIO chip \"sim\"");
        places[pin] = (struct line_place){
            .gpiochip = {.name = "sim", .label = "emulated", .line_count = LINE_COUNT},
            .offset = module->pads[pin],
        };
        if (wiring->lines[pin])
            utf8_copy(places[pin].name, sizeof(places[pin].name), wiring->lines[pin]);
    }
    /* No two panels share these, so each panel has a GPIO chip of its own for them. */
    for (enum pin pin = CHIP_PIN_COUNT; pin < PIN_COUNT; pin++) {
        places[pin] = (struct line_place){.gpiochip.label = "emulated", .offset = pin};
        snprintf(places[pin].gpiochip.name, GPIO_NAME_SIZE, "sim%u", module->pads[PIN_STB]);
    }
    return 0;
}

/* The scan thread may be using the wire just now, so the bus sets the first levels later. */
static int module_request(const struct line_source *source, const struct line_place *place,
                          enum line_role role, struct line **out, struct error *error)
{
    (void)error;
    struct sim_module *module = (struct sim_module *)source;
    struct host_line *line = xmalloc(sizeof(*line));

    *line = (struct host_line){.line = {.ops = &host_line_ops, .state = LINE_UNKNOWN},
                               .host = module->host};
    if (role >= LINE_BUTTON) {
        line->line.ops = &accessory_ops;
        line->buttons = &module->buttons;
    } else {
        line->pad = place->offset;
        /* If the GPIO chip has just gone again, this makes the line dead from the start. */
        line->generation = atomic_load(&module->host->pads[line->pad].generation) & ~1U;
    }
    *out = &line->line;
    return 0;
}

struct sim_host *sim_host_new(struct timebase *timebase)
{
    struct sim_host *host = xcalloc(1, sizeof(*host));
    host->timebase = timebase;
    sim_wire_init(&host->wire, host->lines, LINE_COUNT);
    return host;
}

void sim_host_free(struct sim_host *host)
{
    free(host);
}

struct sim_module *sim_module_new(const char *chip)
{
    struct sim_module *module = xcalloc(1, sizeof(*module));
    if (!sim_chip_init(&module->chip, chip, 1))
        abort();
    module->source = (struct line_source){.locate = module_locate, .request = module_request};
    return module;
}

static bool parse_line_number(const char *name, unsigned *number)
{
    return pin_parse_offset(strncmp(name, "GPIO", 4) == 0 ? name + 4 : name, number);
}

static bool name_same_line(const char *a, const char *b)
{
    unsigned a_number;
    unsigned b_number;

    if (!a || !b)
        return false;
    if (parse_line_number(a, &a_number) && parse_line_number(b, &b_number))
        return a_number == b_number;
    return strcmp(a, b) == 0;
}

/* The pad of a connected pin with the same name, in any module, or else a free one. */
static unsigned choose_pad(const struct sim_module *module, enum pin pin)
{
    struct sim_host *host = module->host;
    const char *name = module->wiring->lines[pin];

    if (pin == PIN_DOUT && !name)
        return module->pads[PIN_DIN];
    for (const struct sim_module *other = host->modules; other; other = other->next)
        for (enum pin known = 0; known < (other == module ? pin : CHIP_PIN_COUNT); known++)
            if (name_same_line(name, other->wiring->lines[known]))
                return other->pads[known];

    unsigned pad = 0;
    while (host->pads[pad].users > 0)
        pad++;

    /* Clears any fault that an earlier module left on this line. */
    struct sim_wire unused;
    sim_wire_init(&unused, &host->lines[pad], 1);
    host->pads[pad].call_ns = 0;
    atomic_store(&host->pads[pad].generation, 0);
    return pad;
}

void sim_module_connect(struct sim_module *module, struct sim_host *host,
                        const struct wiring *wiring)
{
    module->host = host;
    module->wiring = wiring;
    module->clock = sim_clock_over(host->timebase);
    module->next = host->modules;
    host->modules = module;

    unsigned *pads = module->pads;
    for (enum pin pin = 0; pin < CHIP_PIN_COUNT; pin++) {
        pads[pin] = choose_pad(module, pin);
        host->pads[pads[pin]].users++;
    }
    struct sim_pins pins = {pads[PIN_STB], pads[PIN_CLK], pads[PIN_DIN], pads[PIN_DOUT]};
    module->attached = sim_wire_attach(&host->wire, &module->chip, pins);
}

void sim_module_free(struct sim_module *module)
{
    struct sim_host *host = module ? module->host : NULL;
    if (host) {
        if (module->attached)
            sim_wire_detach(&host->wire, &module->chip, timebase_now(host->timebase));
        for (enum pin pin = 0; pin < CHIP_PIN_COUNT; pin++)
            host->pads[module->pads[pin]].users--;

        struct sim_module **link = &host->modules;
        while (*link != module)
            link = &(*link)->next;
        *link = module->next;
    }
    free(module);
}

const struct line_source *sim_module_lines(const struct sim_module *module)
{
    return &module->source;
}

const struct sim_chip *sim_module_chip(const struct sim_module *module)
{
    return &module->chip;
}

struct sim_clock *sim_module_clock(struct sim_module *module)
{
    return &module->clock;
}

void sim_module_set_key(struct sim_module *module, const char *key, bool down)
{
    sim_chip_set_key(&module->chip, sim_chip_key_find(&module->chip, key), down,
                     timebase_now(module->host->timebase));
}

void sim_module_set_button(struct sim_module *module, unsigned button, bool down)
{
    struct buttons *buttons = &module->buttons;
    if (buttons->is_down[button] != down)
        buttons->bounces_until_ns[button] =
            timebase_now(module->host->timebase) + buttons->bounce_ns;
    buttons->is_down[button] = down;
}

void sim_module_latch_false_key(struct sim_module *module, const char *key)
{
    sim_chip_latch_false_key(&module->chip, sim_chip_key_find(&module->chip, key),
                             timebase_now(module->host->timebase));
}

bool sim_module_observe(struct sim_module *module, enum pin pin, struct sim_observer *observer)
{
    struct sim_line *line = &module->host->lines[module->pads[pin]];
    line->observer = observer;
    return line->level;
}

static bool shares_a_pad(const struct sim_module *a, const struct sim_module *b)
{
    for (enum pin i = 0; i < CHIP_PIN_COUNT; i++)
        for (enum pin j = 0; j < CHIP_PIN_COUNT; j++)
            if (a->pads[i] == b->pads[j])
                return true;
    return false;
}

static void set_pads_present(const struct sim_module *module, bool present)
{
    for (enum pin pin = 0; pin < CHIP_PIN_COUNT; pin++) {
        struct pad *pad = &module->host->pads[module->pads[pin]];
        if (pad_is_present(pad) != present)
            atomic_fetch_add(&pad->generation, 1);
    }
}

/* Lines that were open when the GPIO chip went stay dead after it has returned. */
static void set_gpio_present(struct sim_module *module, bool present)
{
    /* Collects the modules that can be reached over shared lines, breadth first. */
    const struct sim_module *bus[PANELS_MAX] = {module};
    size_t count = 1;

    for (size_t done = 0; done < count; done++) {
        set_pads_present(bus[done], present);
        for (const struct sim_module *other = module->host->modules; other; other = other->next) {
            size_t known = 0;
            while (known < count && bus[known] != other)
                known++;
            if (known == count && shares_a_pad(bus[done], other))
                bus[count++] = other;
        }
    }
}

void sim_module_inject(struct sim_module *module, enum sim_request_type type, uint32_t value)
{
    struct sim_host *host = module->host;

    if (type == SIM_REQUEST_GPIO_PRESENT)
        set_gpio_present(module, value != 0);
    else if (type == SIM_REQUEST_CLOCK_READ_NS)
        module->clock.read_ns = value;
    else if (type == SIM_REQUEST_CALL_NS)
        for (enum pin pin = 0; pin < CHIP_PIN_COUNT; pin++)
            host->pads[module->pads[pin]].call_ns = value;
    else if (module->attached)
        sim_wire_inject(&host->wire, &module->chip, type, value, timebase_now(host->timebase));

    if (type == SIM_REQUEST_BOUNCE_MS)
        module->buttons.bounce_ns = value * NS_PER_MS;
    else if (type == SIM_REQUEST_DROPOUT_MS)
        module->buttons.open_until_ns = timebase_now(host->timebase) + value * NS_PER_MS;
    else if (type == SIM_REQUEST_NOISE_PPM)
        module->buttons.noise_ppm = value;
    else if (type == SIM_REQUEST_SEED)
        module->buttons.random = value;
}
