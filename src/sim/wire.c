/* The emulated wires. The host drives and reads them, chips attach to them, and tests add faults.
 */
#include "sim/wire.h"

#include "internal.h"

enum {
    /* A 10 kOhm pull-up takes this long to charge 10 nF to 0.7 of the supply. */
    CAPACITOR_RISE_NS = 120000,
    /* A pin that drives 8 mA takes this long to charge the same 10 nF. */
    CAPACITOR_DRIVEN_EDGE_NS = 3000,
    /* A rising line reaches 0.4 of the supply in 42% of the time that it needs to reach 0.7. */
    LOW_THRESHOLD_PERCENT = 42,
};

static bool has_two_wire_chips(const struct sim_line *line)
{
    return line->two_wire_clocked || line->two_wire_data;
}

void sim_wire_drive(struct sim_wire *wire, unsigned number, enum sim_drive drive, int64_t now_ns)
{
    struct sim_line *line = &wire->lines[number];
    bool is_edge = (drive == SIM_DRIVE_LOW) != (line->host == SIM_DRIVE_LOW);

    if (drive == line->host)
        return;
    /* A line remembers only its last edge, so the two-wire chips must see that one first. */
    if (has_two_wire_chips(line))
        sim_two_wire_catch_up(wire, number, now_ns);
    line->host = drive;
    sim_line_update(line, now_ns, 0);

    sim_three_wire_driven(wire, number, is_edge, now_ns);
    for (struct sim_chip *chip = line->two_wire_data; chip; chip = chip->next_on_dio)
        sim_wire_check_contention(wire, chip, now_ns);
    if (has_two_wire_chips(line))
        sim_two_wire_catch_up(wire, number, now_ns);
}

static bool level_at_host(const struct sim_line *line, int64_t now_ns)
{
    if (line->one_way)
        return line->host != SIM_DRIVE_LOW;
    /* The module's capacitors are on the far side of a level shifter. So when the host drives its
     * own side high, it reads high at once. */
    if (line->level_shifter && line->level && line->host == SIM_DRIVE_HIGH)
        return true;
    /* A host with a low threshold sees a rising line as high earlier than the chip does. */
    if (line->low_threshold && line->pulled_up)
        now_ns += (int64_t)(line->rise_ns / 100) * (100 - LOW_THRESHOLD_PERCENT);
    return sim_line_level(line, now_ns);
}

bool sim_wire_read(struct sim_wire *wire, unsigned number, int64_t now_ns)
{
    struct sim_line *line = &wire->lines[number];

    if (has_two_wire_chips(line))
        sim_two_wire_catch_up(wire, number, now_ns);
    sim_three_wire_sampled(wire, number, now_ns);
    bool level = level_at_host(line, now_ns);
    if (line->noise_ppm && sim_random_below(&line->noise_random, 1000000) < line->noise_ppm)
        return !level;
    return level;
}

void sim_wire_init(struct sim_wire *wire, struct sim_line *lines, unsigned line_count)
{
    *wire = (struct sim_wire){.lines = lines, .line_count = line_count};
    for (unsigned i = 0; i < line_count; i++)
        lines[i] = (struct sim_line){
            .host = SIM_DRIVE_RELEASED,
            .rise_ns = SIM_RISE_NS_DEFAULT,
            .level = true,
            .settles_at_ns = SIM_LONG_AGO_NS,
            .released_at_ns = SIM_LONG_AGO_NS,
        };
}

static void attach_two_wire(struct sim_wire *wire, struct sim_chip *chip)
{
    struct sim_line *clk = &wire->lines[chip->pins.clk];
    struct sim_line *dio = &wire->lines[chip->pins.din];

    chip->inputs = (struct sim_inputs){
        .clk = clk->level,
        .dio = dio->level,
        .clk_changed_ns = SIM_LONG_AGO_NS,
        .dio_changed_ns = SIM_LONG_AGO_NS,
    };
    chip->next_on_clk = clk->two_wire_clocked;
    clk->two_wire_clocked = chip;
    chip->next_on_dio = dio->two_wire_data;
    dio->two_wire_data = chip;
}

bool sim_wire_attach(struct sim_wire *wire, struct sim_chip *chip, struct sim_pins pins)
{
    unsigned count = wire->line_count;

    if (pins.clk >= count || pins.din >= count || pins.dout >= count || pins.clk == pins.din ||
        pins.clk == pins.dout)
        return false;
    if (pins.din != pins.dout && !(chip->model->traits & SIM_FOUR_WIRE))
        return false;
    if (chip->model->two_wire) {
        chip->pins = pins;
        attach_two_wire(wire, chip);
        return true;
    }
    if (pins.stb >= count || pins.stb == pins.clk || pins.stb == pins.din || pins.stb == pins.dout)
        return false;

    chip->pins = pins;
    chip->next_on_stb = wire->lines[pins.stb].strobed;
    wire->lines[pins.stb].strobed = chip;
    return true;
}

static void stop_listening(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    if (chip->model->two_wire)
        sim_two_wire_abort(wire, chip, now_ns);
    else
        sim_three_wire_deselect(wire, chip, now_ns);
}

/* Removes the chip from a linked list. A chip is in several lists, so `offset` says which of its
 * "next" pointers this list uses. */
