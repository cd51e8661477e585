/* The levels on the lines, the chips that are attached to them, and faults. */
#include "sim/wire.h"

#include "internal.h"
#include "model.h"

bool sim_line_level(const struct sim_line *line, int64_t now_ns)
{
    return now_ns >= line->settles_at_ns ? line->level : line->earlier_level;
}

/* Follows a change in who drives the line, which takes effect after delay_ns. */
static void update_line(struct sim_line *line, int64_t now_ns, int64_t delay_ns)
{
    bool level = line->host != SIM_DRIVE_LOW && !line->chips_pulling_low && !line->stuck_low;
    int64_t settles_at_ns = now_ns + delay_ns;

    if (level && line->host == SIM_DRIVE_RELEASED)
        settles_at_ns += line->rise_ns;
    if (level != line->level) {
        line->earlier_level = sim_line_level(line, now_ns);
        line->level = level;
        line->settles_at_ns = settles_at_ns;
    } else if (settles_at_ns < line->settles_at_ns) {
        line->settles_at_ns = settles_at_ns;
    }
    if (line->observer)
        line->observer->changed(line->observer, line, now_ns);
}

void sim_wire_check_contention(const struct sim_wire *wire, struct sim_chip *chip)
{
    if (chip->pulling_low && wire->lines[chip->pins.dout].host == SIM_DRIVE_HIGH)
        sim_chip_breach(chip, "host drives the data line high while the chip pulls it low");
}

void sim_wire_set_output(struct sim_wire *wire, struct sim_chip *chip, bool level, int64_t now_ns,
                         int64_t delay_ns)
{
    struct sim_line *line = &wire->lines[chip->pins.dout];

    if (chip->pulling_low == !level)
        return;
    chip->pulling_low = !level;
    if (level)
        line->chips_pulling_low--;
    else
        line->chips_pulling_low++;
    update_line(line, now_ns, delay_ns);
    sim_wire_check_contention(wire, chip);
}

void sim_wire_drive(struct sim_wire *wire, unsigned number, enum sim_drive drive, int64_t now_ns)
{
    struct sim_line *line = &wire->lines[number];
    bool edge = (drive == SIM_DRIVE_LOW) != (line->host == SIM_DRIVE_LOW);

    if (drive == line->host)
        return;
    line->host = drive;
    update_line(line, now_ns, 0);

    sim_three_wire_driven(wire, number, edge, now_ns);
}

bool sim_wire_read(struct sim_wire *wire, unsigned number, int64_t now_ns)
{
    struct sim_line *line = &wire->lines[number];

    sim_three_wire_sampled(wire, number, now_ns);
    bool level = sim_line_level(line, now_ns);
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

bool sim_wire_attach(struct sim_wire *wire, struct sim_chip *chip, struct sim_pins pins)
{
    unsigned count = wire->line_count;

    if (pins.stb >= count || pins.clk >= count || pins.din >= count || pins.dout >= count)
        return false;
    if (pins.stb == pins.clk || pins.stb == pins.din || pins.stb == pins.dout ||
        pins.clk == pins.din || pins.clk == pins.dout)
        return false;
    if (pins.din != pins.dout && !(chip->model->traits & SIM_FOUR_WIRE))
        return false;

    chip->pins = pins;
    chip->next_on_stb = wire->lines[pins.stb].strobed;
    wire->lines[pins.stb].strobed = chip;
    return true;
}

void sim_wire_detach(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_chip **link = &wire->lines[chip->pins.stb].strobed;

    sim_three_wire_deselect(wire, chip, now_ns);
    while (*link && *link != chip)
        link = &(*link)->next_on_stb;
    if (*link)
        *link = chip->next_on_stb;
}

static void cut_power(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    sim_three_wire_deselect(wire, chip, now_ns);
    sim_chip_lose_power(chip, now_ns);
}

void sim_wire_inject(struct sim_wire *wire, struct sim_chip *chip, enum sim_fault fault,
                     uint32_t value, int64_t now_ns)
{
    struct sim_line *dout = &wire->lines[chip->pins.dout];

    switch (fault) {
    case SIM_FAULT_BOUNCE_MS:
        chip->keys.bounce_ns = value * SIM_NS_PER_MS;
        break;
    case SIM_FAULT_PLUGGED:
        if (!value || chip->unplugged)
            cut_power(wire, chip, now_ns);
        chip->unplugged = !value;
        break;
    case SIM_FAULT_STUCK_LOW:
        dout->stuck_low = value;
        update_line(dout, now_ns, 0);
        break;
    case SIM_FAULT_RISE_NS:
        dout->rise_ns = value;
        wire->lines[chip->pins.din].rise_ns = value;
        break;
    case SIM_FAULT_POWER_LOSS:
        cut_power(wire, chip, now_ns);
        break;
    case SIM_FAULT_SCRAMBLE:
        sim_chip_scramble(chip);
        break;
    case SIM_FAULT_READ_ONES:
        chip->next_read_ones = ~(uint64_t)0;
        break;
    case SIM_FAULT_READ_FLIP_BIT:
        chip->next_read_flips = value < 64 ? (uint64_t)1 << value : 0;
        break;
    case SIM_FAULT_KEY_SCAN_MS:
        sim_keys_set_scan_period(chip, value * SIM_NS_PER_MS, now_ns);
        break;
    case SIM_FAULT_DROPOUT_MS:
        sim_keys_drop_out(chip, value * SIM_NS_PER_MS, now_ns);
        break;
    case SIM_FAULT_SPARE_BITS:
        chip->spare_bits = (enum sim_spare_bits)value;
        break;
    case SIM_FAULT_NOISE_PPM:
        dout->noise_ppm = value;
        break;
    case SIM_FAULT_SEED:
        chip->random = value;
        dout->noise_random = sim_random(&chip->random);
        break;
    }
}
