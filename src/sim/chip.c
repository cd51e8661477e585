/* The chip's registers, and the commands that set them. */
#include "internal.h"
#include "model.h"

enum {
    COMMAND_KIND = 0xC0,
    COMMAND_MODE = 0x00,
    COMMAND_DATA = 0x40,
    COMMAND_CONTROL = 0x80,
    COMMAND_UNUSED_BITS = 0x30,
    DATA_FORBIDDEN = 0x01,
    DATA_READ = 0x02,
    DATA_FIXED_ADDRESS = 0x04,
    DATA_TEST_MODE = 0x08,
    CONTROL_PULSE_WIDTH = 0x07,
    CONTROL_ON = 0x08,
    ADDRESS_BITS = 0x0F,
};

/* A counter through MurmurHash3's finalizer. Noise needs rare events that are independent. */
uint32_t sim_random(uint32_t *state)
{
    uint32_t bits = *state += 0x9E3779B9U;
    bits = (bits ^ bits >> 16) * 0x85EBCA6BU;
    bits = (bits ^ bits >> 13) * 0xC2B2AE35U;
    return bits ^ bits >> 16;
}

uint32_t sim_random_below(uint32_t *state, uint32_t limit)
{
    return (uint32_t)((uint64_t)sim_random(state) * limit >> 32);
}

void sim_chip_breach(struct sim_chip *chip, const char *text)
{
    if (chip->transfer.garbled)
        return;
    chip->account.breaches++;
    chip->account.last_breach = text;
}

void sim_chip_require_ns(struct sim_chip *chip, int64_t elapsed_ns, int64_t minimum_ns,
                         const char *breach)
{
    if (elapsed_ns < minimum_ns)
        sim_chip_breach(chip, breach);
}

static uint16_t all_addresses(const struct sim_chip *chip)
{
    return (uint16_t)((1U << chip->model->ram_bytes) - 1);
}

static void randomise_ram(struct sim_chip *chip)
{
    for (unsigned address = 0; address < chip->model->ram_bytes; address++)
        chip->registers.ram[address] = (uint8_t)sim_random(&chip->random);
}

static void power_on(struct sim_chip *chip)
{
    uint8_t modes = chip->model->modes;
    chip->registers = (struct sim_registers){.mode = (uint8_t)(modes ? modes - 1 : 0)};
    randomise_ram(chip);
}

bool sim_chip_init(struct sim_chip *chip, const char *name, uint32_t seed)
{
    const struct sim_model *model = sim_model_find(name);
    if (!model)
        return false;
    *chip = (struct sim_chip){.model = model, .random = seed, .keys.chosen = -1};
    chip->strict = SIM_STRICT;
    power_on(chip);
    return true;
}

void sim_chip_excuse_driver(struct sim_chip *chip)
{
    chip->registers.written = all_addresses(chip);
    chip->registers.excused = true;
}

void sim_chip_lose_power(struct sim_chip *chip, int64_t now_ns)
{
    power_on(chip);
    sim_keys_forget(chip, now_ns);
    sim_chip_excuse_driver(chip);
    sim_chip_note_display(chip);
}

void sim_chip_scramble(struct sim_chip *chip)
{
    struct sim_registers *registers = &chip->registers;
    unsigned modes = chip->model->modes;

    randomise_ram(chip);
    if (modes > 1) {
        unsigned step = 1 + sim_random_below(&chip->random, modes - 1);
        registers->mode = (uint8_t)((registers->mode + step) % modes);
    }
    registers->fixed_address = !registers->fixed_address;
    sim_chip_excuse_driver(chip);
    sim_chip_note_display(chip);
}

struct sim_display sim_chip_display(const struct sim_chip *chip)
{
    const struct sim_registers *registers = &chip->registers;
    struct sim_display display = {
        .brightness = (uint8_t)(registers->pulse_width + 1),
        .on = registers->on,
    };
    for (unsigned address = 0; address < SIM_RAM_BYTES_MAX; address++)
        display.ram[address] =
            registers->ram[address] & sim_model_outputs(chip->model, registers->mode, address);
    return display;
}

struct sim_account sim_chip_account(const struct sim_chip *chip)
{
    return chip->account;
}

void sim_chip_note_display(struct sim_chip *chip)
{
    struct sim_display display = sim_chip_display(chip);
    bool changed = false;

    for (unsigned address = 0; address < SIM_RAM_BYTES_MAX; address++) {
        if (!display.on)
            display.ram[address] = 0;
        if (display.ram[address] != chip->visible.ram[address] ||
            (display.ram[address] && display.brightness != chip->visible.brightness))
            changed = true;
    }
    chip->visible = display;
    if (changed)
        chip->account.changes++;
}

