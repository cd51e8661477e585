/* Levels on the lines, and what each edge means to the chips whose STB is low. */
#include "sim/wire.h"

#include "internal.h"
#include "model.h"

enum {
    CLOCK_PULSE_NS = 400,
    CLOCK_PERIOD_NS = 1000,
    STROBE_HIGH_NS = 1000,
    SETUP_NS = 100,
    HOLD_NS = 100,
    CLOCK_TO_STROBE_NS = 1000,
    OUTPUT_DELAY_NS = 300,
    READ_WAIT_NS = 2000, /* Titan's figure; the other datasheets say 1 us */
};

static const int64_t long_ago_ns = -1000000000000;

static void require_ns(struct sim_chip *chip, int64_t elapsed_ns, int64_t minimum_ns,
                       const char *breach)
{
    if (elapsed_ns < minimum_ns)
        sim_chip_breach(chip, breach);
}

static bool line_level(const struct sim_line *line, int64_t now_ns)
{
    return now_ns >= line->settles_at_ns ? line->level : line->earlier_level;
}

/* Follows a change in who drives the line, which takes effect after delay_ns. */
static void line_update(struct sim_line *line, int64_t now_ns, int64_t delay_ns)
{
    bool level = line->host != SIM_DRIVE_LOW && !line->chips_pulling_low && !line->stuck_low;
    int64_t settles_at_ns = now_ns + delay_ns;

    if (level && line->host == SIM_DRIVE_RELEASED)
        settles_at_ns += line->rise_ns;
    if (level != line->level) {
        line->earlier_level = line_level(line, now_ns);
        line->level = level;
        line->settles_at_ns = settles_at_ns;
    } else if (settles_at_ns < line->settles_at_ns) {
        line->settles_at_ns = settles_at_ns;
    }
}

static void check_contention(const struct sim_wire *wire, struct sim_chip *chip)
{
    if (chip->pulling_low && wire->lines[chip->pins.dout].host == SIM_DRIVE_HIGH)
        sim_chip_breach(chip, "host drives the data line high while the chip pulls it low");
}

static void set_output(struct sim_wire *wire, struct sim_chip *chip, bool level, int64_t now_ns,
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
    line_update(line, now_ns, delay_ns);
    check_contention(wire, chip);
}

static void clock_fell(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_transfer *transfer = &chip->transfer;
    int64_t high_ns = now_ns - transfer->rose_at_ns;

    require_ns(chip, high_ns, CLOCK_PULSE_NS, "clock high for under 400 ns");
    transfer->fell_at_ns = now_ns;
    if (transfer->phase != SIM_PHASE_READ)
        return;

    if (transfer->bit_count == 0)
        require_ns(chip, high_ns, READ_WAIT_NS, "first key bit within 2 us of the command");
    bool past_end = transfer->bit_count >= 8U * chip->model->key_bytes;
    set_output(wire, chip, past_end || transfer->bits & 1, now_ns, OUTPUT_DELAY_NS);
}

static void sample_input(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_transfer *transfer = &chip->transfer;
    const struct sim_line *line = &wire->lines[chip->pins.din];

    if (line->stuck_low) {
        transfer->garbled = true;
        sim_chip_excuse_driver(chip);
    }
    require_ns(chip, now_ns - line->settles_at_ns, SETUP_NS, "data set up for under 100 ns");
    transfer->sampled_at_ns = now_ns;
    transfer->bits |= (uint64_t)line_level(line, now_ns) << transfer->bit_count;
    if (++transfer->bit_count < 8)
        return;

    uint8_t byte = (uint8_t)transfer->bits;
    transfer->bits = 0;
    transfer->bit_count = 0;
    sim_chip_receive(chip, byte, now_ns);
}

static void clock_rose(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_transfer *transfer = &chip->transfer;

    require_ns(chip, now_ns - transfer->rose_at_ns, CLOCK_PERIOD_NS, "clock period under 1 us");
    require_ns(chip, now_ns - transfer->fell_at_ns, CLOCK_PULSE_NS, "clock low for under 400 ns");
    transfer->rose_at_ns = now_ns;

    if (transfer->phase == SIM_PHASE_READ) {
        transfer->bits >>= 1;
        if (transfer->bit_count++ == 8U * chip->model->key_bytes)
            sim_chip_breach(chip, "more key bytes read than the chip has");
    } else if (transfer->phase != SIM_PHASE_IGNORING) {
        sample_input(wire, chip, now_ns);
    }
}

static bool share_a_line(const struct sim_pins *a, const struct sim_pins *b)
{
    return a->clk == b->clk || a->din == b->din || a->dout == b->dout || a->din == b->dout ||
           a->dout == b->din;
}

