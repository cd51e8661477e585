/* What each edge means to the three-wire chips, which listen while their STB is low. */
#include "internal.h"

enum {
    CLOCK_PULSE_NS = 400,
    SLOW_CLOCK_PULSE_NS = 500,
    CLOCK_PERIOD_NS = 1000,
    STROBE_HIGH_NS = 1000,
    SETUP_NS = 100,
    HOLD_NS = 100,
    CLOCK_TO_STROBE_NS = 1000,
    OUTPUT_DELAY_NS = 300,
    READ_WAIT_NS = 2000, /* Titan's figure; the other datasheets say 1 us */
};

static int64_t pulse_ns(const struct sim_chip *chip)
{
    return chip->model->traits & SIM_SLOW_PULSES ? SLOW_CLOCK_PULSE_NS : CLOCK_PULSE_NS;
}

static void clock_fell(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_transfer *transfer = &chip->transfer;
    int64_t high_ns = now_ns - transfer->rose_at_ns;

    sim_chip_require_ns(chip, high_ns, pulse_ns(chip), "clock high for too short a time");
    transfer->fell_at_ns = now_ns;
    if (transfer->phase != SIM_PHASE_READ)
        return;

    if (transfer->bit_count == 0)
        sim_chip_require_ns(chip, high_ns, READ_WAIT_NS,
                            "first key bit within 2 us of the command");
    bool past_end = transfer->bit_count >= 8U * chip->model->keys.bytes;
    sim_wire_set_output(wire, chip, past_end || transfer->bits & 1, now_ns, OUTPUT_DELAY_NS);
}

static void sample_input(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_transfer *transfer = &chip->transfer;
    const struct sim_line *line = &wire->lines[chip->pins.din];

    if (line->stuck_low) {
        transfer->garbled = true;
        sim_chip_excuse_driver(chip);
    }
    sim_chip_require_ns(chip, now_ns - line->settles_at_ns, SETUP_NS,
                        "data set up for under 100 ns");
    transfer->sampled_at_ns = now_ns;
    transfer->bits |= (uint64_t)sim_line_level(line, now_ns) << transfer->bit_count;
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

    sim_chip_require_ns(chip, now_ns - transfer->rose_at_ns, CLOCK_PERIOD_NS,
                        "clock period under 1 us");
    sim_chip_require_ns(chip, now_ns - transfer->fell_at_ns, pulse_ns(chip),
                        "clock low for too short a time");
    transfer->rose_at_ns = now_ns;

    if (transfer->phase == SIM_PHASE_READ) {
        transfer->bits >>= 1;
        if (transfer->bit_count++ == 8U * chip->model->keys.bytes)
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
        .rose_at_ns = SIM_LONG_AGO_NS,
        .fell_at_ns = SIM_LONG_AGO_NS,
        .sampled_at_ns = SIM_LONG_AGO_NS,
    };
    sim_chip_require_ns(chip, now_ns - wire->lines[chip->pins.stb].released_at_ns, STROBE_HIGH_NS,
                        "STB high for under 1 us");
    for (const struct sim_chip *other = wire->selected; other; other = other->next_selected)
        if (share_a_line(&chip->pins, &other->pins))
            sim_chip_breach(chip, "two STB lines low on one bus");
    chip->next_selected = wire->selected;
    wire->selected = chip;
}

bool sim_three_wire_deselect(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    struct sim_chip **link = &wire->selected;
    while (*link && *link != chip)
        link = &(*link)->next_selected;
    if (!*link)
        return false;

    *link = chip->next_selected;
    sim_wire_set_output(wire, chip, true, now_ns, 0);
    if (chip->transfer.changed_display)
        sim_chip_note_display(chip);
    return true;
}

static void strobe_rose(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    const struct sim_transfer *transfer = &chip->transfer;

    if (!sim_three_wire_deselect(wire, chip, now_ns))
        return;
    sim_chip_require_ns(chip, now_ns - transfer->rose_at_ns, CLOCK_TO_STROBE_NS,
                        "STB raised within 1 us of the last clock");
    if (transfer->phase != SIM_PHASE_READ && transfer->bit_count)
        sim_chip_breach(chip, "STB raised in the middle of a byte");
    /* No datasheet forbids it, but no driver in the field does it. */
    if (transfer->phase == SIM_PHASE_READ && transfer->bit_count % 8)
        sim_chip_breach(chip, "key read ended in the middle of a byte");
}

void sim_three_wire_driven(struct sim_wire *wire, unsigned number, bool edge, int64_t now_ns)
{
    struct sim_line *line = &wire->lines[number];
    bool high = line->host != SIM_DRIVE_LOW;

    for (struct sim_chip *chip = wire->selected; chip; chip = chip->next_selected) {
        if (number == chip->pins.dout)
            sim_wire_check_contention(wire, chip, now_ns);
        if (!edge)
            continue;
        if (number == chip->pins.din)
            sim_chip_require_ns(chip, line->settles_at_ns - chip->transfer.sampled_at_ns, HOLD_NS,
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

void sim_three_wire_sampled(struct sim_wire *wire, unsigned number, int64_t now_ns)
{
    for (struct sim_chip *chip = wire->selected; chip; chip = chip->next_selected)
        if (number == chip->pins.dout && chip->transfer.phase == SIM_PHASE_READ)
            sim_chip_require_ns(chip, now_ns - chip->transfer.fell_at_ns, OUTPUT_DELAY_NS,
                                "key bit read within 300 ns of the falling clock");
}
