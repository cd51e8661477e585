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

/* A fault, or another change to the emulated circuit. */
enum sim_request_type {
    SIM_REQUEST_BOUNCE_MS, /* of every later key change */
    SIM_REQUEST_PLUGGED,   /* value: 0 or 1; it comes back as after a power loss */
    SIM_REQUEST_STUCK_LOW, /* value: 0 or 1; of the chip's dout line, for all who share it */
    SIM_REQUEST_RISE_NS,   /* of the chip's data lines, likewise; on two wires also of CLK */
    SIM_REQUEST_POWER_LOSS,
    SIM_REQUEST_SCRAMBLE,      /* RAM, display mode and addressing mode */
    SIM_REQUEST_READ_ONES,     /* corrupts the next read */
    SIM_REQUEST_READ_FLIP_BIT, /* the same; value: the bit, from 0 in the order read */
    SIM_REQUEST_KEY_SCAN_MS,   /* the period of the chip's own key scan; at first 0, for no delay */
    SIM_REQUEST_DROPOUT_MS,    /* the keys that are held read as open for that long, from now */
    SIM_REQUEST_SPARE_BITS,    /* value: enum sim_spare_bits; at first they are random */
    SIM_REQUEST_NOISE_PPM,     /* so many in a million of the host's samples of dout are wrong */
    SIM_REQUEST_SEED,          /* of the noise, and of all that is random in the chip */

    /* For two-wire chips; the others ignore them. The last four take 0 or 1, for both lines. */
    SIM_REQUEST_VARIANTS,      /* value: a set of enum sim_variant */
    SIM_REQUEST_CAPACITORS,    /* 10 nF: 120 us to rise when released, 3 us for a driven edge */
    SIM_REQUEST_LEVEL_SHIFTER, /* at the chip, a line driven high rises as slowly as a released one
                                */
    SIM_REQUEST_LOW_THRESHOLD, /* the host reads a rising line as high at 0.4 VDD, the chip at 0.7
                                */
    SIM_REQUEST_ONE_WAY, /* a buffer drives the chip's side, so the host reads only its own side */

    /* The wire ignores the rest. They are for a simulated panel: see bus/sim_pins.h. */
    SIM_REQUEST_KEY_DOWN, /* value: the key's bit, which may be a button's */
    SIM_REQUEST_KEY_UP,
    SIM_REQUEST_FALSE_KEY,     /* value: the chip's key, which one scan of its own finds closed */
    SIM_REQUEST_GPIO_PRESENT,  /* value: 0 or 1; for all panels that share lines with this one */
    SIM_REQUEST_CALL_NS,       /* added to each GPIO call */
    SIM_REQUEST_CLOCK_READ_NS, /* added to each read of the clock */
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
void sim_wire_inject(struct sim_wire *wire, struct sim_chip *chip, enum sim_request_type type,
                     uint32_t value, int64_t now_ns);
