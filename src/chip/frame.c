/* Where each output is in a chip's RAM, and what a chip makes of a frame. */
#include "chip/family.h"

/* From a mask of segments to the bits of a grid's bytes, the first byte lowest. */
static unsigned grid_bits(const struct chip *chip, unsigned segments)
{
    if (chip->quirks & QUIRK_SEG8_IS_BIT_13)
        return (segments & 0x7F) | (segments & 0x80) << 6;
    return segments & ((1U << 8 * chip->bytes_per_grid) - 1);
}

/* Returns the position's bit in the byte at *address, or 0 if it has none. */
static uint8_t locate(const struct chip *chip, struct position position, unsigned *address)
{
    *address = 0;
    if (!position_is_wired(position) || position.grid * chip->bytes_per_grid > chip->ram_bytes)
        return 0;
    unsigned bits = grid_bits(chip, 1U << (position.segment - 1));
    *address = chip->bytes_per_grid * (position.grid - 1U) + (bits > 0xFF);
    return (uint8_t)(bits > 0xFF ? bits >> 8 : bits);
}

void frame_light(struct frame *frame, const struct chip *chip, struct position position)
{
    unsigned address;
    uint8_t bit = locate(chip, position, &address);
    frame->ram[address] |= bit;
}

bool frame_is_lit(const struct frame *frame, const struct chip *chip, struct position position)
{
    unsigned address;
    uint8_t bit = locate(chip, position, &address);
    return frame->ram[address] & bit;
}

uint8_t chip_ram_mask(const struct chip *chip, unsigned mode, unsigned address)
{
    if (!(chip->modes[mode].grids >> address / chip->bytes_per_grid & 1))
        return 0;
    return (uint8_t)(grid_bits(chip, chip->modes[mode].segments) >>
                     address % chip->bytes_per_grid * 8);
}

struct frame chip_fit_frame(const struct chip_setup *setup, const struct frame *frame)
{
    struct frame fitted = {.brightness = frame->brightness, .on = frame->on};

    if (fitted.brightness < BRIGHTNESS_MIN)
        fitted.brightness = BRIGHTNESS_MIN;
    if (fitted.brightness > BRIGHTNESS_MAX)
        fitted.brightness = BRIGHTNESS_MAX;
    for (unsigned i = 0; i < setup->chip->ram_bytes; i++)
        fitted.ram[i] = frame->ram[i] & chip_ram_mask(setup->chip, setup->mode, i);
    return fitted;
}

struct frame chip_frame_as_sent(const struct chip *chip, const struct frame *frame)
{
    struct frame sent = *frame;
    if (chip->quirks & QUIRK_STAYS_ON && !frame->on)
        sent = (struct frame){.brightness = frame->brightness, .on = true};
    if (chip->quirks & QUIRK_THREE_LEVELS)
        sent.brightness = sent.brightness <= 3 ? 3 : sent.brightness <= 6 ? 6 : 8;
    return sent;
}

void chip_encode(const struct chip_setup *setup, struct frame_update update,
                 struct transfer_list *list)
{
    struct frame to = chip_frame_as_sent(setup->chip, update.to);
    struct frame from = update.from ? chip_frame_as_sent(setup->chip, update.from) : to;
    struct frame_change change = {
        .to = &to, .is_first = !update.from, .is_whole = !update.from || update.refresh};

    change.control = change.is_whole || from.on != to.on || from.brightness != to.brightness;
    for (unsigned address = 0; address < setup->chip->ram_bytes; address++)
        if (change.is_whole || from.ram[address] != to.ram[address])
            change.addresses |= UINT32_C(1) << address;
    list->count = 0;
    setup->chip->family->encode(setup, change, list);
}
