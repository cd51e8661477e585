/*
 * Numbered lines between a host and any number of emulated chips, shared or separate. Every line
 * has a pull-up and starts released. A call costs the same however many chips are idle.
 *
 * A chip's output changes on the falling clock edge. It reads low 300 ns later, or high after
 * 300 ns plus the line's rise time. STB and CLK have no rise time. The rules of sim/chip.h
 * apply here too.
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
    SIM_FAULT_RISE_NS,   /* of the chip's data lines, likewise */
    SIM_FAULT_POWER_LOSS,
    SIM_FAULT_SCRAMBLE,      /* RAM, display mode and addressing mode */
    SIM_FAULT_READ_ONES,     /* corrupts the next read */
    SIM_FAULT_READ_FLIP_BIT, /* the same; value: the bit, from 0 in the order read */
    SIM_FAULT_KEY_SCAN_MS,   /* the period of the chip's own key scan; at first 0, for no delay */
    SIM_FAULT_DROPOUT_MS,    /* the keys that are held read as open for that long, from now */
    SIM_FAULT_SPARE_BITS,    /* value: enum sim_spare_bits; at first they are random */
    SIM_FAULT_NOISE_PPM,     /* so many in a million of the host's samples of dout are wrong */
    SIM_FAULT_SEED,          /* of the noise, and of all that is random in the chip */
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
    bool level;         /* from settles_at_ns on */
    bool earlier_level; /* until then */
    int64_t settles_at_ns;
    int64_t released_at_ns; /* when the host last stopped driving it low */
    uint32_t noise_ppm;
    uint32_t noise_random;
    struct sim_observer *observer; /* the caller may set it */
    struct sim_chip *strobed;
};

struct sim_wire {
    struct sim_line *lines;
    unsigned line_count;
    struct sim_chip *selected;
};

/* The lines must outlive the wire. */
void sim_wire_init(struct sim_wire *wire, struct sim_line *lines, unsigned line_count);

/* The chip must not move while attached, and listens from the next fall of its STB. False if a
 * line does not exist or has two roles, or if din and dout differ on a three-wire chip. */
bool sim_wire_attach(struct sim_wire *wire, struct sim_chip *chip, struct sim_pins pins);

/* The chip keeps its state, and may be attached again, to any wire. */
void sim_wire_detach(struct sim_wire *wire, struct sim_chip *chip, int64_t now_ns);

/* The host's two calls. The line must exist. */
void sim_wire_drive(struct sim_wire *wire, unsigned number, enum sim_drive drive, int64_t now_ns);
bool sim_wire_read(struct sim_wire *wire, unsigned number, int64_t now_ns);

/* The chip must be attached. What a fault causes is not counted as the driver's breach. */
void sim_wire_inject(struct sim_wire *wire, struct sim_chip *chip, enum sim_fault fault,
                     uint32_t value, int64_t now_ns);
