/* The commands of the TM1638 and the other three-wire chips. The TM1637 and TM1640 have the same
 * ones on two wires. */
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
    bool fixed = setup->fixed_addressing && !(setup->chip->quirks & QUIRK_NO_FIXED_ADDRESS);
    begin_transfer(list, COMMAND_WRITE | (fixed ? WRITE_FIXED_ADDRESS : 0));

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

/* A refresh repeats the mode, in case the chip has lost it. But if that would turn a lit display
 * off, and the chip starts up in this mode anyway, it is left out. */
static bool needs_mode(const struct chip_setup *setup, struct frame_change change)
{
    const struct chip *chip = setup->chip;
    bool has_command = chip->mode_count > 1 || chip->quirks & QUIRK_NEEDS_MODE;
    bool would_blank = chip->quirks & QUIRK_MODE_TURNS_OFF && change.to->on;
    bool left_out = would_blank && setup->mode == chip->mode_count - 1 && !change.is_first;
    return has_command && change.is_whole && !left_out;
}

static void encode(const struct chip_setup *setup, struct frame_change change,
                   struct transfer_list *list)
{
    /* The display goes off before RAM changes, and on after, so the wrong content never flashes. */
    bool control_first = !change.is_whole && !change.to->on;
    if (needs_mode(setup, change)) {
        begin_transfer(list, COMMAND_MODE | (setup->chip->first_mode + setup->mode));
        /* If that turned a lit display off, turn it on again with the very next byte. */
        control_first = !change.is_first && setup->chip->quirks & QUIRK_MODE_TURNS_OFF;
    }
    if (change.control && control_first)
        add_display_control(change.to, list);
    add_ram(setup, change.to, change.addresses, list);
    if (change.control && !control_first)
        add_display_control(change.to, list);
}

const struct chip_family family_tm1638 = {
    .framing = FRAMING_STROBED,
    .encode = encode,
    .read_command = COMMAND_READ_KEYS,
};

const struct chip_family family_tm1637 = {
    .framing = FRAMING_TWO_WIRE,
    .encode = encode,
    .read_command = COMMAND_READ_KEYS,
    .acknowledges = true,
    .probe = {1, {COMMAND_WRITE}},
    .probe_after_read = true, /* or a held key is said to read as none the second time */
};

const struct chip_family family_tm1640 = {.framing = FRAMING_TWO_WIRE, .encode = encode};