static void strobe_fell(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    if (chip->unplugged)
        return;
    chip->transfer = (struct sim_transfer){
        .phase = SIM_PHASE_COMMAND,
        .rose_at_ns = long_ago_ns,
        .fell_at_ns = long_ago_ns,
        .sampled_at_ns = long_ago_ns,
    };
    require_ns(chip, now_ns - wire->lines[chip->pins.stb].released_at_ns, STROBE_HIGH_NS,
               "STB high for under 1 us");
    for (const struct sim_chip *other = wire->selected; other; other = other->next_selected)
        if (share_a_line(&chip->pins, &other->pins))
            sim_chip_breach(chip, "two STB lines low on one bus");
    chip->next_selected = wire->selected;
    wire->selected = chip;
}

/* Returns whether the chip was listening. */
static bool deselect(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_chip **link = &wire->selected;
    while (*link && *link != chip)
        link = &(*link)->next_selected;
    if (!*link)
        return false;

    *link = chip->next_selected;
    set_output(wire, chip, true, now_ns, 0);
    if (chip->transfer.changed_display)
        sim_chip_note_display(chip);
    return true;
}

static void strobe_rose(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    const struct sim_transfer *transfer = &chip->transfer;

    if (!deselect(wire, chip, now_ns))
        return;
    require_ns(chip, now_ns - transfer->rose_at_ns, CLOCK_TO_STROBE_NS,
               "STB raised within 1 us of the last clock");
    if (transfer->phase != SIM_PHASE_READ && transfer->bit_count)
        sim_chip_breach(chip, "STB raised in the middle of a byte");
}

void sim_wire_drive(struct sim_wire *wire, unsigned number, enum sim_drive drive, int64_t now_ns)
{
    struct sim_line *line = &wire->lines[number];
    bool high = drive != SIM_DRIVE_LOW;
    bool edge = high != (line->host != SIM_DRIVE_LOW);

    if (drive == line->host)
        return;
    line->host = drive;
    line_update(line, now_ns, 0);

    for (struct sim_chip *chip = wire->selected; chip; chip = chip->next_selected) {
        if (number == chip->pins.dout)
            check_contention(wire, chip);
        if (!edge)
            continue;
        if (number == chip->pins.din)
            require_ns(chip, line->settles_at_ns - chip->transfer.sampled_at_ns, HOLD_NS,
                       "data held for under 100 ns");
        else if (number == chip->pins.clk && high)
            clock_rose(wire, chip, now_ns);
        else if (number == chip->pins.clk)
            clock_fell(wire, chip, now_ns);
    }

    if (!edge)
        return;
    if (high)
        line->released_at_ns = now_ns;
    for (struct sim_chip *chip = line->strobed; chip; chip = chip->next_on_stb) {
        if (high)
            strobe_rose(wire, chip, now_ns);
        else
            strobe_fell(wire, chip, now_ns);
    }
}

bool sim_wire_read(struct sim_wire *wire, unsigned number, int64_t now_ns)
{
    for (struct sim_chip *chip = wire->selected; chip; chip = chip->next_selected)
        if (number == chip->pins.dout && chip->transfer.phase == SIM_PHASE_READ)
            require_ns(chip, now_ns - chip->transfer.fell_at_ns, OUTPUT_DELAY_NS,
                       "key bit read within 300 ns of the falling clock");
    return line_level(&wire->lines[number], now_ns);
}

void sim_wire_init(struct sim_wire *wire, struct sim_line *lines, unsigned line_count)
{
    *wire = (struct sim_wire){.lines = lines, .line_count = line_count};
    for (unsigned i = 0; i < line_count; i++)
        lines[i] = (struct sim_line){
            .host = SIM_DRIVE_RELEASED,
            .rise_ns = SIM_RISE_NS_DEFAULT,
            .level = true,
            .settles_at_ns = long_ago_ns,
            .released_at_ns = long_ago_ns,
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
    if (pins.din != pins.dout && !chip->model->four_wire)
        return false;

    chip->pins = pins;
    chip->next_on_stb = wire->lines[pins.stb].strobed;
    wire->lines[pins.stb].strobed = chip;
    return true;
}

void sim_wire_detach(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_chip **link = &wire->lines[chip->pins.stb].strobed;

    deselect(wire, chip, now_ns);
    while (*link && *link != chip)
        link = &(*link)->next_on_stb;
    if (*link)
        *link = chip->next_on_stb;
}

static void cut_power(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    deselect(wire, chip, now_ns);
    sim_chip_lose_power(chip);
}

void sim_wire_inject(struct sim_wire *wire, struct sim_chip *chip, enum sim_fault fault,
                     uint32_t value, int64_t now_ns)
{
    struct sim_line *dout = &wire->lines[chip->pins.dout];

    switch (fault) {
    case SIM_FAULT_BOUNCE_MS:
        chip->keys.bounce_ns = (int64_t)value * 1000000;
        break;
    case SIM_FAULT_PLUGGED:
        if (!value)
            cut_power(wire, chip, now_ns);
        chip->unplugged = !value;
        break;
    case SIM_FAULT_STUCK_LOW:
        dout->stuck_low = value;
        line_update(dout, now_ns, 0);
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
    }
}
