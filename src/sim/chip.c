/* The chip's state: what power-on and faults do to it, and what it shows. */
#include "internal.h"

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

uint16_t sim_chip_all_addresses(const struct sim_chip *chip)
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
    const struct sim_model *model = chip->model;
    bool in_last_mode = model->modes && !(model->traits & SIM_STARTS_IN_MODE_0);
    bool tm16xx = sim_model_commands(model) == SIM_COMMANDS_TM16XX;

    chip->registers = (struct sim_registers){
        .mode = (uint8_t)(in_last_mode ? model->modes - 1 : 0),
        .brightness = tm16xx ? 1 : 8,
        .on = tm16xx && chip->variants & SIM_VARIANT_STARTS_ON,
    };
    randomise_ram(chip);
}

bool sim_chip_init(struct sim_chip *chip, const char *name, uint32_t seed)
{
    const struct sim_model *model = sim_model_find(name);
    if (!model)
        return false;
    *chip = (struct sim_chip){.model = model, .random = seed};
    if (model->traits & SIM_NO_ACK_AFTER_KEY)
        chip->variants = SIM_VARIANT_NO_ACK_AFTER_KEY;
    power_on(chip);
    sim_keys_forget(chip, 0);
    return true;
}

bool sim_chip_is_two_wire(const struct sim_chip *chip)
{
    return chip->model->two_wire != NULL;
}

void sim_chip_excuse_driver(struct sim_chip *chip)
{
    chip->registers.written = sim_chip_all_addresses(chip);
    chip->registers.has_been_on = true;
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
    unsigned first_mode = chip->model->traits & SIM_NO_MODES_0_AND_1 ? 2 : 0;
    unsigned modes = chip->model->modes - first_mode;

    randomise_ram(chip);
    if (modes > 1) {
        unsigned step = 1 + sim_random_below(&chip->random, modes - 1);
        registers->mode = (uint8_t)(first_mode + (registers->mode - first_mode + step) % modes);
    }
    registers->fixed_address = !registers->fixed_address;
    if (sim_model_commands(chip->model) == SIM_COMMANDS_TM1650)
        registers->seven_segments = !registers->seven_segments;
    sim_chip_excuse_driver(chip);
    sim_chip_note_display(chip);
}

static uint8_t outputs(const struct sim_chip *chip, unsigned address)
{
    const struct sim_model *model = chip->model;
    uint8_t bits = sim_model_outputs(model, chip->registers.mode, address);

    if (model->traits & SIM_MODE_MUST_BE_SENT && !chip->registers.mode_was_sent)
        return 0;
    if (chip->registers.seven_segments ||
        (model->traits & SIM_SEG8_UNCONFIRMED && chip->variants & SIM_VARIANT_NO_SEG8))
        return bits & 0x7F;
    return bits;
}

struct sim_display sim_chip_display(const struct sim_chip *chip)
{
    const struct sim_registers *registers = &chip->registers;
    struct sim_display display = {
        .brightness = registers->brightness,
        .on = registers->on && !chip->unplugged,
    };
    for (unsigned address = 0; address < SIM_RAM_BYTES_MAX; address++)
        display.ram[address] = registers->ram[address] & outputs(chip, address);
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
