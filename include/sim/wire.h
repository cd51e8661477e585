/*
 * Numbered lines between a host and any number of emulated chips, shared or separate. Every line
 * has a pull-up and starts released. A call costs the same however many chips are idle.
 *
 * A chip's output changes on the falling clock edge. It reads low after the chip's output delay,
 * or high after that plus the line's rise time. A three-wire chip sees STB and CLK change at once.
 * A two-wire chip sees each of its lines change only when it has settled, which may be after the
 * host's call; it acts on that during the next call on one of its lines.
 *
 * The rules of sim/chip.h apply here too.
 */
#pragma once

#include "sim/chip.h"

/* The datasheets' circuit: 10 kOhm and 100 pF. */
enum { SIM_RISE_NS_DEFAULT = 1200 };

enum sim_drive { SIM_DRIVE_LOW, SIM_DRIVE_HIGH, SIM_DRIVE_RELEASED };

enum sim_fault {
    SIM_FAULT_BOUNCE_MS, /* of every later key change */
    SIM_FAULT_PLUGGED,   /* value: 0 or 1; it comes back as after a power loss */
    SIM_FAULT_STUCK_LOW, /* value: 0 or 1; of the chip's dout line, for all who share it */
    SIM_FAULT_RISE_NS,   /* of the chip's data lines, likewise; on two wires also of CLK */
    SIM_FAULT_POWER_LOSS,
    SIM_FAULT_SCRAMBLE,      /* RAM, display mode and addressing mode */
    SIM_FAULT_READ_ONES,     /* corrupts the next read */
    SIM_FAULT_READ_FLIP_BIT, /* the same; value: the bit, from 0 in the order read */
    SIM_FAULT_KEY_SCAN_MS,   /* the period of the chip's own key scan; at first 0, for no delay */
    SIM_FAULT_DROPOUT_MS,    /* the keys that are held read as open for that long, from now */
    SIM_FAULT_SPARE_BITS,    /* value: enum sim_spare_bits; at first they are random */
    SIM_FAULT_NOISE_PPM,     /* so many in a million of the host's samples of dout are wrong */
    SIM_FAULT_SEED,          /* of the noise, and of all that is random in the chip */

    /* For two-wire chips; the others ignore them. The last four take 0 or 1, for both lines. */
    SIM_FAULT_VARIANTS,      /* value: a set of enum sim_variant */
    SIM_FAULT_CAPACITORS,    /* 10 nF: 120 us to rise when released, 3 us for a driven edge */
    SIM_FAULT_LEVEL_SHIFTER, /* at the chip, a line driven high rises as slowly as a released one */
    SIM_FAULT_LOW_THRESHOLD, /* the host reads a rising line as high at 0.4 VDD, the chip at 0.7 */
    SIM_FAULT_ONE_WAY, /* a buffer drives the chip's side, so the host reads only its own side */
};

struct sim_line;

/* Is told whenever a line's level or settles_at_ns may have changed. */
struct sim_observer {
    void (*changed)(struct sim_observer *observer, const struct sim_line *line, int64_t now_ns);
};

struct sim_line {
    enum sim_drive host;
    unsigned chips_pulling_low;
    bool stuck_low;
    uint32_t rise_ns;
    uint32_t driven_edge_ns;
    bool level_shifter;
    bool low_threshold;
    bool one_way;
    bool pulled_up;     /* nothing but the resistor raises it */
    bool level;         /* from settles_at_ns on */
    bool earlier_level; /* until then */
    int64_t settles_at_ns;
    int64_t released_at_ns; /* when the host last stopped driving it low */
    uint32_t noise_ppm;
    uint32_t noise_random;
    struct sim_observer *observer; /* the caller may set it */
    struct sim_chip *strobed;
    struct sim_chip *two_wire_clocked;
    struct sim_chip *two_wire_data;
};

struct sim_wire {
    struct sim_line *lines;
    unsigned line_count;
    struct sim_chip *selected;
};

/* The lines must outlive the wire. */
void sim_wire_init(struct sim_wire *wire, struct sim_line *lines, unsigned line_count);

/* The chip must not move while attached, and listens from the next fall of its STB or the next
 * start condition. False if a line does not exist or has two roles, or if din and dout differ on a
 * chip that has one data pin. */
bool sim_wire_attach(struct sim_wire *wire, struct sim_chip *chip, struct sim_pins pins);

/* The chip keeps its state, and may be attached again, to any wire. */
void sim_wire_detach(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns);

/* The host's two calls. The line must exist. */
void sim_wire_drive(struct sim_wire *wire, unsigned number, enum sim_drive drive, int64_t now_ns);
bool sim_wire_read(struct sim_wire *wire, unsigned number, int64_t now_ns);

/* The chip must be attached. What a fault causes is not counted as the driver's breach. */
void sim_wire_inject(struct sim_wire *wire, struct sim_chip *chip, enum sim_fault fault,
                     uint32_t value, int64_t now_ns);
