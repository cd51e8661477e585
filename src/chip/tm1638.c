/* The commands of the TM1638 and the other three-wire chips. */
#include "parts.h"

enum {
    COMMAND_MODE = 0x00,
    COMMAND_WRITE = 0x40,
    COMMAND_READ_KEYS = 0x42,
    WRITE_FIXED_ADDRESS = 0x04,
    COMMAND_DISPLAY = 0x80,
    DISPLAY_ON = 0x08,
    COMMAND_ADDRESS = 0xC0,
};

static struct transfer *begin_transfer(struct transfer_list *list, unsigned first_byte)
{
    struct transfer *transfer = &list->transfers[list->count++];
    transfer->bytes[0] = (uint8_t)first_byte;
    transfer->length = 1;
    return transfer;
}

/* Bit n of addresses asks for RAM byte n. */
static void add_ram(const struct chip_setup *setup, const struct frame *frame, uint32_t addresses,
                    struct transfer_list *list)
{
    if (!addresses)
        return;

    /* An unchanged byte between two changed ones is quicker to send than a new address. */
    if (!setup->fixed_addressing)
        addresses |= (addresses << 1) & (addresses >> 1);

    /* Sent every time, because a key read leaves the chip in read mode. */
    begin_transfer(list, COMMAND_WRITE | (setup->fixed_addressing ? WRITE_FIXED_ADDRESS : 0));

    struct transfer *run = NULL;
    for (unsigned address = 0; address < setup->chip->ram_bytes; address++) {
        if (!(addresses >> address & 1)) {
            run = NULL;
            continue;
        }
        if (!run || setup->fixed_addressing)
            run = begin_transfer(list, COMMAND_ADDRESS | address);
        run->bytes[run->length++] = frame->ram[address];
    }
}

static void add_display_control(const struct frame *frame, struct transfer_list *list)
{
    begin_transfer(list,
                   COMMAND_DISPLAY | (frame->on ? DISPLAY_ON : 0U) | (frame->brightness - 1U));
}

/* A refresh repeats the mode, in case the chip has lost power. One that the command would turn off
 * is spared it, if it starts up in that mode anyway. */
static bool needs_mode(const struct chip_setup *setup, struct frame_update update)
{
    const struct chip *chip = setup->chip;
    bool spared = chip->quirks & QUIRK_MODE_TURNS_OFF && setup->mode == chip->mode_count - 1;
    return chip->mode_count > 1 && (!update.from || (update.refresh && !spared));
}

static void encode(const struct chip_setup *setup, struct frame_update update,
                   struct transfer_list *list)
{
    const struct frame *from = update.refresh ? NULL : update.from;
    const struct frame *to = update.to;
    bool control_changed = !from || from->on != to->on || from->brightness != to->brightness;
    uint32_t changed = 0;
    for (unsigned address = 0; address < setup->chip->ram_bytes; address++)
        if (!from || from->ram[address] != to->ram[address])
            changed |= UINT32_C(1) << address;

    /* The display goes off before RAM changes, and on after, so the wrong content never flashes. */
    bool control_first = from && !to->on;
    if (needs_mode(setup, update)) {
        begin_transfer(list, COMMAND_MODE | setup->mode);
        /* If that turned a lit display off, turn it on again with the very next byte. */
        control_first = update.from && setup->chip->quirks & QUIRK_MODE_TURNS_OFF;
    }
    if (control_changed && control_first)
        add_display_control(to, list);
    add_ram(setup, to, changed, list);
    if (control_changed && !control_first)
        add_display_control(to, list);
}

const struct chip_family family_tm1638 = {FRAMING_STROBED, COMMAND_READ_KEYS, encode};
