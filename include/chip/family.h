/* A family is a command set: it turns frames into bytes. Pure functions, for any thread. */
#pragma once

#include "chip/frame.h"

/* The bytes that go out together, such as under one STB pulse. */
struct transfer {
    uint8_t length;
    uint8_t bytes[1 + CHIP_RAM_BYTES_MAX];
};

struct transfer_list {
    unsigned count;
    struct transfer transfers[3 + CHIP_RAM_BYTES_MAX];
};

/* A chip and the way it is used. */
struct chip_setup {
    const struct chip *chip;
    uint8_t mode;
    bool fixed_addressing;
};

/* Both frames have been through chip_fit_frame. */
struct frame_update {
    const struct frame *from; /* what the chip was last sent; NULL if its state is unknown */
    const struct frame *to;
    bool refresh; /* also send what has not changed, in case the chip has lost it */
};

/* How bytes travel on the wire. Each has a transport in src/bus. */
enum framing { FRAMING_STROBED };

struct chip_family {
    enum framing framing;
    uint8_t read_command; /* asks for the keys */
    /* Appends the transfers that make the update; none if there is nothing to do. */
    void (*encode)(const struct chip_setup *setup, struct frame_update update,
                   struct transfer_list *list);
};

/* The frame as the chip can show it: outputs that the mode lacks are 0, brightness is in range. */
MUST_CHECK struct frame chip_fit_frame(const struct chip_setup *setup, const struct frame *frame);
