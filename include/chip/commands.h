/* From frames to command bytes. Pure functions, for any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "chip/chip.h"
#include "chip/frame.h"

/* The bytes that go out while STB stays low. */
struct command {
    uint8_t length;
    uint8_t bytes[1 + CHIP_RAM_BYTES_MAX];
};

struct command_list {
    unsigned count;
    struct command commands[3 + CHIP_RAM_BYTES_MAX];
};

/* A chip and the way it is used. */
struct chip_setup {
    const struct chip *chip;
    uint8_t mode;
    bool fixed_addressing;
};

/* The frame as the chip can show it: outputs that the mode lacks are 0, brightness is in range. */
struct frame chip_fit_frame(const struct chip_setup *setup, const struct frame *frame);

/* Brings a chip in any state to show a fitted frame. One that shows it already does not flicker. */
void chip_encode_frame(const struct chip_setup *setup, const struct frame *frame,
                       struct command_list *out);

/* Takes a chip from one fitted frame to another; nothing if they are equal. */
void chip_encode_change(const struct chip_setup *setup, const struct frame *from,
                        const struct frame *to, struct command_list *out);
