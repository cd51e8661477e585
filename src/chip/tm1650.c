/* The commands of the TM1650, FD655 and FD6551: each transfer is a register and its value. The
 * three differ in their control register. */
#include "parts.h"

enum {
    REGISTER_CONTROL = 0x48,
    CONTROL_ON = 0x01,
    REGISTER_LAST_GRID = 0x6E, /* the others lie below it, two apart */
    COMMAND_READ_KEYS = 0x4F,  /* the only one of the datasheet's four that an FD650B takes */
};

static void add_register(struct transfer_list *list, unsigned number, unsigned value)
{
    list->transfers[list->count++] = (struct transfer){2, {(uint8_t)number, (uint8_t)value}};
}

static void encode(const struct chip *chip, struct frame_change change, unsigned brightness_bits,
                   bool control_first, struct transfer_list *list)
{
    unsigned control = brightness_bits | (change.to->on ? CONTROL_ON : 0U);

    if (change.control && control_first)
        add_register(list, REGISTER_CONTROL, control);
    for (unsigned grid = 0; grid < chip->ram_bytes; grid++)
        if (change.addresses >> grid & 1)
            add_register(list, REGISTER_LAST_GRID - 2 * (chip->ram_bytes - 1 - grid),
                         change.to->ram[grid]);
    if (change.control && !control_first)
        add_register(list, REGISTER_CONTROL, control);
}

/* Level 8 is written as 0. An AiP650 wants its RAM before it is turned on. */
static void encode_tm1650(const struct chip_setup *setup, struct frame_change change,
                          struct transfer_list *list)
{
    encode(setup->chip, change, change.to->brightness % 8U << 4, false, list);
}

/* The fourth value of these two bits is said to lift the current limit, so it is never sent. This
 * chip wants to be turned on before it gets its RAM. */
static void encode_fd655(const struct chip_setup *setup, struct frame_change change,
                         struct transfer_list *list)
{
    static const uint8_t steps[] = {0x20, 0x40, 0x00};
    encode(setup->chip, change, steps[(change.to->brightness - 1) / 3], true, list);
}

/* 0 is the brightest. */
static void encode_fd6551(const struct chip_setup *setup, struct frame_change change,
                          struct transfer_list *list)
{
    encode(setup->chip, change, (BRIGHTNESS_MAX - (unsigned)change.to->brightness) << 1,
           !change.to->on, list);
}

#define LIKE_I2C                                                                                   \
    .framing = FRAMING_TWO_WIRE, .highest_bit_first = true, .acknowledges = true,                  \
    .read_command = COMMAND_READ_KEYS, .probe = {2, {REGISTER_CONTROL, 0}}

const struct chip_family family_tm1650 = {LIKE_I2C, .encode = encode_tm1650};
const struct chip_family family_fd655 = {LIKE_I2C, .encode = encode_fd655};
const struct chip_family family_fd6551 = {LIKE_I2C, .encode = encode_fd6551};
