/* What each byte from the host does to the chip's registers. */
#include "internal.h"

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

/* The TM1650 and its kin. */
enum {
    TM1650_CONTROL = 0x48,
    TM1650_READ = 0x4F,
    TM1650_READ_IGNORED_BITS = 0x06,
    TM1650_LAST_DIGIT = 0x6E,
    TM1650_ON = 0x01,
    TM1650_STANDBY = 0x04,
    TM1650_SEVEN_SEGMENTS = 0x08,
    TM1650_BRIGHTNESS = 0x70,
    FD655_BRIGHTNESS = 0x60,
    FD6551_BRIGHTNESS = 0x0E,
};

/* What both command sets do */

static enum sim_phase reject(struct sim_chip *chip, const char *breach)
{
    sim_chip_breach(chip, breach);
    return SIM_PHASE_IGNORING;
}

static void set_display(struct sim_chip *chip, bool on, unsigned brightness, int64_t now_ns)
{
    struct sim_registers *registers = &chip->registers;
    unsigned traits = chip->model->traits;

    sim_keys_catch_up(chip, now_ns);
    registers->on = on;
    registers->brightness = (uint8_t)brightness;
    chip->transfer.changed_display = true;
    if (!on)
        return;

    if (registers->written != sim_chip_all_addresses(chip) &&
        !(traits & (SIM_RAM_OR_ON_FIRST | SIM_ON_FIRST)))
        sim_chip_breach(chip, "display turned on before all RAM was written");
    else if (traits & SIM_MODE_MUST_BE_SENT && !registers->mode_was_sent && !registers->has_been_on)
        sim_chip_breach(chip, "display turned on before the mode was sent");
    registers->has_been_on = true;
    registers->scan_stopped = false;
}

static void write_ram(struct sim_chip *chip, uint8_t byte)
{
    struct sim_registers *registers = &chip->registers;

    if (byte & ~sim_model_wired_bits(chip->model, registers->address))
        sim_chip_breach(chip, "RAM bit set that has no output");
    registers->ram[registers->address] = byte;
    registers->written |= (uint16_t)(1U << registers->address);
    chip->transfer.changed_display = true;
}

static enum sim_phase begin_read(struct sim_chip *chip, int64_t now_ns)
{
    uint64_t flips = chip->next_read_flips;

    /* The flipped bit is counted in the order read, and these chips send the highest first. */
    if (flips && flips <= 0x80 && sim_model_commands(chip->model) != SIM_COMMANDS_TM16XX)
        flips = 0x80U >> __builtin_ctzll(flips);
    chip->transfer.bits = sim_keys_read(chip, now_ns) ^ flips;
    chip->transfer.bits |= chip->next_read_ones;
    chip->next_read_flips = 0;
    chip->next_read_ones = 0;
    return SIM_PHASE_READ;
}

/* The commands of the three-wire chips, the TM1637 and the TM1640 */

static enum sim_phase set_mode(struct sim_chip *chip, uint8_t mode, int64_t now_ns)
{
    struct sim_registers *registers = &chip->registers;
    unsigned traits = chip->model->traits;

    if (!chip->model->modes)
        return reject(chip, "mode command to a chip that has none");
    if (mode >= chip->model->modes || (mode < 2 && traits & SIM_NO_MODES_0_AND_1))
        return reject(chip, "display mode that the chip lacks");

    sim_keys_catch_up(chip, now_ns);
    if (mode != registers->mode || traits & SIM_ANY_MODE_TURNS_OFF) {
        registers->on = false;
        registers->scan_stopped = traits & SIM_NEW_MODE_STOPS_SCAN;
    }
    registers->mode = mode;
    registers->mode_was_sent = true;
    chip->transfer.changed_display = true;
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
    if (command & DATA_FIXED_ADDRESS && chip->model->traits & SIM_NO_FIXED_ADDRESS)
        return reject(chip, "fixed addressing on a chip that has none");

    chip->registers.fixed_address = command & DATA_FIXED_ADDRESS;
    chip->registers.writing = !(command & DATA_READ);
    chip->registers.excused = false;
    return chip->registers.writing ? SIM_PHASE_COMPLETE : begin_read(chip, now_ns);
}

static enum sim_phase set_address(struct sim_chip *chip, uint8_t command)
{
    chip->registers.address = command & ADDRESS_BITS;
    if (chip->registers.address >= chip->model->ram_bytes)
        return reject(chip, "address past the end of RAM");
    return SIM_PHASE_DATA;
}

static enum sim_phase tm16xx_command(struct sim_chip *chip, uint8_t command, int64_t now_ns)
{
    if (command & COMMAND_UNUSED_BITS)
        return reject(chip, "command with B5 or B4 set");

    switch (command & COMMAND_KIND) {
    case COMMAND_MODE:
        return set_mode(chip, command, now_ns);
    case COMMAND_DATA:
        return set_data(chip, command, now_ns);
    case COMMAND_CONTROL:
        set_display(chip, command & CONTROL_ON, 1U + (command & CONTROL_PULSE_WIDTH), now_ns);
        return SIM_PHASE_COMPLETE;
    default:
        return set_address(chip, command);
    }
}

