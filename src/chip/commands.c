#include "chip/commands.h"

enum {
    COMMAND_MODE = 0x00,
    COMMAND_WRITE = 0x40,
    WRITE_FIXED_ADDRESS = 0x04,
    COMMAND_DISPLAY = 0x80,
    DISPLAY_ON = 0x08,
    COMMAND_ADDRESS = 0xC0,
};

static struct command *begin_command(struct command_list *list, unsigned first_byte)
{
    struct command *command = &list->commands[list->count++];
    command->bytes[0] = (uint8_t)first_byte;
    command->length = 1;
    return command;
}

/* Bit n of addresses asks for RAM byte n. */
static void add_ram(const struct chip_setup *setup, const struct frame *frame, uint32_t addresses,
                    struct command_list *list)
{
    if (!addresses)
        return;

    /* Resending one byte between two others takes the same bits as a new address, and no STB. */
    if (!setup->fixed_addressing)
        addresses |= (addresses << 1) & (addresses >> 1);

    /* Every time, because each key read takes the chip out of writing. */
    begin_command(list, COMMAND_WRITE | (setup->fixed_addressing ? WRITE_FIXED_ADDRESS : 0));

    struct command *run = NULL;
    for (unsigned address = 0; address < setup->chip->ram_bytes; address++) {
        if (!(addresses >> address & 1)) {
            run = NULL;
            continue;
        }
        if (!run || setup->fixed_addressing)
            run = begin_command(list, COMMAND_ADDRESS | address);
        run->bytes[run->length++] = frame->ram[address];
    }
}

static void add_display_control(const struct frame *frame, struct command_list *list)
{
    begin_command(list, COMMAND_DISPLAY | (frame->on ? DISPLAY_ON : 0U) | (frame->brightness - 1U));
}

struct frame chip_fit_frame(const struct chip_setup *setup, const struct frame *frame)
{
    struct chip_mode mode = setup->chip->modes[setup->mode];
    struct frame fitted = {.brightness = frame->brightness, .on = frame->on};

    if (fitted.brightness < BRIGHTNESS_MIN)
        fitted.brightness = BRIGHTNESS_MIN;
    if (fitted.brightness > BRIGHTNESS_MAX)
        fitted.brightness = BRIGHTNESS_MAX;
    for (unsigned address = 0; address < setup->chip->ram_bytes; address++)
        if (mode.grids >> (address / 2) & 1)
            fitted.ram[address] = frame->ram[address] & (uint8_t)(mode.segments >> address % 2 * 8);
    return fitted;
}

void chip_encode_frame(const struct chip_setup *setup, const struct frame *frame,
                       struct command_list *out)
{
    out->count = 0;
    if (setup->chip->mode_count > 1)
        begin_command(out, COMMAND_MODE | setup->mode);
    add_ram(setup, frame, (UINT32_C(1) << setup->chip->ram_bytes) - 1, out);
    add_display_control(frame, out);
}

void chip_encode_change(const struct chip_setup *setup, const struct frame *from,
                        const struct frame *to, struct command_list *out)
{
    uint32_t changed = 0;
    for (unsigned address = 0; address < setup->chip->ram_bytes; address++)
        if (from->ram[address] != to->ram[address])
            changed |= UINT32_C(1) << address;

    /* New content is never lit on the way out, nor old content on the way in. */
    bool control_changed = from->on != to->on || from->brightness != to->brightness;
    out->count = 0;
    if (control_changed && !to->on)
        add_display_control(to, out);
    add_ram(setup, to, changed, out);
    if (control_changed && to->on)
        add_display_control(to, out);
}