static enum sim_phase reject(struct sim_chip *chip, const char *breach)
{
    sim_chip_breach(chip, breach);
    return SIM_PHASE_IGNORING;
}

static enum sim_phase set_mode(struct sim_chip *chip, uint8_t mode)
{
    if (!chip->model->modes)
        return reject(chip, "mode command to a chip that has none");
    if (mode >= chip->model->modes)
        return reject(chip, "display mode that the chip lacks");

    if (mode != chip->registers.mode ||
        (chip->strict && chip->model->traits & SIM_ANY_MODE_TURNS_OFF)) {
        chip->registers.mode = mode;
        chip->registers.on = false;
        chip->transfer.changed_display = true;
    }
    return SIM_PHASE_COMPLETE;
}

static enum sim_phase set_data(struct sim_chip *chip, uint8_t command, int64_t now_ns)
{
    if (command & DATA_FORBIDDEN)
        return reject(chip, "forbidden data command: B1 and B0 are 01 or 11");
    if (command & DATA_TEST_MODE)
        return reject(chip, "forbidden data command: test mode");
    if (command & DATA_READ && !chip->model->keys.bytes)
        return reject(chip, "key read from a chip that has no keys");

    chip->registers.fixed_address = command & DATA_FIXED_ADDRESS;
    chip->registers.writing = !(command & DATA_READ);
    chip->registers.excused = false;
    if (chip->registers.writing)
        return SIM_PHASE_COMPLETE;

    chip->transfer.bits = sim_keys_read(chip, now_ns) ^ chip->next_read_flips;
    chip->transfer.bits |= chip->next_read_ones;
    chip->next_read_flips = 0;
    chip->next_read_ones = 0;
    return SIM_PHASE_READ;
}

static enum sim_phase set_control(struct sim_chip *chip, uint8_t command)
{
    chip->registers.on = command & CONTROL_ON;
    chip->registers.pulse_width = command & CONTROL_PULSE_WIDTH;
    chip->transfer.changed_display = true;
    if (chip->registers.on && chip->registers.written != all_addresses(chip))
        sim_chip_breach(chip, "display turned on before all RAM was written");
    return SIM_PHASE_COMPLETE;
}

static enum sim_phase set_address(struct sim_chip *chip, uint8_t command)
{
    chip->registers.address = command & ADDRESS_BITS;
    if (chip->registers.address >= chip->model->ram_bytes)
        return reject(chip, "address past the end of RAM");
    return SIM_PHASE_DATA;
}

static enum sim_phase run_command(struct sim_chip *chip, uint8_t command, int64_t now_ns)
{
    if (command & COMMAND_UNUSED_BITS)
        return reject(chip, "command with B5 or B4 set");

    switch (command & COMMAND_KIND) {
    case COMMAND_MODE:
        return set_mode(chip, command);
    case COMMAND_DATA:
        return set_data(chip, command, now_ns);
    case COMMAND_CONTROL:
        return set_control(chip, command);
    default:
        return set_address(chip, command);
    }
}

static enum sim_phase store_data(struct sim_chip *chip, uint8_t byte)
{
    struct sim_registers *registers = &chip->registers;

    if (!registers->writing && !registers->excused)
        return reject(chip, "display data without a write command before it");
    if (registers->address >= chip->model->ram_bytes)
        return reject(chip, "data past the end of RAM");
    if (byte & ~sim_model_wired_bits(chip->model, registers->address))
        sim_chip_breach(chip, "RAM bit set that has no output");

    registers->ram[registers->address] = byte;
    registers->written |= (uint16_t)(1U << registers->address);
    chip->transfer.changed_display = true;
    if (!registers->fixed_address) {
        registers->address++;
        return SIM_PHASE_DATA;
    }
    return registers->excused ? SIM_PHASE_DATA : SIM_PHASE_COMPLETE;
}

void sim_chip_receive(struct sim_chip *chip, uint8_t byte, int64_t now_ns)
{
    enum sim_phase *phase = &chip->transfer.phase;

    if (*phase == SIM_PHASE_COMMAND)
        *phase = run_command(chip, byte, now_ns);
    else if (*phase == SIM_PHASE_DATA)
        *phase = store_data(chip, byte);
    else if (*phase == SIM_PHASE_COMPLETE)
        *phase = reject(chip, "further byte where STB must rise first");
}
