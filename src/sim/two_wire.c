/*
 * What each edge means to the two-wire chips.
 *
 *          start  bit 1     bit 8   ACK     stop
 *   CLK  ‾‾‾‾‾\___/‾‾\_ ... _/‾‾\___/‾‾\___/‾‾‾‾‾‾
 *   DIO  ‾‾\____X======X ... X===\______/\____/‾‾‾
 *                                 chip
 *
 * These lines can be slow, so an edge may reach the chip long after the host's call, and after an
 * edge that the host made later on the other line. Each chip therefore keeps the levels that it has
 * seen, and works through the edges in the order in which they arrive.
 */
#include "internal.h"

enum { BYTE_CLOCKS = 8, ACK_CLOCK = 9 };

static bool is_msb_first(const struct sim_chip *chip)
{
    return chip->model->two_wire->commands != SIM_COMMANDS_TM16XX;
}

/* The place in a byte of the bit that the next rising clock edge is for. */
static unsigned next_bit(const struct sim_chip *chip)
{
    return is_msb_first(chip) ? 7 - chip->transfer.bit_count : chip->transfer.bit_count;
}

static void set_output(struct sim_wire *wire, struct sim_chip *chip, bool level, int64_t at_ns)
{
    const struct sim_two_wire *timing = chip->model->two_wire;
    sim_wire_set_output(wire, chip, level, at_ns, level ? timing->let_go_ns : timing->pull_low_ns);
}

static bool ack_ends_at_rise(const struct sim_chip *chip)
{
    return is_msb_first(chip) && chip->variants & SIM_VARIANT_ACK_ENDS_AT_RISE;
}

/* Done at each byte, not at the stop: that may still be on its way when the caller looks. */
static void note_display(struct sim_chip *chip)
{
    uint64_t changes = chip->account.changes;

    sim_chip_note_display(chip);
    if (chip->transfer.counted_change)
        chip->account.changes = changes;
    chip->transfer.counted_change |= chip->account.changes != changes;
    chip->transfer.changed_display = false;
}

static void receive_bit(struct sim_chip *chip, int64_t at_ns)
{
    struct sim_transfer *transfer = &chip->transfer;

    if (transfer->garbled)
        sim_chip_excuse_driver(chip);
    sim_chip_require_ns(chip, at_ns - chip->inputs.dio_changed_ns, chip->model->two_wire->setup_ns,
                        "data set up for too short a time");
    transfer->bits |= (uint64_t)chip->inputs.dio << next_bit(chip);
    if (++transfer->bit_count < BYTE_CLOCKS)
        return;

    uint8_t byte = (uint8_t)transfer->bits;
    transfer->bits = 0;
    sim_chip_receive(chip, byte, at_ns);
    transfer->acknowledges =
        transfer->phase != SIM_PHASE_IGNORING || !(chip->variants & SIM_VARIANT_NO_ACK_IF_REJECTED);
    if (transfer->changed_display)
        note_display(chip);
}

static void clock_rose(struct sim_wire *wire, struct sim_chip *chip, int64_t at_ns)
{
    const struct sim_two_wire *timing = chip->model->two_wire;
    struct sim_transfer *transfer = &chip->transfer;
    int64_t period_ns = at_ns - transfer->rose_at_ns;

    if (transfer->sending)
        sim_chip_require_ns(chip, period_ns, timing->read_period_ns,
                            "key read at too fast a clock");
    else
        sim_chip_require_ns(chip, period_ns, timing->period_ns, "clock period too short");
    sim_chip_require_ns(chip, at_ns - transfer->fell_at_ns, timing->pulse_ns,
                        "clock low for too short a time");
    transfer->rose_at_ns = at_ns;

    if (transfer->bit_count == BYTE_CLOCKS) {
        transfer->bit_count = ACK_CLOCK;
        if (ack_ends_at_rise(chip))
            set_output(wire, chip, true, at_ns);
    } else if (transfer->sending) {
        transfer->bit_count++;
    } else {
        receive_bit(chip, at_ns);
    }
}

static void check_clock_high(struct sim_chip *chip, int64_t fell_at_ns)
{
    const struct sim_two_wire *timing = chip->model->two_wire;
    const struct sim_transfer *transfer = &chip->transfer;
    int64_t high_ns = fell_at_ns - transfer->rose_at_ns;

    sim_chip_require_ns(chip, fell_at_ns - transfer->started_at_ns, timing->start_stop_ns,
                        "start held for too short a time");
    if (high_ns < timing->pulse_ns)
        sim_chip_breach(chip, "clock high for too short a time");
    else if (transfer->bit_count >= BYTE_CLOCKS || chip->variants & SIM_VARIANT_WAIT_AT_EVERY_BIT)
        sim_chip_require_ns(chip, high_ns, timing->wait_ns, "clock fell within the wait of 1 us");
}

static void begin_byte(struct sim_transfer *transfer)
{
    if (transfer->sending) {
        transfer->phase = SIM_PHASE_COMPLETE;
        transfer->bits = 0;
    }
    transfer->sending = transfer->phase == SIM_PHASE_READ;
    transfer->bit_count = 0;
}

