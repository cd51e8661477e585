#include "two_wire_host.h"

void two_wire_start(struct two_wire_host *two, const char *chip)
{
    *two = (struct two_wire_host){
        .msb_first = strstr(chip, "650") || strstr(chip, "fd655"),
        .acks = strcmp(chip, "tm1640") != 0,
        .high = SIM_DRIVE_HIGH,
        .step_ns = 2000,
    };
    host_start(&two->host, chip);
    assert_true(sim_chip_is_two_wire(&two->host.chip));
}

static void set(struct two_wire_host *two, unsigned line, bool level)
{
    host_drive(&two->host, line, level ? two->high : SIM_DRIVE_LOW, two->step_ns);
}

void two_wire_begin(struct two_wire_host *two)
{
    set(two, two->host.pins.din, false);
}

void two_wire_end(struct two_wire_host *two)
{
    set(two, two->host.pins.clk, false);
    set(two, two->host.pins.din, false);
    set(two, two->host.pins.clk, true);
    set(two, two->host.pins.din, true);
}

void two_wire_write_bits(struct two_wire_host *two, unsigned bits, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        set(two, two->host.pins.clk, false);
        set(two, two->host.pins.din, bits >> i & 1);
        set(two, two->host.pins.clk, true);
    }
}

bool two_wire_read_bit(struct two_wire_host *two)
{
    struct host *host = &two->host;

    /* A high line is let go before CLK falls. A low one after, or that would be a stop. */
    if (host->lines[host->pins.din].host == SIM_DRIVE_HIGH)
        host_drive(host, host->pins.din, SIM_DRIVE_RELEASED, 0);
    set(two, host->pins.clk, false);
    host_drive(host, host->pins.din, SIM_DRIVE_RELEASED, two->step_ns);
    bool level = sim_wire_read(&host->wire, host->pins.din, host->now_ns);
    set(two, host->pins.clk, true);
    return level;
}

bool two_wire_write_byte(struct two_wire_host *two, uint8_t byte)
{
    for (unsigned i = 0; i < 8; i++)
        two_wire_write_bits(two, byte >> (two->msb_first ? 7 - i : i), 1);
    return two->acks && !two_wire_read_bit(two);
}

bool two_wire_send(struct two_wire_host *two, const uint8_t *bytes, size_t count)
{
    bool acknowledged = true;

    two_wire_begin(two);
    for (size_t i = 0; i < count; i++)
        acknowledged &= two_wire_write_byte(two, bytes[i]);
    two_wire_end(two);
    return acknowledged;
}

uint8_t two_wire_read_key(struct two_wire_host *two)
{
    uint8_t byte = 0;

    two_wire_begin(two);
    two_wire_write_byte(two, two->msb_first ? 0x4F : 0x42);
    for (unsigned i = 0; i < 8; i++)
        byte |= two_wire_read_bit(two) << (two->msb_first ? 7 - i : i);
    two_wire_read_bit(two);
    two_wire_end(two);
    return byte;
}

void two_wire_start_lit(struct two_wire_host *two, const char *chip, unsigned grids)
{
    const uint8_t frame[1 + SIM_RAM_BYTES_MAX] = {0xC0, 0x3F};

    two_wire_start(two, chip);
    if (!two->msb_first) {
        two_wire_send(two, BYTES(0x40));
        two_wire_send(two, frame, 1 + grids);
        two_wire_send(two, BYTES(0x8F));
        return;
    }
    if (strcmp(chip, "fd655") == 0)
        two_wire_send(two, BYTES(0x48, 0x01));
    for (unsigned grid = 0; grid < grids; grid++)
        two_wire_send(two, BYTES(0x70 - 2 * (grids - grid), frame[1 + grid]));
    two_wire_send(two, BYTES(0x48, 0x01));
}