static void unlink_chip(struct sim_chip **link, struct sim_chip *chip, size_t offset)
{
    while (*link && *link != chip)
        link = (struct sim_chip **)((char *)*link + offset);
    if (*link)
        *link = *(struct sim_chip **)((char *)chip + offset);
}

void sim_wire_detach(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    const struct sim_pins *pins = &chip->pins;

    sim_two_wire_catch_up(wire, pins->dout, now_ns);
    stop_listening(wire, chip, now_ns);
    if (!chip->model->two_wire) {
        unlink_chip(&wire->lines[pins->stb].strobed, chip, offsetof(struct sim_chip, next_on_stb));
        return;
    }
    unlink_chip(&wire->lines[pins->clk].two_wire_clocked, chip,
                offsetof(struct sim_chip, next_on_clk));
    unlink_chip(&wire->lines[pins->din].two_wire_data, chip,
                offsetof(struct sim_chip, next_on_dio));
}

static void cut_power(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    stop_listening(wire, chip, now_ns);
    sim_chip_lose_power(chip, now_ns);
    if (chip->model->two_wire)
        chip->inputs.deaf_until_ns = now_ns + chip->model->two_wire->reset_ms * SIM_NS_PER_MS;
}

static void set_plugged(struct sim_wire *wire, struct sim_chip *chip, bool plugged, int64_t now_ns)
{
    if (plugged == !chip->unplugged)
        return;
    chip->unplugged = !plugged;
    cut_power(wire, chip, now_ns);
}

static void set_stuck_low(struct sim_line *line, bool stuck_low, int64_t now_ns)
{
    if (line->stuck_low == stuck_low)
        return;
    line->stuck_low = stuck_low;
    sim_line_update(line, now_ns, 0);
    for (struct sim_chip *chip = line->two_wire_data; chip; chip = chip->next_on_dio)
        chip->transfer.garbled = true;
}

/* Applies one of the requests that change how fast a line is, or how the host reads it. */
static void change_circuit(struct sim_line *line, enum sim_request_type type, uint32_t value)
{
    if (type == SIM_REQUEST_RISE_NS) {
        line->rise_ns = value;
    } else if (type == SIM_REQUEST_CAPACITORS) {
        line->rise_ns = value ? CAPACITOR_RISE_NS : SIM_RISE_NS_DEFAULT;
        line->driven_edge_ns = value ? CAPACITOR_DRIVEN_EDGE_NS : 0;
    } else if (type == SIM_REQUEST_LEVEL_SHIFTER) {
        line->level_shifter = value;
    } else if (type == SIM_REQUEST_ONE_WAY) {
        line->one_way = value;
    } else {
        line->low_threshold = value;
    }
}

void sim_wire_inject(struct sim_wire *wire, struct sim_chip *chip, enum sim_request_type type,
                     uint32_t value, int64_t now_ns)
{
    struct sim_line *dout = &wire->lines[chip->pins.dout];
    bool two_wire = sim_chip_is_two_wire(chip);

    sim_two_wire_catch_up(wire, chip->pins.dout, now_ns);
    switch (type) {
    case SIM_REQUEST_BOUNCE_MS:
        chip->keys.bounce_ns = value * SIM_NS_PER_MS;
        break;
    case SIM_REQUEST_PLUGGED:
        set_plugged(wire, chip, value, now_ns);
        break;
    case SIM_REQUEST_STUCK_LOW:
        set_stuck_low(dout, value, now_ns);
        break;
    case SIM_REQUEST_RISE_NS:
        change_circuit(dout, type, value);
        change_circuit(&wire->lines[two_wire ? chip->pins.clk : chip->pins.din], type, value);
        break;
    case SIM_REQUEST_CAPACITORS:
    case SIM_REQUEST_LEVEL_SHIFTER:
    case SIM_REQUEST_LOW_THRESHOLD:
    case SIM_REQUEST_ONE_WAY:
        if (two_wire) {
            change_circuit(dout, type, value);
            change_circuit(&wire->lines[chip->pins.clk], type, value);
        }
        break;
    case SIM_REQUEST_VARIANTS:
        sim_keys_catch_up(chip, now_ns);
        chip->variants = two_wire ? value : 0;
        break;
    case SIM_REQUEST_POWER_LOSS:
        cut_power(wire, chip, now_ns);
        break;
    case SIM_REQUEST_SCRAMBLE:
        sim_chip_scramble(chip);
        break;
    case SIM_REQUEST_READ_ONES:
        chip->next_read_ones = ~(uint64_t)0;
        break;
    case SIM_REQUEST_READ_FLIP_BIT:
        chip->next_read_flips = value < 64 ? (uint64_t)1 << value : 0;
        break;
    case SIM_REQUEST_KEY_SCAN_MS:
        sim_keys_set_scan_period(chip, value * SIM_NS_PER_MS, now_ns);
        break;
    case SIM_REQUEST_DROPOUT_MS:
        sim_keys_drop_out(chip, value * SIM_NS_PER_MS, now_ns);
        break;
    case SIM_REQUEST_SPARE_BITS:
        chip->spare_bits = (enum sim_spare_bits)value;
        break;
    case SIM_REQUEST_NOISE_PPM:
        dout->noise_ppm = value;
        break;
    case SIM_REQUEST_SEED:
        chip->random = value;
        dout->noise_random = sim_random(&chip->random);
        break;
    default:
        break;
    }
}