static void clock_fell(struct sim_wire *wire, struct sim_chip *chip, int64_t at_ns)
{
    struct sim_transfer *transfer = &chip->transfer;
    unsigned clocks = chip->model->traits & SIM_NO_ACK ? BYTE_CLOCKS : ACK_CLOCK;

    check_clock_high(chip, at_ns);
    transfer->fell_at_ns = at_ns;
    if (transfer->bit_count == clocks)
        begin_byte(transfer);

    bool level;
    if (transfer->bit_count < BYTE_CLOCKS)
        level = !transfer->sending || transfer->bits >> next_bit(chip) & 1;
    else if (transfer->sending)
        level = is_msb_first(chip) && chip->variants & SIM_VARIANT_NO_ACK_AFTER_KEY;
    else
        level = !transfer->acknowledges;
    set_output(wire, chip, level, at_ns);
}

/* A stop needs a rising clock edge of its own, which the chip takes for the first bit of a byte. */
static void check_frame_is_whole(const struct sim_wire *wire, struct sim_chip *chip)
{
    const struct sim_transfer *transfer = &chip->transfer;
    unsigned clocks = chip->model->traits & SIM_NO_ACK ? BYTE_CLOCKS : ACK_CLOCK;

    /* On a noisy line the host may have missed an ACK, and is right to give up. */
    if (transfer->phase == SIM_PHASE_IGNORING || wire->lines[chip->pins.din].noise_ppm)
        return;
    if (transfer->bit_count > 1 && transfer->bit_count < clocks)
        sim_chip_breach(chip, "start or stop in the middle of a byte");
    else if (transfer->phase == SIM_PHASE_READ && !(transfer->sending && transfer->bit_count > 1))
        sim_chip_breach(chip, "key read ended before its byte");
    else if (transfer->phase == SIM_PHASE_DATA && !transfer->data_bytes && is_msb_first(chip))
        sim_chip_breach(chip, "command without its value");
}

/* DIO has changed while CLK is high: a start if it fell, a stop if it rose. */
static void start_or_stop(struct sim_wire *wire, struct sim_chip *chip, int64_t at_ns)
{
    const struct sim_two_wire *timing = chip->model->two_wire;
    struct sim_inputs *inputs = &chip->inputs;
    struct sim_transfer *transfer = &chip->transfer;
    int64_t high_ns = at_ns - inputs->clk_changed_ns;
    bool was_in_frame = inputs->in_frame;

    /* The chip ignores its own pulling, and an ACK that it ends while CLK is high. */
    if (was_in_frame && (chip->pulling_low || (inputs->dio && transfer->bit_count == ACK_CLOCK &&
                                               ack_ends_at_rise(chip))))
        return;
    if (was_in_frame && high_ns < timing->hold_ns)
        sim_chip_breach(chip, "data held for too short a time");
    else if (was_in_frame)
        check_frame_is_whole(wire, chip);

    inputs->in_frame = !inputs->dio;
    if (inputs->in_frame)
        *transfer = (struct sim_transfer){
            .phase = SIM_PHASE_COMMAND,
            .garbled = wire->lines[chip->pins.din].stuck_low,
            .started_at_ns = at_ns,
            .rose_at_ns = SIM_LONG_AGO_NS,
            .fell_at_ns = SIM_LONG_AGO_NS,
        };
    if (inputs->in_frame || (was_in_frame && high_ns >= timing->hold_ns))
        sim_chip_require_ns(chip, high_ns, timing->start_stop_ns,
                            "start or stop set up for too short a time");
}

static bool has_arrived(const struct sim_line *line, bool seen, int64_t now_ns)
{
    return line->level != seen && line->settles_at_ns <= now_ns;
}

/* Acts on the earliest edge that the chip has not seen yet. False if there is none. */
static bool take_edge(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    const struct sim_line *clk = &wire->lines[chip->pins.clk];
    const struct sim_line *dio = &wire->lines[chip->pins.din];
    struct sim_inputs *inputs = &chip->inputs;
    bool on_clk = has_arrived(clk, inputs->clk, now_ns);
    bool on_dio = has_arrived(dio, inputs->dio, now_ns);

    /* Of two edges at one instant, DIO's counts as made while CLK was low. */
    if (on_clk && (!on_dio || clk->settles_at_ns < dio->settles_at_ns + inputs->clk)) {
        inputs->clk = clk->level;
        inputs->clk_changed_ns = clk->settles_at_ns;
        if (inputs->in_frame && inputs->clk)
            clock_rose(wire, chip, clk->settles_at_ns);
        else if (inputs->in_frame)
            clock_fell(wire, chip, clk->settles_at_ns);
    } else if (on_dio) {
        inputs->dio = dio->level;
        inputs->dio_changed_ns = dio->settles_at_ns;
        if (inputs->clk && !chip->unplugged && dio->settles_at_ns >= inputs->deaf_until_ns)
            start_or_stop(wire, chip, dio->settles_at_ns);
    }
    return on_clk || on_dio;
}

void sim_two_wire_catch_up(struct sim_wire *wire, unsigned number, int64_t now_ns)
{
    const struct sim_line *line = &wire->lines[number];

    for (struct sim_chip *chip = line->two_wire_clocked; chip; chip = chip->next_on_clk)
        while (take_edge(wire, chip, now_ns))
            continue;
    for (struct sim_chip *chip = line->two_wire_data; chip; chip = chip->next_on_dio)
        while (take_edge(wire, chip, now_ns))
            continue;
}

void sim_two_wire_abort(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns)
{
    chip->inputs.in_frame = false;
    sim_wire_set_output(wire, chip, true, now_ns, 0);
}