static enum sim_phase tm16xx_data(struct sim_chip *chip, uint8_t byte)
{
    struct sim_registers *registers = &chip->registers;

    if (!registers->writing && !registers->excused)
        return reject(chip, "display data without a write command before it");
    if (registers->address >= chip->model->ram_bytes) {
        sim_chip_breach(chip, "data past the end of RAM");
        if (!(chip->variants & SIM_VARIANT_ADDRESS_WRAPS))
            return SIM_PHASE_IGNORING;
        registers->address = 0;
    }

    write_ram(chip, byte);
    if (!registers->fixed_address) {
        registers->address++;
        return SIM_PHASE_DATA;
    }
    return registers->excused ? SIM_PHASE_DATA : SIM_PHASE_COMPLETE;
}

/* The commands of the TM1650 and its kin. The control register's address is 48. */

static enum sim_phase tm1650_command(struct sim_chip *chip, uint8_t command, int64_t now_ns)
{
    const struct sim_model *model = chip->model;
    int first_digit = TM1650_LAST_DIGIT - 2 * (model->ram_bytes - 1);

    if (command == TM1650_CONTROL) {
        chip->registers.address = TM1650_CONTROL;
        return SIM_PHASE_DATA;
    }
    if (command >= first_digit && command <= TM1650_LAST_DIGIT && command % 2 == 0) {
        chip->registers.address = (uint8_t)((command - first_digit) / 2);
        return SIM_PHASE_DATA;
    }
    if ((command | TM1650_READ_IGNORED_BITS) != TM1650_READ)
        return reject(chip, "command that the chip lacks");
    if (!model->keys.bytes)
        return reject(chip, "key read from a chip that has no keys");
    if (command != TM1650_READ && model->traits & SIM_READS_WITH_4F_ONLY)
        return reject(chip, "key read with another command than 4F");
    return begin_read(chip, now_ns);
}

static enum sim_phase tm1650_control(struct sim_chip *chip, uint8_t value, int64_t now_ns)
{
    static const uint8_t fd655_levels[] = {8, 3, 6};
    bool on = value & TM1650_ON;
    unsigned level;

    switch (sim_model_commands(chip->model)) {
    case SIM_COMMANDS_FD655:
        if (value & ~(TM1650_ON | FD655_BRIGHTNESS))
            return reject(chip, "control bit set that has no known meaning");
        if ((value & FD655_BRIGHTNESS) == FD655_BRIGHTNESS)
            return reject(chip, "brightness that lifts the current limit");
        level = fd655_levels[value >> 5];
        break;
    case SIM_COMMANDS_FD6551:
        if (value & ~(TM1650_ON | FD6551_BRIGHTNESS))
            return reject(chip, "control bit set that has no known meaning");
        level = 8U - (value >> 1);
        break;
    default:
        if (value & ~(TM1650_ON | TM1650_STANDBY | TM1650_SEVEN_SEGMENTS | TM1650_BRIGHTNESS))
            return reject(chip, "control bit set that has no known meaning");
        level = value & TM1650_BRIGHTNESS ? value >> 4 : 8U;
        on = on && !(value & TM1650_STANDBY);
        chip->registers.seven_segments = value & TM1650_SEVEN_SEGMENTS;
    }
    set_display(chip, on, level, now_ns);
    return SIM_PHASE_COMPLETE;
}

static enum sim_phase tm1650_data(struct sim_chip *chip, uint8_t byte, int64_t now_ns)
{
    struct sim_registers *registers = &chip->registers;

    if (registers->address == TM1650_CONTROL)
        return tm1650_control(chip, byte, now_ns);
    if (registers->address >= chip->model->ram_bytes)
        return reject(chip, "data past the end of RAM");
    if (chip->model->traits & SIM_ON_FIRST && !registers->has_been_on)
        sim_chip_breach(chip, "RAM written before the display was first turned on");

    write_ram(chip, byte);
    if (sim_model_commands(chip->model) != SIM_COMMANDS_FD6551)
        return SIM_PHASE_COMPLETE;
    registers->address++;
    return SIM_PHASE_DATA;
}

void sim_chip_receive(struct sim_chip *chip, uint8_t byte, int64_t now_ns)
{
    enum sim_phase *phase = &chip->transfer.phase;
    bool tm16xx = sim_model_commands(chip->model) == SIM_COMMANDS_TM16XX;

    if (*phase == SIM_PHASE_COMMAND) {
        *phase = tm16xx ? tm16xx_command(chip, byte, now_ns) : tm1650_command(chip, byte, now_ns);
        chip->registers.just_read = *phase == SIM_PHASE_READ;
    } else if (*phase == SIM_PHASE_DATA) {
        *phase = tm16xx ? tm16xx_data(chip, byte) : tm1650_data(chip, byte, now_ns);
        chip->transfer.data_bytes++;
    } else if (*phase == SIM_PHASE_COMPLETE) {
        *phase = reject(chip, chip->model->two_wire ? "further byte where a stop must come first"
                                                    : "further byte where STB must rise first");
    }
}
