/* A family is a command set: it turns frames into bytes. Pure functions, for any thread. */
#pragma once

#include "chip/frame.h"

/* The bytes that go out together, under one STB pulse or between a start and a stop. */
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

/* What an update has to send. */
struct frame_change {
    const struct frame *to;
    uint32_t addresses; /* bit n for RAM byte n */
    bool control;       /* brightness, and on or off */
    bool is_whole;      /* a refresh, or the first */
    bool is_first;      /* the chip's state is unknown */
};

/* How bytes travel on the wire. Each has a transport in src/bus. */
enum framing { FRAMING_STROBED, FRAMING_TWO_WIRE };

struct chip_family {
    enum framing framing;
    void (*encode)(const struct chip_setup *setup, struct frame_change change,
                   struct transfer_list *list);
    uint8_t read_command; /* asks for the keys */

    /* The rest is for two wires. */
    bool highest_bit_first;
    bool acknowledges; /* each byte, in a ninth clock */
    /* Is sent for its ACK, which shows that a chip is there. If an update has sent the same command
     * with a value, that is repeated instead, so that nothing changes. */
    struct transfer probe;
    bool probe_after_read; /* a second read needs another command before it */
};

/* The frame as the chip can show it: outputs that the mode lacks are 0, brightness is in range. */
MUST_CHECK struct frame chip_fit_frame(const struct chip_setup *setup, const struct frame *frame);

/* What the chip's registers hold while it shows a fitted frame. Only some quirks make that differ.
 */
MUST_CHECK struct frame chip_frame_as_sent(const struct chip *chip, const struct frame *frame);

/* The transfers that make the update; none if there is nothing to do. */
void chip_encode(const struct chip_setup *setup, struct frame_update update,
                 struct transfer_list *list);
