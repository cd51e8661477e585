#include "host.h"

void host_start(struct host *host, const char *chip)
{
    *host = (struct host){.pins = {LINE_STB, LINE_CLK, LINE_DIO, LINE_DIO}};
    sim_wire_init(&host->wire, host->lines, LINE_COUNT);
    assert_true(sim_chip_init(&host->chip, chip, 1));
    assert_true(sim_wire_attach(&host->wire, &host->chip, host->pins));
    host_inject(host, SIM_REQUEST_SPARE_BITS, SIM_SPARE_ZEROS);
}

void host_drive(struct host *host, unsigned line, enum sim_drive drive, int64_t then_ns)
{
    sim_wire_drive(&host->wire, line, drive, host->now_ns);
    host->now_ns += then_ns;
}

void host_write_bits(struct host *host, unsigned bits, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        host_drive(host, host->pins.clk, SIM_DRIVE_LOW, 500);
        host_drive(host, host->pins.din, bits >> i & 1 ? SIM_DRIVE_HIGH : SIM_DRIVE_LOW, 100);
        host_drive(host, host->pins.clk, SIM_DRIVE_HIGH, 400);
    }
}

void host_end(struct host *host)
{
    host->now_ns += 600;
    host_drive(host, host->pins.stb, SIM_DRIVE_HIGH, 1000);
}

void host_send(struct host *host, const uint8_t *bytes, size_t count)
{
    host_drive(host, host->pins.stb, SIM_DRIVE_LOW, 0);
    for (size_t i = 0; i < count; i++)
        host_write_bits(host, bytes[i], 8);
    host_end(host);
}

void host_begin_read(struct host *host)
{
    host_drive(host, host->pins.stb, SIM_DRIVE_LOW, 0);
    host_write_bits(host, 0x42, 8);
    host_drive(host, host->pins.dout, SIM_DRIVE_RELEASED, 1600);
}

bool host_read_bit(struct host *host, int64_t low_ns)
{
    host_drive(host, host->pins.clk, SIM_DRIVE_LOW, low_ns);
    bool bit = sim_wire_read(&host->wire, host->pins.dout, host->now_ns);
    host_drive(host, host->pins.clk, SIM_DRIVE_HIGH, 400);
    return bit;
}

uint64_t host_read_keys(struct host *host, unsigned bytes)
{
    uint64_t bits = 0;
    host_begin_read(host);
    for (unsigned i = 0; i < 8 * bytes; i++)
        bits |= (uint64_t)host_read_bit(host, 300 + 1200) << i;
    host_end(host);
    return bits;
}

void host_clear_ram(struct host *host, size_t bytes)
{
    const uint8_t zeros[1 + SIM_RAM_BYTES_MAX] = {0xC0};
    host_send(host, BYTES(0x40));
    host_send(host, zeros, 1 + bytes);
}

void host_set_key(struct host *host, const char *name, bool down)
{
    int key = sim_chip_key_find(&host->chip, name);
    assert_true(key >= 0);
    sim_chip_set_key(&host->chip, key, down, host->now_ns);
}

void host_inject(struct host *host, enum sim_request_type fault, uint32_t value)
{
    sim_wire_inject(&host->wire, &host->chip, fault, value, host->now_ns);
}

void assert_no_breach(const struct host *host)
{
    struct sim_account account = sim_chip_account(&host->chip);
    if (account.breaches)
        fail_msg("breach: %s", account.last_breach);
}

void assert_one_breach(const struct host *host, const char *part)
{
    assert_contains(sim_chip_account(&host->chip).last_breach, part);
    assert_int_equal(sim_chip_account(&host->chip).breaches, 1);
}

void assert_ram(const struct sim_chip *chip, const uint8_t *start, size_t count)
{
    uint8_t expected[SIM_RAM_BYTES_MAX] = {0};
    struct sim_display display = sim_chip_display(chip);
    memcpy(expected, start, count);
    assert_memory_equal(display.ram, expected, sizeof(expected));
}
