/* The numbers in a vfd.conf. That file is a shell script, but is only ever read as data here. */
#pragma once

#include "base/error.h"

enum { VFD_VALUES_MAX = 8, VFD_LABEL_SIZE = 32 };

/* A line such as vfd_chars='0,1,2,3,4'. */
struct vfd_field {
    unsigned line; /* 0 if it is absent */
    unsigned values[VFD_VALUES_MAX];
};

/* What the values of a pin, and of display_type, mean. */
enum { VFD_PIN_BANK, VFD_PIN_OFFSET, VFD_PIN_FLAGS };
enum { VFD_TYPE, VFD_RESERVED, VFD_FLAGS, VFD_CONTROLLER };

struct vfd_conf {
    struct vfd_field clk;
    struct vfd_field dat;
    struct vfd_field stb;
    struct vfd_field chars;    /* the RAM slot of the icons, then of four digits from the left */
    struct vfd_field dot_bits; /* each icon's bit in the icons' slot */
    struct vfd_field display_type;
    char gpio_chip[VFD_LABEL_SIZE]; /* replaces every bank; may be empty */
};

/* Skips lines that it does not know. As in a shell, the last assignment counts. After a failure,
 * *line is where. */
MUST_CHECK int vfd_conf_parse(struct vfd_conf *conf, const void *bytes, size_t size, unsigned *line,
                              struct error *error);
